export { type Receipt, respond } from "./client/respond.ts";
export { type Options, type Status, Visit } from "./client/visit.ts";
export { type Reason, VldpError } from "./errors.ts";
export { browserStore } from "./ledger/browser-store.ts";
export type { Store } from "./ledger/store.ts";
export type { Answer, Answers, Prompt } from "./questionnaires/question.ts";
export type { Question } from "./questionnaires/question-list.ts";
export type { Questionnaire } from "./questionnaires/questionnaire.ts";
