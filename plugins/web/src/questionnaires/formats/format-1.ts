/** One item, which is the whole questionnaire. */

import { object } from "../../json.ts";
import { readEpsilon, readItem } from "../item.ts";
import { soleQuestion } from "../kinds/choices.ts";
import { variablesOf } from "../question-list.ts";
import type { Contents } from "./contents.ts";

export function readFormat1(data: unknown): Contents {
  const item = readItem(data);
  const { id, digest, categories } = item;
  const questions = [soleQuestion(categories)];
  const variables = variablesOf(questions);
  const epsilon = readEpsilon(object(data, "the survey").epsilon);
  const parts = [{ epsilon, ask: 1, items: [{ ...item, variables, weight: 1 }] }];
  const rest = { title: "", intro: "", groups: [], seed: () => [] };
  return { format: 1, id, digest, questions, variables, partsIn: () => parts, ...rest };
}
