/** What every format is read into, and the steps that formats 2 and 3 share. */

import { sha256 } from "@noble/hashes/sha2.js";
import { type Field, fields, fromInteger, toHex } from "../../bytes.ts";
import { insist, type Keyed, text } from "../../json.ts";
import { sum } from "../../lists.ts";
import { MAX_CATEGORIES } from "../../matching/categories.ts";
import { prose } from "../../matching/spelling.ts";
import type { Grouping } from "../groupings.ts";
import { readId, readItem, readMethod } from "../item.ts";
import { cellsIn, type Joint, type Part } from "../parts.ts";
import { readText } from "../question.ts";
import { type Question, readQuestions, type Variable, variablesOf } from "../question-list.ts";
import { MAX_INTRO_LENGTH } from "../translations.ts";
import type { Waves } from "../waves.ts";

export const MAX_ITEMS = 1024;
export const HEAD_KEYS = ["format", "id", "title", "intro", "epsilon", "group", "questions"];
export const METHOD_KEYS = ["mechanism", "protocol", "table"];

export interface Contents {
  /** A survey of format 1 asks for one label, in a question named "answer" that has no text. */
  readonly format: 1 | 2 | 3;
  readonly id: string;
  readonly digest: Uint8Array;
  readonly title: string;
  readonly intro: string;
  readonly questions: readonly Question[];
  /** @internal */
  readonly variables: readonly Variable[];
  /** @internal */
  readonly groups: readonly Grouping[];
  readonly waves?: Waves;
  /** Each wave has the same parts, with ids of its own. */
  partsIn(wave: number): Part[];
  /** What is hashed to pick a participant's items in a part. Parts run on through the waves. */
  seed(participant: Uint8Array, part: number): Field[];
}

/** An item before the digest is known, which its id holds. */
export interface Draft extends Joint {
  readonly method: Keyed<string>;
}

export function readHead(frozen: Keyed<string>) {
  const questions = readQuestions(frozen.questions);
  return {
    id: readId(frozen.id),
    title: readText(frozen.title),
    intro: prose(frozen.intro, "the introduction", MAX_INTRO_LENGTH, true),
    group: text(frozen.group, "the group", 100),
    questions,
    variables: variablesOf(questions),
  };
}

/** Checks the drafts' sizes and methods, which must be sound before they are hashed. */
export function readMethods(parts: readonly Part<Draft>[], mostCells: number) {
  const drafts = parts.flatMap(({ items }) => items);
  insist(drafts.length <= MAX_ITEMS, "it has too many items");
  insist(sum(drafts.map(cellsIn)) <= mostCells, "it has too many categories");
  insist(Math.max(...drafts.map(cellsIn)) <= MAX_CATEGORIES, "it has too many categories");
  return drafts.map((draft) => readMethod(draft.method, cellsIn(draft)));
}

export function countItems(parts: readonly Part<unknown>[]): number {
  return sum(parts.map(({ items }) => items.length));
}

export function bind(
  parts: readonly Part<Draft>[],
  digest: Uint8Array,
  group: string,
  wave = 0,
): Part[] {
  let number = wave * countItems(parts);
  return parts.map((part) => ({
    ...part,
    items: part.items.map(({ method: { mechanism, protocol, table }, ...joint }) => {
      const id = toHex(sha256(fields(["vldp/2/item", digest, fromInteger(number++, 4)])));
      const [categories, epsilon] = [cellsIn(joint), part.epsilon / part.ask];
      const item = readItem({ id, categories, epsilon, group, mechanism, protocol, table });
      return { ...joint, ...(joint.variables[0]?.question.bind?.(item) ?? item) };
    }),
  }));
}
