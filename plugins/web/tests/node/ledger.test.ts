import assert from "node:assert/strict";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { after, before, beforeEach, test } from "node:test";
import { times } from "../../src/lists.ts";
import { fileStore, respond, Visit } from "../../src/node.ts";
import { Collector } from "../support/collector.ts";
import { atStep, honest, json, type Relay } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { COLOURS, unasked } from "../support/surveys.ts";

let collector: Collector;
let relay: Relay;
let link: string;
let store: MemoryStore;
const RED = { answer: "red" };
const NOT_FOUND = async () => json(404, {});

before(async () => {
  collector = await Collector.start(COLOURS);
  relay = collector.relay;
});
after(() => collector.stop());
beforeEach(async () => {
  relay.reset();
  [link, store] = [await collector.link(), new MemoryStore()];
});

/** Make the ledger's one answer look as if it had gone to another survey or collector. */
function relabel(changes: object): void {
  const entries = store.entries().map((entry) => ({ ...entry, ...changes }));
  store.text = JSON.stringify({ format: 1, entries });
}

test("an accepted answer leaves no secret, and is not sent again", async () => {
  const receipt = await respond(link, RED, { store });
  assert.deepEqual([receipt.url, receipt.resumed], [relay.url, false]);
  assert.doesNotMatch(store.text ?? "", /value|blinding|rotations|report/);
  relay.reset();
  assert((await respond(link, unasked, { store })).resumed);
  assert.deepEqual(
    relay.requests.map(({ path }) => path),
    ["/v1/survey"],
  );
});

test("no message is sent before it is stored", async () => {
  for (const [step, stage] of ["pledged", "reported"].entries()) {
    store.failAt = new RegExp(stage);
    await assert.rejects(respond(link, RED, { store }), { reason: "storage" });
    assert.deepEqual(relay.bodies(step), []);
  }
});

test("answers made at once send one pledge and one report", async () => {
  const shared = fileStore(`${collector.scratch}/shared/ledger.json`);
  const receipts = await Promise.all(
    COLOURS.categories.map((answer) => respond(link, { answer }, { store: shared })),
  );
  assert.equal(receipts.filter(({ resumed }) => !resumed).length, 1);
  assert.deepEqual(
    times(2, (step) => relay.bodies(step).length),
    [1, 1],
  );
});

test("a ledger that is cleared in mid-exchange stops the answer", async () => {
  relay.reset(
    atStep(0, (_, forward) => {
      store.text = undefined;
      return forward();
    }),
  );
  await assert.rejects(respond(link, RED, { store }), { reason: "storage" });
  assert.deepEqual(relay.bodies(1), []);
});

test("a ledger file is private, and stops everything if it is damaged or locked", async () => {
  const path = `${collector.scratch}/ledger.json`;
  const options = { store: fileStore(path, 0.1) };
  await (await Visit.open(link, options)).answer(RED);
  assert.equal(statSync(path).mode & 0o077, 0);
  const sound = readFileSync(path, "utf8");
  const edits = [/"value":0/, /"format":1/, /"digest":"./].map((part) =>
    sound.replace(part, '"x":0'),
  );
  for (const damaged of ["", sound.slice(0, -1), ...edits]) {
    writeFileSync(path, damaged);
    await assert.rejects(respond(link, RED, options), {
      reason: "storage",
      message: /^(?!.*value)/,
    });
    assert.equal(readFileSync(path, "utf8"), damaged);
  }
  writeFileSync(path, sound);
  mkdirSync(`${path}.lock`);
  await assert.rejects(respond(link, RED, options), { reason: "storage", message: /remove/ });
  assert.deepEqual(relay.bodies(0), []);
});

test("a second invitation needs a second person, once anything is disclosed", async () => {
  const second = await collector.link();
  const early = await Visit.open(second, { store });
  relay.reset(atStep(1, NOT_FOUND));
  await assert.rejects(respond(link, RED, { store }), { reason: "protocol" });
  relay.reset();
  await assert.rejects(respond(second, unasked, { store }), { reason: "second" });
  await assert.rejects(early.answer(RED), { reason: "second" });
  await respond(second, RED, { store, anotherPerson: true });
  await respond(link, unasked, { store });
  assert.deepEqual(store.stages(), ["accepted", "accepted"]);
});

test("a new invitation replaces an answer that disclosed nothing", async () => {
  relay.reset(atStep(0, NOT_FOUND));
  await assert.rejects(respond(link, RED, { store }), { reason: "protocol" });
  relay.reset();
  const second = await collector.link();
  await assert.rejects(respond(second, RED, { store, budget: 1, anotherPerson: true }), {
    reason: "budget",
  });
  await respond(second, RED, { store, budget: 1 });
  assert.deepEqual(store.stages(), ["accepted"]);
});

test("a survey that keeps its id and changes gets no new answer", async () => {
  await respond(link, RED, { store });
  const options = { store, anotherPerson: true };
  for (const same of [{ url: "https://other.example" }, { url: relay.url, key: "00" }]) {
    relabel({ digest: "00", ...same });
    await assert.rejects(respond(await collector.link(), RED, options), { reason: "changed" });
  }
});

test("another collector's survey with the same id is no obstacle", async () => {
  await respond(link, RED, { store });
  relabel({ digest: "00", key: "00", url: "https://other.example" });
  const receipt = await respond(await collector.link(), RED, { store, budget: 1 });
  assert.equal(receipt.totalEpsilon, receipt.epsilon);
});

test("the budget covers every survey of a host, and is checked as the answer is stored", async () => {
  const visit = await Visit.open(await collector.link(), { store, budget: 1.5 });
  await respond(link, RED, { store });
  relabel({ id: "earlier", url: "http://localhost:1/earlier" });
  await assert.rejects(visit.answer(RED), { reason: "budget" });
  const receipt = await respond(await collector.link(), RED, { store, budget: 2 });
  assert.equal(receipt.totalEpsilon, 2 * receipt.epsilon);
});

test("an unfinished answer goes on at the same host, and at no other", async () => {
  relay.reset(atStep(1, NOT_FOUND));
  await assert.rejects(respond(link, RED, { store }), { reason: "protocol" });
  relay.meddler = honest;
  relabel({ url: "https://copy.example" });
  await assert.rejects(respond(link, unasked, { store }), { reason: "elsewhere" });
  relabel({ url: "http://localhost:1/moved" });
  assert.equal((await respond(link, unasked, { store })).url, relay.url);
  assert.equal(relay.bodies(1).length, 1);
});

test("an answer accepted at another address is not called counted here", async () => {
  await respond(link, RED, { store });
  relabel({ url: "http://localhost:1/copy" });
  await assert.rejects(respond(link, RED, { store }), { reason: "elsewhere", message: /1\/copy/ });
});

test("a rehearsal touches neither the ledger nor the collector, and an answer ends it", async (t) => {
  const visit = await Visit.open(link, { store });
  const draws = t.mock.method(crypto, "getRandomValues");
  relay.reset();
  await visit.rehearse();
  assert(draws.mock.callCount() > 0);
  assert.deepEqual([store.text, relay.requests], [undefined, []]);

  await visit.answer(RED);
  draws.mock.resetCalls();
  await visit.rehearse();
  assert.equal(draws.mock.callCount(), 0);
  await visit.send();
});
