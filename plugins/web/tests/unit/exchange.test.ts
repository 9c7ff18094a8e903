import assert from "node:assert/strict";
import { test } from "node:test";
import { join } from "../../src/bytes.ts";
import { combine } from "../../src/groups/sums.ts";
import { at, times } from "../../src/lists.ts";
import { encodeDigits } from "../../src/protocols/bodies.ts";
import { toss } from "../../src/protocols/coin/toss.ts";
import { Exchange } from "../../src/protocols/exchange.ts";
import { bodyOf, Transcript } from "../../src/protocols/frames.ts";
import { generator } from "../../src/protocols/hashing.ts";
import type { Secrets } from "../../src/protocols/protocol.ts";
import { readItem } from "../../src/questionnaires/item.ts";
import { surveyData } from "../support/vectors.ts";
import { finish, verify } from "../support/verifier.ts";

const OLH = { mechanism: "olh", categories: 5, table: { high: 5, low: 2, buckets: 3 } };
const OUE = { mechanism: "oue", categories: 2, epsilon: 3, table: { width: 9, hot: 6, cold: 1 } };

function begin(changes: Record<string, unknown>, value = 1) {
  const survey = readItem(surveyData(changes));
  const exchange = new Exchange(survey, new Uint8Array(16));
  const { secrets, pledge } = finish(exchange.pledge(value));
  const offerOf = (body: Uint8Array, kind = survey.protocol.kinds.offer) =>
    new Transcript(exchange.context, [pledge]).seal(kind, body);
  return { survey, exchange, secrets, pledge, offerOf };
}

/** Secrets that fail the test if anything reads them. */
const untouchable = new Proxy({} as Secrets, { get: () => assert.fail("a secret was used") });

for (const name of ["ristretto255", "secp256k1", "p256"]) {
  test(`${name}: a bad compact offer is refused before any secret is used`, () => {
    const { survey, exchange, pledge, offerOf } = begin({ ...OLH, group: name });
    const sound = survey.group.generator.toBytes();
    const key = encodeDigits([0, 1, 2, 0], 3);
    const good = join([sound, sound, sound, key]);
    const offers = [
      offerOf(join([sound, sound, sound, Uint8Array.of(81)])),
      offerOf(good.subarray(1)),
      offerOf(good, 0x41),
      offerOf(good).map((byte, index, all) => (index === all.length - 1 ? byte ^ 1 : byte)),
      offerOf(good).fill(2, 0, 1),
    ];
    for (const bad of [sound.map(() => 0), sound.map((byte, index) => (index ? 255 : byte))]) {
      for (const place of [0, 1, 2]) {
        offers.push(offerOf(join([...times(3, (index) => (index === place ? bad : sound)), key])));
      }
    }
    for (const offer of offers) {
      assert.throws(() => finish(exchange.report(untouchable, pledge, offer)), {
        reason: "protocol",
      });
    }
    assert.throws(
      () => finish(exchange.report(untouchable, pledge, offerOf(good))),
      /secret was used/,
    );
  });
}

test("a coin or a key digit out of range is refused before any secret is used", () => {
  const { exchange, pledge, offerOf } = begin({ ...OLH, protocol: "coin" });
  const report = (...body: number[]) =>
    finish(exchange.report(untouchable, pledge, offerOf(Uint8Array.from(body))));
  assert.throws(() => report(9, 0), { reason: "protocol" });
  assert.throws(() => report(0, 81), { reason: "protocol" });
  assert.throws(() => report(8, 80), /secret was used/);
});

test("over all rotations, any coin gives exactly the table", () => {
  const { table } = readItem(surveyData());
  for (const coin of times(table.slots, (slot) => slot)) {
    const outputs = times(table.slots, (rotation) => toss(table, 1, rotation, coin).output);
    assert.equal(outputs.sort().join(""), "00011111111222");
  }
});

test("under coin, every slot has a proof", () => {
  for (const changes of [{}, OLH, OUE]) {
    const { survey, exchange, secrets, pledge, offerOf } = begin({ ...changes, protocol: "coin" });
    const { slots, columns, keyLength, outcomes } = survey.table;
    const seen = times(slots, (coin) => {
      const key = encodeDigits(
        times(keyLength, () => 2),
        outcomes,
      );
      const body = join([
        encodeDigits(
          times(columns, () => coin),
          slots,
        ),
        key,
      ]);
      const report = finish(exchange.report(secrets, pledge, offerOf(body)));
      return verify(survey, [exchange.context, bodyOf(pledge), body], bodyOf(report)).outputs?.[0];
    });
    assert.equal(new Set(seen).size, outcomes);
  }
});

test("under compact, the chosen slot opens to its entry, and no other slot opens", () => {
  const { survey, exchange, secrets, pledge, offerOf } = begin({ table: { high: 2, low: 1 } });
  const { group } = survey;
  const [a, b, chosen] = [11n, 13n, 2];
  const points = [b, a, a * b - BigInt(chosen)].map((k) => combine(group, [[k, group.generator]]));
  const offer = offerOf(join(points.map((point) => point.toBytes())));
  const opened = times(4, (rotation) => {
    const body = bodyOf(
      finish(exchange.report({ ...secrets, rotations: [rotation] }, pledge, offer)),
    );
    const element = (index: number) => group.decode(body.subarray(32 * index, 32 * index + 32));
    return times(4, (slot) =>
      [1n, 2n, 3n].findIndex((plaintext) =>
        combine(group, [
          [1n, element(5 + slot)],
          [-b, element(1 + slot)],
          [-plaintext, generator(group, "compact/H")],
        ]).is0(),
      ),
    );
  });
  assert.deepEqual(
    opened.map((slots) => at(slots, chosen)),
    [2, 1, 0, 1],
  );
  assert.equal(opened.flat().filter((outcome) => outcome >= 0).length, 4);
});

test("a receipt counts only with the right tag and verdict", () => {
  const { exchange, pledge } = begin({});
  const receipt = (verdict: number, frames = [pledge]) =>
    new Transcript(exchange.context, frames).seal(0x01, Uint8Array.of(verdict));
  exchange.checkReceipt([pledge], receipt(1));
  assert.throws(() => exchange.checkReceipt([pledge], receipt(0)), { reason: "refused" });
  assert.throws(() => exchange.checkReceipt([pledge], receipt(2)), { reason: "protocol" });
  assert.throws(() => exchange.checkReceipt([pledge], receipt(1, [])), { reason: "protocol" });
});

test("a value outside the categories is never taken for another", () => {
  for (const value of [-1, 3, 0.5]) assert.throws(() => begin({}, value), { reason: "input" });
});
