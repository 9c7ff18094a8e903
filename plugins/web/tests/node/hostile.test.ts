import assert from "node:assert/strict";
import { after, before, beforeEach, test } from "node:test";
import { respond } from "../../src/index.ts";
import { Collector } from "../support/collector.ts";
import { atStep, honest, json, type Meddler, Relay } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { COLOURS, unasked } from "../support/surveys.ts";

let collector: Collector;
let relay: Relay;
let link: string;
let store: MemoryStore;
const answer = (options = {}) => respond(link, { answer: "red" }, { store, ...options });
const shownInvitation = () => relay.requests.some(({ headers }) => headers.authorization);

before(async () => {
  collector = await Collector.start({ ...COLOURS, protocol: "coin" });
  relay = collector.relay;
});
after(() => collector.stop());
beforeEach(async () => {
  relay.reset();
  [link, store] = [await collector.link(), new MemoryStore()];
});

function editing(from: RegExp, to: string): Meddler {
  return async (_, forward) => {
    const reply = await forward();
    return { ...reply, body: Buffer.from(reply.body.toString().replace(from, to)) };
  };
}

test("the invitation is not shown unless the survey passes every check", async () => {
  const otherKey = "58".padEnd(64, "6");
  const cases: [Meddler, string, object?][] = [
    [editing(/red/, "rod"), "survey"],
    [editing(/"low": ?\d+/, '"low":1'), "survey"],
    [editing(/^.*$/s, "<html>"), "survey"],
    [editing(/[0-9a-f]{64}/, otherKey), "link"],
    [editing(/coin/, "paper"), "unsupported"],
    [editing(/"format": ?1/, '"format":4'), "unsupported"],
    [honest, "epsilon", { maxEpsilon: 0.9 }],
    [honest, "budget", { budget: 0.9 }],
    [honest, "size", { maxBytes: 400 }],
    [editing(/("low": ?\d+)/, "$1.0"), "survey"],
    [honest, "input", { maxEpsilon: Number.NaN }],
  ];
  for (const [meddler, reason, options] of cases) {
    relay.reset(meddler);
    await assert.rejects(answer(options), { reason });
    assert(!shownInvitation(), reason);
  }
  await assert.rejects(respond(link, { answer: "mauve" }, { store }), { reason: "input" });
  assert(!shownInvitation());
});

test("a redirect is not followed, and does not cost the answer", async (t) => {
  const other = await Relay.start();
  t.after(() => other.stop());
  relay.reset(atStep(0, async () => json(307, { error: "moved" }, { location: `${other.url}/` })));
  await assert.rejects(answer(), { reason: "protocol", message: /redirect/ });
  assert.deepEqual([other.requests, store.stages()], [[], ["pledged"]]);
});

test("an offer that is too long or damaged gets no report", async () => {
  for (const size of [11, 2 ** 20]) {
    relay.reset(atStep(0, async () => ({ status: 200, headers: {}, body: new Uint8Array(size) })));
    await assert.rejects(answer(), {
      reason: "protocol",
      message: size > 11 ? /longer/ : /damaged/,
    });
    assert.deepEqual(relay.bodies(1), []);
  }
});

test("a refused report is sent again, and never made again", async () => {
  const refusals = [
    json(409, { error: "lost", code: "not_on_record" }),
    json(409, { error: "used" }),
    json(403, { error: "gone", code: "revoked" }),
    json(400, { error: "\x1b[2J", code: "malformed" }),
    json(200, {}),
  ];
  for (const refusal of refusals) {
    relay.meddler = atStep(1, async () => refusal);
    await assert.rejects(answer(), { name: "VldpError", message: /^[ -\uffff]*$/ });
    assert.deepEqual(store.stages(), ["reported"]);
  }
  relay.meddler = honest;
  await answer();
  assert.deepEqual([relay.bodies(0).length, relay.bodies(1).length], [1, 1]);
});

test("a pledge that is refused for good leaves no value and costs no ε", async () => {
  relay.reset(atStep(0, async () => json(403, { error: "late", code: "expired" })));
  await assert.rejects(answer(), { reason: "expired" });
  assert.deepEqual(store.entries(), []);

  relay.meddler = honest;
  await answer({ budget: 1 });
  assert.equal(relay.bodies(0).length, 2);
});

test("nobody is asked for an answer that the collector would not take", async () => {
  const refusal = json(401, { error: "unknown", code: "invitation" });
  relay.reset(async ({ headers }, forward) => (headers.authorization ? refusal : forward()));
  await assert.rejects(respond(link, unasked, { store }), { reason: "refused" });
});

test("a proxy's own refusal is not the collector's", async () => {
  relay.reset(
    atStep(0, async () => ({ status: 403, headers: {}, body: Buffer.from("Forbidden") })),
  );
  await assert.rejects(answer(), { reason: "protocol" });
  assert.deepEqual(store.stages(), ["pledged"]);
});

test("a busy collector is tried again, unless it asks for too long", async () => {
  const busy = (after: string) => json(503, { error: "busy" }, { "retry-after": after });
  for (const after of ["3600", new Date(Date.now() + 3_600_000).toUTCString()]) {
    relay.reset(async () => busy(after));
    await assert.rejects(answer(), { reason: "unavailable" });
    assert.equal(relay.requests.length, 1);
  }
  relay.reset(async (_, forward) => (relay.requests.length % 2 ? json(522, {}) : forward()));
  assert(!(await answer()).resumed);
});

test("a collector that never replies is given up on", async () => {
  relay.reset(() => new Promise(() => {}));
  await assert.rejects(answer({ timeout: 0.5 }), { reason: "unavailable" });
});

test("a collector without the invitation's route is answered all the same", async () => {
  relay.reset(async ({ path }, forward) => (path === "/v1/invitation" ? json(404, {}) : forward()));
  await answer();
  assert(relay.requests.some(({ path }) => path === "/v1/messages/1"));
});

test("a second offer for one pledge gets no second report", async () => {
  relay.reset(async ({ method, path }, forward) => {
    if (path.endsWith("/1")) return json(409, { error: "lost", code: "not_on_record" });
    const reply = await forward();
    const replayed = method === "POST" && relay.bodies(1).length;
    return replayed ? { ...reply, body: reply.body.map((byte) => byte ^ 1) } : reply;
  });
  await assert.rejects(answer(), { reason: "protocol", message: /changed its offer/ });
  assert.equal(relay.requests.filter(({ path }) => path.endsWith("/1")).length, 1);
});
