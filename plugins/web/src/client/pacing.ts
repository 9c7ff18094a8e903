import { sum } from "../lists.ts";
import type { Answers } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";

/** Ample for any label as the questionnaire spells it, and for a short one in any spelling. */
const MS_A_VARIABLE = 0.1;
const LEAST_MS = 0.5;

/**
 * `questionnaire.encode`, drawn out to a time that the questionnaire fixes. The collector sees when
 * the next request comes, and a long label or text, or many ticks, take longer to match than others.
 */
export function encodeEvenly(
  questionnaire: Questionnaire,
  answers: Answers,
  language: string | undefined,
): number[] {
  const { variables, questions } = questionnaire;
  const ms = MS_A_VARIABLE * variables.length + sum(questions.map(({ msToRead = 0 }) => msToRead));
  const end = performance.now() + LEAST_MS + ms;
  const cells = questionnaire.encode(answers, language);
  // A timer would not do, since it may keep the fraction of a millisecond.
  while (performance.now() < end);
  return cells;
}
