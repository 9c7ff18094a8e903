import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHex, toHex } from "../../src/bytes.ts";
import { VldpError } from "../../src/errors.ts";
import { Unacceptable } from "../../src/json.ts";
import { at, times } from "../../src/lists.ts";
import type { Answers } from "../../src/questionnaires/question.ts";
import { readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { vectors } from "../support/vectors.ts";

interface Vectors {
  good: {
    name: string;
    questionnaire: object;
    digest: string;
    ratio: [string, string];
    items: { id: string; categories: number; digest: string }[];
    asked: { participant: string; items: number[] }[];
    encoded: { answers: Answers; categories: number[] }[];
  }[];
  bad: { name: string; from: string; path: (string | number)[]; value: unknown }[];
}

const { good, bad } = vectors<Vectors>("questionnaires/vectors.json");
const staff = readQuestionnaire(at(good, 0).questionnaire);
const answers = { health: "fair", visits: 10, age: 30, used: [] };

for (const vector of good) {
  test(`the vector ${vector.name}`, () => {
    const questionnaire = readQuestionnaire(vector.questionnaire);
    assert.equal(toHex(questionnaire.digest), vector.digest);
    const [numerator, denominator] = questionnaire.ratio;
    assert.equal(numerator * BigInt(vector.ratio[1]), denominator * BigInt(vector.ratio[0]));
    const items = questionnaire.items.map(({ id, categories, digest }) => ({
      id,
      categories: categories.count,
      digest: toHex(digest),
    }));
    assert.deepEqual(items, vector.items);
    for (const { participant, items } of vector.asked) {
      assert.deepEqual(questionnaire.asked(fromHex(participant)), items);
    }
    for (const { answers, categories } of vector.encoded) {
      assert.deepEqual(questionnaire.encode(answers), categories);
    }
  });
}

for (const { name, from, path, value } of bad) {
  test(`refused: ${name}`, () => {
    const data = structuredClone(good.find((vector) => vector.name === from)?.questionnaire ?? {});
    const holder = path.slice(0, -1).reduce<object>((part, key) => Reflect.get(part, key), data);
    Reflect.set(holder, at(path, path.length - 1), value);
    assert.throws(
      () => readQuestionnaire(data),
      (error) => error instanceof Unacceptable || error instanceof VldpError,
    );
  });
}

test("a number is rounded to a neighbouring level without bias", () => {
  const levels = times(4000, () => at(staff.encode({ ...answers, visits: 12.5 }), 1));
  assert.deepEqual(new Set(levels), new Set([1, 2]));
  // The standard deviation is 27.
  assert(Math.abs(levels.filter((level) => level === 2).length - 1000) < 190);
});

test("a bad answer is refused, naming the question and never the answer", () => {
  const wrong: Answers[] = [
    { health: "secret" },
    { health: ["good"] },
    { visits: "secret" },
    { visits: Number.NaN },
    { visits: null },
    { age: 17 },
    { used: "leave" },
    { used: ["secret"] },
  ];
  for (const change of wrong) {
    const message = new RegExp(`^(?!.*(secret|17)).*'${Object.keys(change)[0]}'`);
    assert.throws(() => staff.encode({ ...answers, ...change }), { reason: "input", message });
  }
  assert.throws(() => staff.encode({ ...answers, helth: "good" }), { reason: "input" });
});
