import assert from "node:assert/strict";
import { test } from "node:test";
import { times } from "../../src/lists.ts";
import { Exchange } from "../../src/protocols/exchange.ts";
import { readItem } from "../../src/questionnaires/item.ts";
import { randomIndex } from "../../src/random.ts";
import { surveyData } from "../support/vectors.ts";
import { finish } from "../support/verifier.ts";

test("draws come from getRandomValues, and are exactly uniform when it is", (t) => {
  let next = 0;
  t.mock.method(crypto, "getRandomValues", (bytes: Uint8Array) => bytes.fill(next++ % 256));
  // Of 256 bytes, 160 end in three bits that are below 5.
  const draws = times(160, () => randomIndex(5));
  const counts = times(5, (value) => draws.filter((draw) => draw === value).length);
  assert.deepEqual(counts, [32, 32, 32, 32, 32]);
});

test("each pledge has a blinding of its own, and each column a rotation of its own", () => {
  const table = { width: 5, hot: 2, cold: 1 };
  const survey = readItem(surveyData({ mechanism: "oue", categories: 200, table }));
  const exchange = new Exchange(survey, new Uint8Array(16));
  const [first, second] = times(2, () => finish(exchange.pledge(7)));
  assert(first && second);
  assert.notDeepEqual(first.pledge, second.pledge);
  assert.notDeepEqual(first.secrets.rotations, second.secrets.rotations);
  assert.deepEqual(new Set(first.secrets.rotations), new Set([0, 1, 2, 3, 4]));
});
