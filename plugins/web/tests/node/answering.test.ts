import assert from "node:assert/strict";
import { test } from "node:test";
import { GROUPS } from "../../src/groups/curves.ts";
import { respond } from "../../src/index.ts";
import { times } from "../../src/lists.ts";
import { PROTOCOLS } from "../../src/questionnaires/item.ts";
import { Collector, python } from "../support/collector.ts";
import { atStep, json } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { COLOURS, everyMethod, STAFF, STAFF_ANSWERS, unasked } from "../support/surveys.ts";

test("the Python package names the client's own groups and protocols", async () => {
  const listed = await python(["-c", "import vldp_web as w; print(*w.GROUPS, *w.PROTOCOLS)"]);
  assert.deepEqual(
    listed.trim().split(" "),
    [...GROUPS, ...PROTOCOLS].map(({ name }) => name),
  );
});

for (const { name } of GROUPS) {
  test(`${name}: the collector accepts every mechanism under both protocols`, async (t) => {
    const collector = await Collector.start(everyMethod(name));
    t.after(() => collector.stop());
    const answers = Object.fromEntries(times(6, (index) => [`q${index}`, index % 5]));
    await respond(await collector.link(), answers, { store: new MemoryStore(), maxEpsilon: 6 });
    const { questions } = await collector.results();
    assert.deepEqual(
      questions.map(({ reports }) => reports),
      [1, 1, 1, 1, 1, 1],
    );
  });
}

test("what is counted is the answer that was given", async (t) => {
  const survey = {
    categories: 1000,
    epsilon: 10,
    protocol: "coin",
    mechanism: "olh",
    buckets: 100,
  };
  const collector = await Collector.start(survey);
  t.after(() => collector.stop());
  for (const _ of times(7, String)) {
    await respond(
      await collector.link(),
      { answer: 777 },
      { store: new MemoryStore(), maxEpsilon: 10 },
    );
  }
  const { estimates } = await collector.results();
  assert((estimates[777]?.count ?? 0) > 3.5);
});

test("a questionnaire sends only the asked items, and keeps no other answer", async (t) => {
  const collector = await Collector.start({ ...STAFF, ask: 3 });
  t.after(() => collector.stop());
  const { relay } = collector;
  const [link, store] = [await collector.link(), new MemoryStore()];

  // The second pledge is refused for good, after the first item was accepted.
  relay.reset(
    atStep(0, async (_, forward) =>
      relay.bodies(0).length === 2 ? json(403, { error: "no", code: "revoked" }) : forward(),
    ),
  );
  await assert.rejects(respond(link, STAFF_ANSWERS, { store }), { reason: "revoked" });
  assert.deepEqual(store.stages(), ["accepted"]);

  relay.reset(atStep(0, async () => json(404, {})));
  await assert.rejects(respond(link, STAFF_ANSWERS, { store }), { reason: "protocol" });
  assert.deepEqual(store.stages(), ["accepted", "pledged", "chosen"]);

  // The rest is sent though the address has changed, and then the first address is named.
  relay.reset();
  store.text = store.text?.replace(relay.url, "http://localhost:1");
  await assert.rejects(respond(link, unasked, { store }), { reason: "elsewhere" });
  assert.deepEqual(store.stages(), ["accepted", "accepted", "accepted"]);
  assert.equal(relay.bodies(1).length, 2);
  assert.equal((await collector.results()).respondents, 1);
});

test("a second offer ends the answer, and erases the items that disclosed nothing", async (t) => {
  const collector = await Collector.start({ ...STAFF, ask: 3, protocol: "coin" });
  t.after(() => collector.stop());
  const { relay } = collector;
  const [link, store] = [await collector.link(), new MemoryStore()];
  relay.reset(async ({ path }, forward) => {
    if (path.endsWith("messages/1")) return json(409, { error: "lost", code: "not_on_record" });
    const reply = await forward();
    return relay.bodies(1).length ? { ...reply, body: reply.body.map((byte) => byte ^ 1) } : reply;
  });
  await assert.rejects(respond(link, STAFF_ANSWERS, { store }), { message: /changed its offer/ });
  assert.deepEqual(store.stages(), ["reported"]);
});

test("after a restore, the stored messages are replayed", async (t) => {
  const collector = await Collector.start({ ...COLOURS, protocol: "coin" });
  t.after(() => collector.stop());
  const [link, store] = [await collector.link(), new MemoryStore()];
  const [backup, db] = [
    `${collector.scratch}/backup`,
    `sqlite:///${collector.scratch}/restored.sqlite`,
  ];
  await collector.run("backup", [backup]);
  collector.relay.reset(atStep(1, async () => undefined));
  await assert.rejects(respond(link, { answer: "red" }, { store, timeout: 2 }), {
    reason: "unavailable",
  });

  await collector.kill();
  await collector.run("restore", [backup, "--db", db]);
  await collector.serve("--db", db);
  collector.relay.meddler = (_, forward) => forward();
  assert((await respond(link, unasked, { store })).resumed);
  assert.equal(collector.relay.bodies(1).length, 1);
  assert.equal((await collector.results()).accepted, 1);
});
