/** Vouched questions against a real issuer and collector. */

import assert from "node:assert/strict";
import { after, before, beforeEach, test } from "node:test";
import { ed25519 } from "@noble/curves/ed25519.js";
import { fromInteger, join, toHex, utf8 } from "../../src/bytes.ts";
import { findInvitation } from "../../src/client/invitation.ts";
import { vet } from "../../src/client/vetting.ts";
import { respond, Visit } from "../../src/index.ts";
import { at, sum } from "../../src/lists.ts";
import { readVoucher } from "../../src/protocols/link/voucher.ts";
import { toWord } from "../../src/tokens.ts";
import { Collector } from "../support/collector.ts";
import { frozen, question } from "../support/frozen.ts";
import {
  GRADE,
  type Issued,
  invite,
  issue,
  PAY,
  type Person,
  paySurvey,
} from "../support/issuer.ts";
import { atStep, json } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { unasked, WEEKLY } from "../support/surveys.ts";

let issued: Issued;
let collector: Collector;
let people: Person[];

before(async () => {
  issued = await issue();
  // Each person sends just one of the three items.
  collector = await Collector.start(paySurvey(issued, { ask: 1 }));
  people = await invite(collector, issued);
});
after(() => collector.stop());
beforeEach(() => collector.relay.reset());

test("the collector accepts a link for bins and labels, under each protocol and mechanism", async (t) => {
  const own = await issue("p256");
  const tables = {
    krr: { high: 2, low: 1 },
    oue: { width: 4, hot: 2, cold: 1 },
    olh: { high: 2, low: 1, buckets: 2 },
  };
  const methods = ["compact", "coin"].flatMap((protocol) =>
    Object.entries(tables).map(([mechanism, table]) => ({ mechanism, protocol, table, weight: 1 })),
  );
  const kinds = {
    pay: { vouched: own.pay.fact, bins: [-1e3, 9.5, 9.75, PAY, 2e6] },
    grade: { vouched: own.grade.fact },
  };
  const questions = Object.entries(kinds).flatMap(([name, keys]) =>
    methods.map((_, index) => question(`${name}${index}`, "vouched", keys)),
  );
  const parts = [0, 6].map((first) => ({
    epsilon: 9,
    ask: 6,
    items: methods.map((method, index) => ({ ...method, variables: [first + index] })),
  }));
  const every = await Collector.start(frozen(questions, parts, { group: "p256", epsilon: 18 }));
  t.after(() => every.stop());

  const { link, pay, grade } = at(await invite(every, own), 0);
  const store = new MemoryStore();
  const { facts, epsilon } = await respond(
    link,
    { pay3: pay, grade0: grade },
    { store, maxEpsilon: 18 },
  );
  assert.deepEqual(store.stages(), Array(12).fill("accepted"));
  assert.equal((await every.results()).respondents, 1);
  assert.deepEqual(
    Object.values(facts).map((spent) => (2 * spent).toFixed(9)),
    Array(2).fill(epsilon.toFixed(9)),
  );
});

test("a form is told what a voucher holds", async () => {
  const { link, pay, grade } = at(people, 0);
  const visit = await Visit.open(link, { store: new MemoryStore() });
  const opened = visit.questionnaire.prompts.map(
    ({ form }) => form.type === "voucher" && visit.openVoucher(form, `${grade}\n${pay}\n`),
  );
  assert.deepEqual(opened, [
    { token: pay, value: PAY, level: 2 },
    { token: pay, value: PAY, level: 1 },
    { token: grade, value: GRADE, level: 1 },
  ]);
});

test("a bad voucher for either fact stops everything, whichever item is asked", async () => {
  const [{ link, ...good }, other] = [at(people, 0), at(people, 1)];
  const store = new MemoryStore();
  for (const name of ["pay", "grade"] as const) {
    for (const [reason, answer] of [
      ["damaged", good[name].slice(0, -1)],
      ["damaged", name === "pay" ? PAY : GRADE],
      ["foreign", name === "pay" ? good.grade : good.pay],
      ["mismatched", other[name]],
      ["input", null],
    ] as const) {
      const message = new RegExp(`^(?!.*([\\w-]{16}|${PAY}|${GRADE})).*'${name}'`);
      await assert.rejects(respond(link, { ...good, [name]: answer }, { store }), {
        reason,
        message,
      });
    }
  }
  assert.deepEqual(
    new Set(collector.relay.requests.map(({ path }) => path)),
    new Set(["/v1/survey"]),
  );
  assert.deepEqual(store.entries(), []);
});

test("an answer resumes without its voucher, whose secret is neither sent nor kept", async () => {
  const { link, ...answers } = at(people, 2);
  const store = new MemoryStore();
  collector.relay.reset(atStep(0, async () => json(404, {})));
  await assert.rejects(respond(link, answers, { store }), { reason: "protocol" });
  assert.equal(store.text?.match(/vldpv1_/g)?.length, 1);

  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(respond(link, unasked, { store }), { reason: "protocol" });
  assert.deepEqual(store.stages(), ["reported"]);
  const seen = collector.relay.requests.map(({ path, headers, body }) => [
    path,
    headers,
    toHex(body),
  ]);
  for (const token of Object.values(answers)) {
    const blinding = toHex(fromInteger(readVoucher(token).blinding, 32));
    assert.doesNotMatch(store.text + JSON.stringify(seen), new RegExp(`vldpv|${blinding}`));
  }

  collector.relay.reset();
  assert.equal((await respond(link, unasked, { store })).resumed, true);
  assert.equal(JSON.parse(store.text ?? "").format, 2);
});

test("the ε spent on a fact adds up over collectors and waves", async (t) => {
  const { pay } = at(people, 3);
  const questions = [{ name: "pay", vouched: issued.pay.fact, bins: [-500, 0, 2e6] }];
  const store = new MemoryStore();
  const spent: number[] = [];
  const waves = { ...WEEKLY, count: 2, each: 2 };
  for (const more of [{}, { waves }]) {
    const other = await Collector.start({ epsilon: 1, questions, ...more });
    t.after(() => other.stop());
    const { link } = at(await invite(other, issued), 3);
    for (const week of "waves" in more ? [0, 1] : [0]) {
      other.setClock(Date.parse(waves.starts) / 1000 + week * 7 * 86_400);
      spent.push(...Object.values((await respond(link, { pay }, { store })).facts));
    }
  }
  const charges = store.entries().flatMap(({ items }) => items.map(({ epsilon }) => epsilon));
  assert.deepEqual(
    spent,
    [1, 2, 3].map((count) => sum(charges.slice(0, count))),
  );
});

test("an invitation without a holder is refused", async () => {
  const { digest, participant } = findInvitation(at(people, 0).link);
  const { secretKey, publicKey } = ed25519.keygen();
  const body = join([new Uint8Array(3), digest, participant, new Uint8Array(5)]);
  const signature = ed25519.sign(join([utf8("vldp/2/invitation"), body]), secretKey);
  const invitation = findInvitation(`vldp2_${toWord(join([body, signature]))}`);
  const served = await (await fetch(`${collector.relay.url}/v1/survey`)).text();
  const document = utf8(served.replace(JSON.parse(served).invitation_key, toHex(publicKey)));
  assert.throws(() => vet(document, invitation, { maxEpsilon: 5, maxBytes: Infinity }), {
    reason: "link",
    message: /names no person/,
  });
});
