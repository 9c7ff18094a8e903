import { insist, list, object } from "../json.ts";
import { MAX_CATEGORIES } from "../matching/categories.ts";
import { matchKey } from "../matching/spelling.ts";
import { type Bins, readBins } from "./bins.ts";
import { type Choices, MAX_ITEMS, type Multiple, readChoices, readMultiple } from "./choices.ts";
import { type Cross, readCross } from "./cross.ts";
import { named } from "./item.ts";
import { type Range, readRange } from "./range.ts";

export type Question = Choices | Multiple | Range | Bins | Cross;

const KINDS: readonly { name: string; read?: (data: unknown) => Question }[] = [
  { name: "choices", read: readChoices },
  { name: "multiple", read: readMultiple },
  { name: "range", read: readRange },
  { name: "bins", read: readBins },
  { name: "cross" },
];

export function readQuestions(data: unknown): Question[] {
  const entries = list(data, "the questions", 1, 256);
  // A cross may come before the questions that it joins, so those are read first.
  const prompts = entries.map((entry) =>
    named("kind of question", KINDS, object(entry, "a question").kind).read?.(entry),
  );
  const axes = prompts.filter((prompt) => prompt?.kind === "choices" || prompt?.kind === "bins");
  const questions = entries.map((entry, index) => prompts[index] ?? readCross(entry, axes));

  const names = new Set(questions.map((question) => matchKey(question.name)));
  insist(names.size === questions.length, "two questions have one name");
  const sizes = questions.flatMap((question) => question.sizes);
  insist(sizes.length <= MAX_ITEMS, "it has too many items");
  insist(sizes.reduce((sum, size) => sum + size) <= MAX_CATEGORIES, "it has too many categories");
  return questions;
}
