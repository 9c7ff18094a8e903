/** Parts: which items there are, what each holds, and which a participant is asked. */

import { shake256 } from "@noble/hashes/sha3.js";
import { type Field, fields, toInteger } from "../bytes.ts";
import { insist } from "../json.ts";
import { sum } from "../lists.ts";
import { descending, product, type Ratio } from "../mechanisms/epsilon.ts";
import type { Item } from "./item.ts";
import type { Question, Variable } from "./question-list.ts";

const DRAW_SIZE = 16;

/** Some variables, sent as one cell of their joint table. The last varies fastest. */
export interface Joint {
  readonly variables: readonly Variable[];
  /** Its chance of being asked, against the others' in its part. */
  readonly weight: number;
}

/** Some items with a budget. Each respondent sends `ask` of them. */
export interface Part<Each = Item & Joint> {
  readonly epsilon: number;
  readonly ask: number;
  readonly items: readonly Each[];
}

export function cellsIn({ variables }: Joint): number {
  return variables.reduce((cells, { size }) => cells * size, 1);
}

/** What stands for each answer that a question is worked out from. No name has an "=". */
export function sourcesOf(question: Question): readonly string[] {
  return question.fact ? [`=${question.fact}`] : question.dependsOn;
}

export function dependsOn({ variables }: Joint, source: string): boolean {
  return variables.some(({ question }) => sourcesOf(question).includes(source));
}

/** e^ε for the `ask` of `items` that give away the most. */
export function worstRatio({ ask, items }: Part): Ratio {
  const ratios = items.map(({ table }) => table.ratio);
  return product(ratios.sort(descending).slice(0, ask));
}

/** The positions in `part` of the items that `seed` picks, in rising order. */
export function askedIn({ ask, items }: Part, seed: readonly Field[]): number[] {
  if (ask > 1) return sample(seed, ask, items.length);
  let left = drawing(seed, 1)(0, sum(items.map(({ weight }) => weight)));
  return [
    items.findIndex(({ weight }) => {
      left -= weight;
      return left < 0;
    }),
  ];
}

/** `size` of the numbers below `count`, in rising order, by Floyd's sampling. */
export function sample(seed: readonly Field[], size: number, count: number): number[] {
  const draw = drawing(seed, size);
  const chosen = new Set<number>();
  for (let index = 0; index < size; index++) {
    const last = count - size + index;
    const drawn = draw(index, last + 1);
    chosen.add(chosen.has(drawn) ? last : drawn);
  }
  return [...chosen].sort((a, b) => a - b);
}

function drawing(seed: readonly Field[], draws: number) {
  const stream = shake256(fields(seed), { dkLen: DRAW_SIZE * draws });
  return (index: number, bound: number) =>
    Number(toInteger(stream.subarray(DRAW_SIZE * index, DRAW_SIZE * (index + 1))) % BigInt(bound));
}

/** What is sent must be just what is reported, and no answer may be charged to two budgets. */
export function checkCover(
  questions: readonly Question[],
  variables: readonly Variable[],
  parts: readonly Part<Joint>[],
): void {
  const items = parts.flatMap((part) => part.items);
  const sent = new Set(items.flatMap((item) => item.variables));
  const crossed = new Set(questions.flatMap(({ axes = [] }) => axes));
  for (const variable of variables) {
    const { question } = variable;
    if (question.isReported) insist(sent.has(variable), "something reported is not sent");
    else insist(!sent.has(variable) || crossed.has(question), "something sent is not reported");
    if (question.isAlone) {
      const beside = items.flatMap(({ variables }) =>
        variables.includes(variable) ? variables : [],
      );
      insist(beside.length < 2, "a variable is not alone in one item");
    }
  }
  for (const { axes } of questions) {
    const holdsAll = ({ variables }: Joint) =>
      axes?.every((axis) => variables.some(({ question }) => question === axis));
    insist(!axes || items.some(holdsAll), "a cross is in no item");
  }
  const charged = parts.flatMap((part) => {
    const held = new Set(part.items.flatMap((item) => item.variables));
    return [...new Set([...held].flatMap(({ question }) => sourcesOf(question)))];
  });
  insist(new Set(charged).size === charged.length, "an answer is in two budgets");
}
