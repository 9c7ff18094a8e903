/**
 * Whatever questionnaire the client accepts keeps its promises. Small ones are drawn at random, and
 * the chance of every output under every set of answers is worked out from the tables' own slots.
 */

import assert from "node:assert/strict";
import { test } from "node:test";
import { Unacceptable } from "../../src/json.ts";
import { at, sum, times } from "../../src/lists.ts";
import { epsilonOf } from "../../src/mechanisms/epsilon.ts";
import { evaluate } from "../../src/mechanisms/forms.ts";
import type { Table } from "../../src/mechanisms/table.ts";
import { toss } from "../../src/protocols/coin/toss.ts";
import type { Answer, Answers, Prompt } from "../../src/questionnaires/question.ts";
import { readQuestions, variablesOf } from "../../src/questionnaires/question-list.ts";
import { type Questionnaire, readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { frozen, item, question } from "../support/frozen.ts";

const [TRIES, SLACK] = [2500, 1e-9];

let state = 1;
function below(bound: number): number {
  state = (state * 48_271) % (2 ** 31 - 1);
  return state % bound;
}
const pick = <T>(...some: T[]): T => at(some, below(some.length));

function product<T>(lists: readonly (readonly T[])[]): T[][] {
  return lists.reduce<T[][]>(
    (all, list) => all.flatMap((so) => list.map((next) => [...so, next])),
    [[]],
  );
}

function subsets<T>(list: readonly T[]): T[][] {
  return product(list.map((entry) => [[], [entry]])).map((lists) => lists.flat() as T[]);
}

/** Often unsound, and built with no regard to the planner. */
function drawQuestionnaire(): { epsilon: number } {
  const prompts = times(1 + below(3), (index) => {
    const [kind, keys] = pick<[string, object]>(
      ["choices", { choices: 2 }],
      ["choices", { choices: 3, report: ["1"], values: [0, 2, 1] }],
      ["choices", { choices: 3, report: "mean", levels: 2 }],
      ["multiple", { choices: 2, ...pick({}, { none: "0" }) }],
      ["range", { range: [0, 2], levels: 2, step: 1 }],
      ["bins", { bins: [0, 1, 3] }],
    );
    const report = pick({}, {}, { report: "nothing" });
    return question(`q${index}`, kind, { ...report, ...keys, optional: !below(4) });
  });
  const names = prompts.map(({ name }) => name);
  const cut = pick(
    { levels: 2 },
    { bins: [pick<unknown>("-inf", 0, 1), 2, pick<unknown>("inf", 4)] },
  );
  const questions = [
    ...prompts,
    ...times(below(2), () =>
      question("s", "score", { score: pick(...subsets(names).slice(1)), ...cut }),
    ),
    ...times(Number(!below(4)), () => question("c", "cross", { cross: ["q0", pick("q1", "s")] })),
  ];
  const places = times(variablesOf(readQuestions(questions)).length, (place) => place);
  const homes = places.map(() => pick(0, 0, 1));
  const parts = [...new Set(homes)].map((home) => {
    const own = places.filter((place) => (homes[place] === home ? below(8) : !below(8)));
    const joint = subsets(own).filter(({ length }) => length === 2 && !below(3));
    const held = [...own.map((place) => [place]), ...joint].slice(0, 4);
    const ask = 1 + below(2);
    const items = held.map((variables) => ({
      ...item(variables, 2 + below(4), ask === 1 ? 1 + below(3) : 1),
      ...pick(
        {},
        {},
        { mechanism: "oue", table: { width: 4, hot: 2, cold: 1 } },
        { mechanism: "olh", table: { high: 3, low: 1, buckets: 2 } },
      ),
    }));
    return { epsilon: pick(1.5, 3, 3.5), ask, items };
  });
  return frozen(questions, parts, { epsilon: pick(2, 3, 4, 6) });
}

function answersTo({ form, optional }: Prompt): Answer[] {
  const none = optional ? [null] : [];
  if (!("choices" in form)) return [0, 1, 2, ...none];
  const labels = times(form.choices.count, String);
  if (form.type === "one") return [...labels, ...none];
  const stands = (ticks: string[]) => ticks.length < 2 || !ticks.includes(String(form.none));
  return [...subsets(labels).filter(stands), ...none];
}

/** The greatest ratio of the chances of an output, between two cells, under the worst key. */
function leak(table: Table, cells: readonly number[]): number {
  const keys = product(times(table.keyLength, () => times(table.outcomes, Number)));
  const ratios = keys.map((key) => {
    const { values, helperBits } = table.statement(key, false);
    const columns = values.map((form) => {
      const [left = [], right = []] = cells.map((cell) => {
        const value = evaluate(
          form,
          1n,
          [...table.inputBits(cell), ...helperBits(cell)].map(BigInt),
        );
        return times(table.slots, (slot) => toss(table, Number(value), slot, 0).output);
      });
      const count = (outputs: number[], output: number) =>
        outputs.filter((o) => o === output).length;
      return Math.max(...left.map((output) => count(left, output) / count(right, output)));
    });
    return columns.reduce((a, b) => a * b);
  });
  return Math.log(Math.max(...ratios));
}

/** Checks every pair of sets of answers, and returns the most that any pair gave away. */
function check(questionnaire: Questionnaire, roundUp: (up: boolean) => void): number {
  const { prompts, items } = questionnaire;
  const records = product(prompts.map(answersTo));
  // A number is rounded at random, and no mixture of the two ways gives away more than both do.
  const encodings = [true, false].map((up) => {
    roundUp(up);
    return records.map((record) => {
      const answers: Answers = Object.fromEntries(prompts.map(({ name }, i) => [name, record[i]]));
      return questionnaire.encode(answers);
    });
  });
  const participants = times(60, (byte) => Uint8Array.of(byte));
  const asked = [
    ...new Map(participants.map(questionnaire.asked).map((set) => [set.join(), set])).values(),
  ];
  const known = new Map<string, number>();
  const leakOf = (item: number, cells: number[]) => {
    const key = `${item} ${cells}`;
    if (!known.has(key)) known.set(key, leak(at(items, item).table, cells));
    return Number(known.get(key));
  };

  const bounds = prompts.map((prompt) => epsilonOf(questionnaire.ratioOf(prompt)));
  let most = 0;
  for (const [a = 0, b = 0] of product(times(2, () => times(records.length, Number)))) {
    const differing = bounds.filter((_, i) => at(records, a)[i] !== at(records, b)[i]);
    for (const cells of encodings) {
      const leaks = times(items.length, (item) =>
        leakOf(
          item,
          [a, b].map((one) => at(at(cells, one), item)),
        ),
      );
      const worst = Math.max(...asked.map((set) => sum(set.map((item) => at(leaks, item)))));
      if (differing.length === 1) assert(worst <= at(differing, 0) + SLACK, "an answer's ε fails");
      most = Math.max(most, worst);
    }
  }
  return most;
}

test("the total ε and each answer's hold for whatever is accepted", (t) => {
  let fill = 0;
  const original = crypto.getRandomValues;
  crypto.getRandomValues = <T>(bytes: T) => (bytes as Uint8Array).fill(fill) as T;
  t.after(() => {
    crypto.getRandomValues = original;
  });

  const seen = { accepted: 0, tight: 0, scores: 0, joined: 0, parts: 0, several: 0, overspent: 0 };
  for (let tries = 0; tries < TRIES; tries++) {
    let data: { epsilon: number };
    let questionnaire: Questionnaire;
    try {
      data = drawQuestionnaire();
      questionnaire = readQuestionnaire(data);
    } catch (error) {
      if (!(error instanceof Unacceptable)) throw error;
      seen.overspent += Number(/stated ε/.test(error.message));
      continue;
    }
    const most = check(questionnaire, (up) => {
      fill = up ? 0 : 255;
    });
    const { ratio, items, parts } = questionnaire;
    assert(most <= epsilonOf(ratio) + SLACK && most <= data.epsilon, JSON.stringify(data));
    const held = items.flatMap(({ variables }) => variables);
    seen.accepted++;
    seen.tight += Number(most > epsilonOf(ratio) - SLACK);
    seen.scores += Number(held.some(({ question }) => question.kind === "score"));
    seen.joined += Number(held.length > items.length);
    seen.parts += Number(parts.length > 1);
    seen.several += Number(parts.some(({ ask }) => ask > 1));
  }
  t.diagnostic(JSON.stringify(seen));
  assert(
    Object.values(seen).every((count) => count >= 10),
    JSON.stringify(seen),
  );
});
