/** The vectors that the Python client passes too. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { utf8 } from "../../src/bytes.ts";
import { VldpError } from "../../src/errors.ts";
import { integer, number, parseJson, Unacceptable } from "../../src/json.ts";
import { Categories } from "../../src/matching/categories.ts";
import { likeliest } from "../../src/matching/numerals.ts";
import { matchKey, plainKey, prose } from "../../src/matching/spelling.ts";
import { vectors } from "../support/vectors.ts";

const { spelling, numbers, answers, labels, intros, folding } = vectors<{
  spelling: { typed: string; key: string; plain: string }[];
  numbers: { typed: string; unknown: string | null }[];
  answers: { categories: unknown; answer: unknown; index: number | null }[];
  labels: { labels: string[]; valid: boolean }[];
  intros: { intro: string; valid: boolean }[];
  folding: [Record<string, string>];
}>("matching/vectors.json");

function orNull<T>(action: () => T): T | null {
  try {
    return action();
  } catch (error) {
    if (error instanceof Unacceptable || error instanceof VldpError) return null;
    throw error;
  }
}

/** Unicode folds Cherokee to its capitals, and this client to its small letters. */
const small = (key: string) => key.replace(/\p{Script=Cherokee}/gu, (one) => one.toLowerCase());

test("spellings have the same keys", () => {
  for (const { typed, key, plain } of spelling) {
    assert.deepEqual([matchKey(typed), plainKey(matchKey(typed))], [key, plain].map(small));
  }
});

test("every letter folds alike", () => {
  for (let code = 0; code < 0x20000; code++) {
    const character = String.fromCodePoint(code);
    if (!/\p{Cased}/u.test(character) || /[ａ-ｚ]/.test(character)) continue;
    if (character.normalize() !== character) continue;
    assert.equal(matchKey(character), small(folding[0][character] ?? character), code.toString(16));
  }
});

test("numbers are read alike", () => {
  for (const { typed, unknown } of numbers) {
    const read = likeliest(plainKey(matchKey(typed)));
    assert.equal(read ? Number(read) : null, unknown === null ? null : Number(unknown) + 0, typed);
  }
});

test("answers name the same categories", () => {
  for (const vector of answers) {
    const index = orNull(() => new Categories(vector.categories).index(vector.answer));
    assert.deepEqual({ ...vector, index }, vector);
  }
});

test("the same labels and introductions are valid", () => {
  for (const { labels: some, valid } of labels) {
    assert.equal(orNull(() => new Categories(some)) !== null, valid, some.join());
  }
  for (const { intro, valid } of intros) {
    assert.equal(orNull(() => prose(intro, "it", 100, true)) !== null, valid, intro);
  }
});

test("a number with a point or an exponent is no integer", () => {
  for (const written of ["8.0", "8e0", "-0.0"]) {
    const parsed = parseJson(utf8(written));
    assert.throws(() => integer(parsed, "it", -9, 9), /whole number/);
    assert.equal(number(parsed, "it", -9, 9), Number(written));
  }
  assert.deepEqual(parseJson(utf8('["8.0", 8, 8.5, true]')), ["8.0", 8, 8.5, true]);
});

test("an answer builds no index, however it is spelt", (t) => {
  const categories = new Categories(["4", "5.0", "it’s"]);
  const set = t.mock.method(Map.prototype, "set");
  const found = [4, 5, "IT'S"].map((answer) => categories.index(answer));
  assert.deepEqual([set.mock.callCount(), found], [0, [0, 1, 2]]);
});
