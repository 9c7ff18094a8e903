import assert from "node:assert/strict";
import { test } from "node:test";
import { chanceOfSpread } from "../../benchmarks/spread.ts";
import { times } from "../../src/lists.ts";

test("the benchmark of gaps tells an answer that is slower from noise", () => {
  const noise = times(30, (index) => index % 10);
  assert.equal(chanceOfSpread([noise, noise, noise]), 1);
  assert(chanceOfSpread([noise, noise, noise.map((ms) => ms + 20)]) < 0.02);
});
