import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { encodeEvenly } from "../../src/client/pacing.ts";
import { times } from "../../src/lists.ts";
import { readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { normaliser } from "../support/texts.ts";
import { vectors } from "../support/vectors.ts";

const { good, texts, settled } = vectors<{
  good: { questionnaire: object }[];
  texts: { given: string; free_text: number; keep_case: boolean; normalised: string }[];
  settled: { lower: string; keep_case: string };
}>("questionnaires/vectors_text.json");
const questionnaire = readQuestionnaire(good[0]?.questionnaire);
const others = { happy: "no", size: 1 };

test("each text of the vectors is normalised as they say", () => {
  for (const { given, free_text, keep_case, normalised } of texts) {
    const text = Buffer.from(given, "hex").swap16().toString("utf16le");
    assert.equal(normaliser(free_text, keep_case)(text), normalised, given);
  }
});

test("every code point is normalised as the vectors say", () => {
  const points = times(0x110000 - 0x800, (index) => (index < 0xd800 ? index : index + 0x800));
  for (const [name, expected] of Object.entries(settled)) {
    const normalise = normaliser(30, name === "keep_case");
    const lines = points.map((point) => `${normalise(String.fromCodePoint(point))}\n`);
    assert.equal(createHash("sha256").update(lines.join("")).digest("hex"), expected, name);
  }
});

test("no answer is the empty text, and a number is its digits", () => {
  const cells = (crash: string | number, tag: string | null) =>
    questionnaire.encode({ ...others, crash, tag });
  assert.deepEqual(cells(404, null), cells("404", " \u200b"));
  assert.notDeepEqual(cells("404", ""), cells("404", "a"));
});

test("the wait that hides a text is the same for all, and longer than a label's", (t) => {
  let clock = 0;
  t.mock.method(performance, "now", () => (clock += 0.125));
  const waits = ["", "a", "\u03a3\u0301\u0323".repeat(1000)].map((crash) => {
    clock = 0;
    encodeEvenly(questionnaire, { ...others, crash }, undefined);
    return clock;
  });
  assert.equal(new Set(waits).size, 1);
  assert(Math.min(...waits) > 20);
});
