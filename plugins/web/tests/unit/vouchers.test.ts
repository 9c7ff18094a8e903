/** Vouchers and the link, against the committed vectors. */

import assert from "node:assert/strict";
import { test } from "node:test";
import { ed25519 } from "@noble/curves/ed25519.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromHex, fromInteger, join, toHex } from "../../src/bytes.ts";
import { GROUPS } from "../../src/groups/curves.ts";
import type { Element } from "../../src/groups/group.ts";
import { at, times } from "../../src/lists.ts";
import { BodyReader } from "../../src/protocols/bodies.ts";
import { Exchange, exchangeSize } from "../../src/protocols/exchange.ts";
import { bodyOf, frameSize, Transcript } from "../../src/protocols/frames.ts";
import { linkSize } from "../../src/protocols/link/prover.ts";
import { linkRelation } from "../../src/protocols/link/relation.ts";
import { runsOf } from "../../src/protocols/link/runs.ts";
import { commitmentOf, readVoucher, type Voucher } from "../../src/protocols/link/voucher.ts";
import { readFact, voucherIn } from "../../src/questionnaires/fact.ts";
import { readItem } from "../../src/questionnaires/item.ts";
import { binder } from "../../src/questionnaires/kinds/vouched.ts";
import { toWord } from "../../src/tokens.ts";
import { type Exchanges, vectors } from "../support/vectors.ts";
import { check, finish, verify } from "../support/verifier.ts";

type Vector = Exchanges["good"][number] & {
  fact: object;
  fact_digest: string;
  holder: string;
  voucher: string;
  number: number;
  commitment: string;
  cuts: number[];
};
type Links = { issuer_seed: string; good: Vector[]; bad: Exchanges["bad"] };

function load(vector: Vector) {
  const [fact, plain] = [readFact(vector.fact), readItem(vector.survey)];
  const survey = binder(fact, vector.cuts)(plain);
  const exchange = new Exchange(survey, fromHex(vector.participant));
  const [pledge, offer, report] = vector.messages.map(fromHex);
  assert(pledge && offer && report);

  /** Throws unless both proofs hold, for this holder and under the issuer's signature. */
  function verifyLinked(pledgeFrame: Uint8Array, reportFrame: Uint8Array): bigint[] {
    const { group } = survey;
    const setting = { ...plain, ...runsOf(vector.cuts) };
    const history = [exchange.context, bodyOf(pledgeFrame), bodyOf(offer as Uint8Array)] as const;
    const body = bodyOf(reportFrame);
    verify(plain, history, body.subarray(0, -linkSize(setting)));
    const reader = new BodyReader(body.subarray(-linkSize(setting)));
    const [holder, signature] = [reader.bytes(16), reader.bytes(64)];
    const [v, q] = [reader.bytes(group.elementSize), reader.bytes(group.elementSize)];
    const signed = fields(["vldp/1/voucher", fromHex(fact.digest), holder, v]);
    assert(ed25519.verify(signature, signed, fromHex(fact.issuer)), "the signature is wrong");
    assert.equal(toHex(holder), vector.holder);
    const relation = finish(linkRelation(setting, history, join([holder, signature, v]), q));
    const lefts = [history[1], q, v].map(group.decode);
    return [relation.x, check(group, relation, lefts, reader.bytes(Infinity))];
  }

  function answer(value: number, voucher: string): void {
    const { secrets, pledge } = finish(exchange.pledge(value));
    const transcript = new Transcript(exchange.context, [pledge]);
    const offered = transcript.seal(survey.protocol.kinds.offer, bodyOf(offer as Uint8Array));
    const ours = finish(exchange.report({ ...secrets, voucher }, pledge, offered));
    assert.equal(ours.length, frameSize(survey.protocol.reportSize(survey.group, survey.table)));
    verifyLinked(pledge, ours);
  }
  return { fact, survey, exchange, pledge, report, verifyLinked, answer };
}

/** The token of `vector` with `changes`, signed afresh if there is a `seed`. */
function reissued(vector: Vector, changes: Partial<Voucher>, seed?: string): string {
  const voucher = { ...readVoucher(vector.voucher), ...changes };
  const { fact, holder, number, blinding } = voucher;
  const commitment = () => commitmentOf(readFact(vector.fact).group, voucher).toBytes();
  const signature = seed
    ? ed25519.sign(fields(["vldp/1/voucher", fact, holder, commitment()]), fromHex(seed))
    : voucher.signature;
  const secrets = [fromInteger(number, 5), fromInteger(blinding, 32)];
  const bytes = join([Uint8Array.of(32), fact, holder, signature, ...secrets]);
  const sum = sha256(fields(["vldp/1/voucher/check", bytes])).subarray(0, 6);
  return `vldpv1_${toWord(join([bytes, sum]))}`;
}

