import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHex, toHex } from "../../src/bytes.ts";
import { VldpError } from "../../src/errors.ts";
import { parseJson, Unacceptable } from "../../src/json.ts";
import { at, times } from "../../src/lists.ts";
import type { Ratio } from "../../src/mechanisms/epsilon.ts";
import type { Answers } from "../../src/questionnaires/question.ts";
import { readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { changed } from "../support/frozen.ts";
import { vectors } from "../support/vectors.ts";

interface Vectors {
  good: {
    name: string;
    questionnaire: object;
    digest: string;
    ratio: [string, string];
    wave_ratio?: [string, string];
    items: { id: string; categories: number; digest: string }[];
    asked: { participant: string; waves?: number[]; items: number[] }[];
    encoded: { answers: Answers; language?: string; categories: number[] }[];
    answer_ratios?: Record<string, [string, string]>;
    refused?: Answers[];
  }[];
  bad: { name: string; from: string; path: (string | number)[]; value: unknown }[];
}

const FILES = ["", "_3", "_waves", "_text", "_vouched"].map(
  (name) => `questionnaires/vectors${name}.json`,
);
const staff = readQuestionnaire(at(vectors<Vectors>(at(FILES, 0)).good, 0).questionnaire);
const answers = { health: "fair", visits: 10, age: 30, used: [] };

function assertRatio([numerator, denominator]: Ratio, expected: [string, string]): void {
  assert.equal(numerator * BigInt(expected[1]), denominator * BigInt(expected[0]));
}

for (const file of FILES) {
  // The client's own parser tells 2.0 from 2.
  const served = vectors<Vectors>(file, parseJson);
  const frozenOf = (name: string) => served.good.find((good) => good.name === name)?.questionnaire;

  for (const vector of vectors<Vectors>(file).good) {
    test(`${file}: ${vector.name}`, () => {
      const questionnaire = readQuestionnaire(frozenOf(vector.name));
      assert.equal(toHex(questionnaire.digest), vector.digest);
      assertRatio(questionnaire.ratio, vector.ratio);
      for (const [name, ratio] of Object.entries(vector.answer_ratios ?? {})) {
        assertRatio(questionnaire.ratioOf({ name }), ratio);
      }
      assertRatio(questionnaire.waveRatio, vector.wave_ratio ?? vector.ratio);
      const count = questionnaire.waves?.count ?? 1;
      const all = times(count * questionnaire.items.length, questionnaire.item);
      const items = all.map(({ id, categories, digest }) => ({
        id,
        categories: categories.count,
        digest: toHex(digest),
      }));
      assert.deepEqual(items, vector.items);
      for (const { participant, waves = [0], items } of vector.asked) {
        assert.deepEqual(questionnaire.wavesOf(fromHex(participant)), waves);
        const asked = times(count, (wave) => questionnaire.asked(fromHex(participant), wave));
        assert.deepEqual(asked.flat(), items);
      }
      for (const { answers, language, categories } of vector.encoded) {
        assert.deepEqual(questionnaire.encode(answers, language), categories);
      }
      for (const answers of vector.refused ?? []) {
        assert.throws(() => questionnaire.encode(answers), { reason: "input" });
      }
    });
  }

  for (const { name, from, path, value } of served.bad) {
    test(`${file}: refused: ${name}`, () => {
      const data = changed(frozenOf(from) ?? assert.fail(from), path, value);
      assert.throws(
        () => readQuestionnaire(data),
        (error) => error instanceof Unacceptable || error instanceof VldpError,
      );
    });
  }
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
