import assert from "node:assert/strict";
import { test } from "node:test";
import { utf8 } from "../../src/bytes.ts";
import { parseJson, Unacceptable } from "../../src/json.ts";
import { Categories } from "../../src/matching/categories.ts";
import { readItem } from "../../src/questionnaires/item.ts";
import { surveyData } from "../support/vectors.ts";

const UNACCEPTABLE: [RegExp, Record<string, unknown>][] = [
  [/more than its stated/, { table: { high: 3, low: 1 } }],
  [/more than its stated/, { mechanism: "oue", table: { width: 4, hot: 2, cold: 1 } }],
  [/not one of kRR/, { table: { high: 1, low: 100 } }],
  [/not one of kRR/, { categories: 1025, table: { high: 2, low: 1 } }],
  [/not one of OUE/, { mechanism: "oue", table: { width: 5, hot: 1, cold: 4 } }],
  [/not one of OUE/, { mechanism: "oue", table: { width: 2, hot: 3, cold: 1 } }],
  [/not one of OLH/, { mechanism: "olh", table: { high: 1, low: 100, buckets: 2 } }],
  [/not one of OLH/, { mechanism: "olh", table: { high: 2, low: 1, buckets: 1 } }],
  [/low is not a number/, { table: { high: 2, low: 0 } }],
  [/whole number/, { table: { high: 2.5, low: 1 } }],
  [/whole number/, { table: { high: 2, low: true } }],
  [/too large/, { table: { high: 2000, low: 1049 } }],
  [/too large/, { mechanism: "oue", categories: 1024, table: { width: 65, hot: 2, cold: 1 } }],
  [/too large/, { protocol: "coin", table: { high: 2 ** 24, low: 2 ** 23 } }],
  [/unknown key/, { table: { high: 2, low: 1, width: 4 } }],
  [/unknown key/, { backend: "libsodium" }],
  [/epsilon/, { epsilon: 10.5 }],
  [/epsilon/, { epsilon: "1" }],
  [/id/, { id: "a b" }],
  [/categories/, { categories: ["one"] }],
  [/categories/, { categories: 2 ** 20 + 1 }],
  [/empty/, { categories: ["", "a"] }],
  [/NFC/, { categories: ["e\u0301", "a"] }],
  [/stray/, { categories: ["a\u00a0b", "a"] }],
  [/stray/, { categories: ["a ", "b"] }],
  [/Unicode/, { categories: ["\ud800", "a"] }],
  [/longer/, { categories: ["a".padEnd(500_000, "\u0301\u0316"), "a"] }],
  [/twice/, { categories: ["Straße", "STRASSE"] }],
  [/twice/, { categories: ["ｙｅｓ", "y\u200bes"] }],
];

for (const [index, [complaint, changes]] of UNACCEPTABLE.entries()) {
  test(`unacceptable survey ${index}: ${complaint.source}`, () => {
    assert.throws(
      () => readItem(surveyData(changes)),
      (error) => error instanceof Unacceptable && complaint.test(error.message),
    );
  });
}

test("a group or mechanism that the client lacks is named, harmlessly", () => {
  const refuses = (changes: Record<string, unknown>, message: RegExp) =>
    assert.throws(() => readItem(surveyData(changes)), { reason: "unsupported", message });
  refuses({ group: "schnorr3072" }, /group 'schnorr3072'.*ristretto255, secp256k1, p256/);
  refuses({ mechanism: "\x1b[2J" }, /mechanism '\?\?2J'/);
});

test("answers match labels whatever their case and spacing", () => {
  const labels = new Categories(["Très bien", "ılık", "ilik", "😀".repeat(1000), "7"]);
  assert.deepEqual(
    [" TRE\u0300S  bien", "ılık", "ILIK", 7].map((answer) => labels.index(answer)),
    [0, 1, 2, 4],
  );
  assert.throws(() => labels.index(1), { reason: "input" });
  assert.equal(new Categories(10).index("9"), 9);
  for (const answer of [10, -1, 1.5, ""]) {
    assert.throws(() => new Categories(10).index(answer), { reason: "input" });
  }
});

test("JSON with more parts than any survey is refused unparsed", (t) => {
  const parse = t.mock.method(JSON, "parse");
  for (const text of [
    `[${"{},".repeat(200_000)}0]`,
    "[".repeat(200_000),
    `[${"0,".repeat(4e6)}0]`,
  ]) {
    assert.throws(() => parseJson(utf8(text)), /too many parts/);
  }
  assert.equal(parse.mock.callCount(), 0);
  const quoted = '\\"{'.repeat(200_000);
  assert.equal(parseJson(utf8(JSON.stringify(quoted))), quoted);
});