for (const { name } of GROUPS) {
  const { good, bad } = vectors<Links>(`vectors/link/${name}.json`);
  const loaded = new Map(good.map((vector) => [vector.name, vector]));

  for (const vector of good) {
    test(`${name}, ${vector.name}: the vector's link holds, and so does our own`, () => {
      const { fact, survey, pledge, report, verifyLinked, answer } = load(vector);
      assert.equal(fact.digest, vector.fact_digest);
      const voucher = voucherIn(vector.voucher, fact, fromHex(vector.holder));
      assert.deepEqual([voucher.token, voucher.number], [vector.voucher, vector.number]);
      assert.equal(toHex(commitmentOf(fact.group, voucher).toBytes()), vector.commitment);
      assert.equal(toHex(survey.digest), vector.digest);
      assert.equal(exchangeSize(survey), vector.messages.join("").length / 2);
      const challenges = [vector.x, vector.c].map((hex) => BigInt(`0x${hex}`));
      assert.deepEqual(verifyLinked(pledge, report), challenges);
      answer(vector.value, vector.voucher);
    });
  }

  test(`${name}: the bad links fail the same checks`, () => {
    assert(bad.length);
    for (const { from, offset, bytes, reason } of bad) {
      const { pledge, report, verifyLinked } = load(loaded.get(from) ?? assert.fail(from));
      report.set(fromHex(bytes), offset);
      assert.throws(() => verifyLinked(pledge, report), Error, reason);
    }
  });
}

const { good, issuer_seed: seed } = vectors<Links>("vectors/link/ristretto255.json");
const pay = good.find(({ name }) => name === "coin-krr-bins") ?? assert.fail();
const [fact, holder] = [readFact(pay.fact), fromHex(pay.holder)];
const stranger = reissued(pay, { holder: new Uint8Array(16), number: 7 }, seed);

test("a link holds at each end of a run of over 32 bits, and for no other category", () => {
  const cuts = [0, 1, 1, 2 ** 33 + 5, 2 ** 40 - 3, 2 ** 40];
  const { answer } = load({ ...pay, cuts });
  for (const { category, start, length } of runsOf(cuts).runs) {
    for (const number of new Set([start, start + length - 1])) {
      answer(category, reissued(pay, { number }, seed));
    }
  }
  assert.throws(() => answer(3, reissued(pay, { number: 1 }, seed)), /proof is wrong/);
});

test("a report takes the same group operations for every number", () => {
  let trace = "";
  const note = (operation: string) => () => {
    trace += operation;
    return spy;
  };
  const spy: Element = {
    add: note("+"),
    double: note("2"),
    negate: note("-"),
    is0: () => false,
    toBytes: () => new Uint8Array(32),
  };
  const { survey, pledge } = load(pay);
  const group = { ...survey.group, name: "spy", identity: spy, hashToElement: () => spy };
  const exchange = new Exchange({ ...survey, group }, fromHex(pay.participant));
  // The first makes the tables.
  const [, ...traces] = [0, 0, 1, 54_321, 1_000_000].map((number) => {
    trace = "";
    const { secrets } = finish(exchange.pledge(pay.cuts.filter((cut) => cut <= number).length - 1));
    const voucher = reissued(pay, { number });
    finish(exchange.report({ ...secrets, voucher }, pledge, fromHex(at(pay.messages, 1))));
    return trace;
  });
  assert(at(traces, 0).length > 1000, "nothing was traced");
  assert.equal(new Set(traces).size, 1);
});

test("a vouched report is rehearsed without a voucher, and never made without one", () => {
  const { exchange, pledge } = load(pay);
  finish(exchange.rehearse());
  const report = exchange.report(
    finish(exchange.pledge(0)).secrets,
    pledge,
    fromHex(at(pay.messages, 1)),
  );
  assert.throws(() => finish(report), { reason: "storage" });
});

test("a voucher is found when it is wrapped, repeated or among others", () => {
  const { voucher } = pay;
  const other = reissued(pay, { fact: new Uint8Array(32) });
  for (const text of [
    `Your voucher: "${voucher}".`,
    voucher.replace(/.{40}/g, "$&\r\n \u200b"),
    [other, stranger, voucher, voucher].join("\n"),
    `${voucher}\nKind regards`,
  ]) {
    assert.equal(voucherIn(text, fact, holder).token, voucher);
  }
});

test("a bad voucher is named as damaged, foreign or mismatched, and never quoted", () => {
  const { voucher } = pay;
  const mistyped = times(voucher.length - 7, (index) => {
    const place = 7 + index;
    return (
      voucher.slice(0, place) + (voucher[place] === "A" ? "B" : "A") + voucher.slice(place + 1)
    );
  });
  const faults = {
    damaged: [
      ...["", "54321", "vldpv1_", voucher.slice(0, -1), voucher + " ".repeat(2 ** 20), ...mistyped],
      reissued(pay, { number: 1 }),
      reissued(pay, { number: 0, blinding: 0n }),
      reissued(pay, { signature: new Uint8Array(64).fill(255) }),
      reissued(pay, { holder: new Uint8Array(16) }),
      reissued(pay, {}, "11".repeat(32)),
      reissued(pay, { number: fact.size }, seed),
      `${voucher} ${reissued(pay, { number: 1 }, seed)}`,
    ],
    foreign: [reissued(pay, { fact: new Uint8Array(32) }, seed), voucher.replace("v1", "v2")],
    mismatched: [stranger],
  };
  for (const [reason, texts] of Object.entries(faults)) {
    for (const text of texts) {
      const message = /^(?!.*([\w-]{16}|54321))/;
      assert.throws(() => voucherIn(text, fact, holder), { reason, message });
    }
  }
});
