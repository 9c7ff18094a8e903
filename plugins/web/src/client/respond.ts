import { secondAnswer } from "../ledger/ledger.ts";
import type { Answers } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { encodeEvenly } from "./encoding.ts";
import { type Answering, type Options, Visit } from "./visit.ts";

export interface Receipt {
  readonly questionnaire: Questionnaire;
  /** The collector that accepted the answer. */
  readonly url: string;
  readonly epsilon: number;
  /** The ε of all answers in the ledger to this collector's host. */
  readonly totalEpsilon: number;
  /** Whether the answer was begun earlier, and holds what was given then. */
  readonly resumed: boolean;
}

/**
 * Answer the questionnaire behind `link`, once. Calling again is always safe. `answers` may be a
 * function, which is called only if the questionnaire passes its checks and wants an answer.
 */
export async function respond(
  link: string,
  answers: Answers | ((questionnaire: Questionnaire) => Answers | Promise<Answers>),
  options: Options & Answering,
): Promise<Receipt> {
  const visit = await Visit.open(link, options);
  const { questionnaire, url, epsilon } = visit;
  // A mistake in answers that are at hand must not show the invitation.
  if (typeof answers !== "function") encodeEvenly(questionnaire, answers, options.language);
  const status = await visit.status();
  let resumed = true;
  if (status.answer === "wanted") {
    if (status.others === "disclosed" && !options.anotherPerson) throw secondAnswer();
    const given = typeof answers === "function" ? await answers(questionnaire) : answers;
    resumed = !(await visit.answer(given, options));
  }
  if (status.answer !== "accepted") await visit.send();
  const { spent } = await visit.status();
  return { questionnaire, url, epsilon, totalEpsilon: spent + epsilon, resumed };
}
