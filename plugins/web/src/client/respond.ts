import { secondAnswer } from "../ledger/ledger.ts";
import type { Answers } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { type Answering, type Options, Visit } from "./visit.ts";

export interface Receipt {
  readonly questionnaire: Questionnaire;
  /** False only with waves, if nothing was due. */
  readonly accepted: boolean;
  /** The wave that this call got accepted, from 1. */
  readonly wave: number | null;
  /** When this person's next wave opens, if there is one. */
  readonly next: Date | null;
  /** The collector's. */
  readonly url: string;
  /** Of a whole answer, with all its waves. */
  readonly epsilon: number;
  /** The ε of all answers in the ledger to this collector's host. */
  readonly totalEpsilon: number;
  /** The ε that the ledger has spent on each fact, with any collector, by the fact's digest. */
  readonly facts: Readonly<Record<string, number>>;
  /** Whether the answer was begun earlier, and holds what was given then. */
  readonly resumed: boolean;
}

/**
 * Answer the questionnaire behind `link`, once, or once in each wave. Calling again is always safe.
 * `answers` may be a function, which is called only if the questionnaire passes its checks and
 * wants an answer.
 */
export async function respond(
  link: string,
  answers: Answers | ((questionnaire: Questionnaire) => Answers | Promise<Answers>),
  options: Options & Answering,
): Promise<Receipt> {
  const visit = await Visit.open(link, options);
  const { questionnaire, url, epsilon } = visit;
  // A mistake in answers that are at hand must not show the invitation.
  if (typeof answers !== "function") visit.check(answers, options);
  const caughtUp = await visit.catchUp();
  const status = await visit.status();
  if (status.others === "disclosed" && !options.anotherPerson) throw secondAnswer();
  let isNew = false;
  if (status.answer === "wanted") {
    const given = typeof answers === "function" ? await answers(questionnaire) : answers;
    isNew = await visit.answer(given, options);
  }
  const isDue = status.answer !== "accepted";
  if (isDue) await visit.send();
  const { spent, charged, next, facts } = isDue ? await visit.status() : status;
  const wave = isDue ? visit.wave : caughtUp;
  const accepted = !questionnaire.waves || wave !== null;
  const totalEpsilon = spent + (questionnaire.waves ? charged : epsilon);
  const resumed = accepted && !isNew;
  return { questionnaire, accepted, wave, next, url, epsilon, totalEpsilon, facts, resumed };
}
