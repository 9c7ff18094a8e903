import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, beforeEach, test } from "node:test";
import { parseLink } from "../../src/client/link.ts";
import { respond, Visit } from "../../src/index.ts";
import { at, times } from "../../src/lists.ts";
import { Collector } from "../support/collector.ts";
import { atStep, honest, json, type Meddler } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { unasked, WEEKLY, week } from "../support/surveys.ts";

const SURVEY = {
  epsilon: 1.5,
  ask: "all",
  protocol: "coin",
  waves: WEEKLY,
  groups: { platform: ["linux", "mac"] },
  questions: [
    { name: "theme", choices: ["light", "dark"] },
    { name: "crashed", choices: ["no", "yes"], epsilon: 0.5 },
  ],
};
const ANSWERS = { theme: "dark", crashed: "no" };

let collector: Collector;
let store: MemoryStore;
/** Links that nobody has had yet, and the waves of each. */
let spare: { link: string; waves: number[] }[];

before(async () => {
  collector = await Collector.start(SURVEY);
  const people = join(collector.scratch, "people.csv");
  const links = join(collector.scratch, "links.csv");
  writeFileSync(people, `id,platform\n${times(400, (id) => `p${id},mac\n`).join("")}`);
  await collector.link("--people", people, "--id", "id", "--csv", links);
  const all = readFileSync(links, "utf8").match(/http[^,"\s]+/g) ?? [];
  const { questionnaire } = await Visit.open(at(all, 0), { store: new MemoryStore() });
  const wavesOf = (link: string) => questionnaire.wavesOf(parseLink(link).invitation.participant);
  spare = all.map((link) => ({ link, waves: wavesOf(link) }));
});
after(() => collector.stop());
beforeEach(() => {
  collector.relay.reset();
  store = new MemoryStore();
});

/** A new link that is asked in all of `some` waves. */
function linkIn(...some: number[]): string {
  const index = spare.findIndex(({ waves }) => some.every((wave) => waves.includes(wave)));
  return at(spare.splice(index, 1), 0).link;
}

function during(wave: number, link: string, answers: Parameters<typeof respond>[1], options = {}) {
  collector.setClock(week(wave));
  return respond(link, answers, { store, ...options });
}

/** The numbers of the items in the ledger. Each wave has two. */
const held = () => store.entries().flatMap(({ items }) => items.map(({ item }) => item));
const shownInvitation = () => collector.relay.requests.some(({ headers }) => headers.authorization);
const stalling = atStep(0, async () => json(404, {}));

/** Says that every invitation is open. */
function luring(meddler = honest): Meddler {
  return async (request, forward) =>
    request.path === "/v1/invitation" ? json(200, { state: "open" }) : meddler(request, forward);
}

test("an app that reports at every start is counted once in each of its waves", async () => {
  const link = linkIn(0, 2, 3);
  const seen = [];
  for (const wave of [-1, 0, 0, 1, 2, 3, 4, 6]) {
    collector.relay.reset();
    let isAsked = false;
    const receipt = await during(wave, link, () => {
      isAsked = true;
      return ANSWERS;
    });
    assert.deepEqual([isAsked, shownInvitation()], [receipt.accepted, receipt.accepted]);
    const waves = Math.round((3 * receipt.totalEpsilon) / receipt.epsilon);
    seen.push([receipt.accepted, receipt.wave, receipt.next?.toISOString().slice(5, 10), waves]);
  }
  assert.deepEqual(seen, [
    [false, null, "01-07", 0],
    [true, 1, "01-21", 1],
    [false, null, "01-21", 1],
    [false, null, "01-21", 1],
    [true, 3, "01-28", 2],
    [true, 4, undefined, 3],
    [false, null, undefined, 3],
    [false, null, undefined, 3],
  ]);
  assert.deepEqual(held(), [0, 1, 4, 5, 6, 7]);
  assert.deepEqual((await Visit.open(link, { store })).groups, [
    { name: "platform", label: "mac" },
  ]);
  const metrics = await collector.metrics();
  assert.match(metrics, /vldp_reports\{outcome="accepted"\} 6\b/);
});

test("the limit is for all a respondent's waves, and comes before all else", async () => {
  for (const wave of [-1, 0]) {
    await assert.rejects(during(wave, linkIn(0), unasked, { maxEpsilon: 3 }), {
      reason: "epsilon",
    });
  }
  assert(!shownInvitation() && store.text === undefined);
});

test("a budget counts the waves so far", async () => {
  const link = linkIn(0, 1, 2);
  await during(0, link, ANSWERS, { budget: 3 });
  collector.setClock(week(1));
  const [first, second] = [
    await Visit.open(link, { store, budget: 3 }),
    await Visit.open(link, { store, budget: 2 }),
  ];
  await assert.rejects(second.answer(ANSWERS), { reason: "budget" });
  await first.answer(ANSWERS);
  await first.send();
  await assert.rejects(during(2, link, unasked, { budget: 3 }), { reason: "budget" });
});

test("a time that is missing or absurd is refused", async () => {
  for (const now of [undefined, -1, 1.5, 2 ** 41, "0", null]) {
    collector.relay.reset(async (_, forward) =>
      json(200, { ...JSON.parse(`${(await forward()).body}`), now }),
    );
    await assert.rejects(during(0, linkIn(), unasked), { reason: "survey" });
  }
});

test("no clock or spare invitation gets more than one participant's waves", async () => {
  const [link, ...others] = [linkIn(1, 3, 4), linkIn(0, 2, 5), linkIn(1, 3, 4)];
  collector.relay.reset(luring());
  for (const wave of [1, 1, 0, 2, 3, 1, 4, 3, 5, 10, 1, 4]) {
    await during(wave, link, ANSWERS);
    for (const other of others) {
      await assert.rejects(during(wave, other, unasked), { reason: "second" });
    }
  }
  assert.deepEqual(held(), [2, 3, 6, 7, 8, 9]);
  assert.equal(collector.relay.requests.filter(({ method }) => method === "POST").length, 12);
});

test("a clock that goes back gets nothing, even from a form that was open", async () => {
  const link = linkIn(1, 3, 4);
  collector.relay.reset(luring());
  const visits = [];
  for (const wave of [1, 2]) {
    collector.setClock(week(wave));
    visits.push(await Visit.open(link, { store }));
  }
  await during(3, link, ANSWERS);
  for (const visit of visits) await assert.rejects(visit.answer(ANSWERS), { reason: "wave" });
  const { accepted, next } = await during(1, link, unasked);
  assert.deepEqual([accepted, next, held()], [false, new Date(1000 * week(4)), [6, 7]]);
});

test("stalled pledges cannot be saved up, with one invitation or several", async () => {
  const link = linkIn(0, 1, 3);
  collector.relay.reset(luring(stalling));
  await assert.rejects(during(0, link, ANSWERS), { reason: "protocol" });
  assert.deepEqual(held(), [0, 1]);
  collector.setClock(week(1));
  await (await Visit.open(link, { store })).answer(ANSWERS);
  assert.deepEqual(held(), [2, 3]);
  await assert.rejects(during(2, linkIn(2), ANSWERS), { reason: "protocol" });
  assert.deepEqual(held(), [4, 5]);
});

test("a tab whose offer is held back until a later wave is stored sends no report", async () => {
  const link = linkIn(0, 2);
  let isFirst = true;
  collector.relay.reset(
    atStep(0, async (_, forward) => {
      const offer = await forward();
      if (!isFirst) return offer;
      isFirst = false;
      await during(2, link, ANSWERS);
      return offer;
    }),
  );
  await assert.rejects(during(0, link, ANSWERS), { reason: "storage" });
  assert.deepEqual([held(), collector.relay.bodies(1).length], [[4, 5], 2]);
});

test("tabs that answer one wave at once send one report for each item", async () => {
  const link = linkIn(2);
  const answers = ["light", "dark", "light"].map((theme) => ({ ...ANSWERS, theme }));
  await Promise.all(answers.map((each) => during(2, link, each)));
  assert.deepEqual([collector.relay.bodies(0).length, collector.relay.bodies(1).length], [2, 2]);
});

test("a wave that was cut short is finished in the next, with the same bytes", async () => {
  const link = linkIn(0, 3, 4);
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(during(0, link, ANSWERS), { reason: "protocol" });
  collector.relay.meddler = honest;
  const { accepted, wave, resumed } = await during(1, link, unasked);
  assert.deepEqual([accepted, wave, resumed, collector.relay.bodies(1).length], [true, 1, true, 2]);
});

test("after that, only what it disclosed is kept and charged", async () => {
  const link = linkIn(0, 3, 4);
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(during(0, link, ANSWERS), { reason: "protocol" });
  collector.relay.reset();
  const { accepted, totalEpsilon } = await during(2, link, unasked);
  assert.deepEqual([accepted, store.stages(), shownInvitation()], [false, ["reported"], false]);
  assert.equal(totalEpsilon, store.entries()[0]?.items[0]?.epsilon);
});

test("a wave that can no longer begin does not hold up the next", async () => {
  const link = linkIn(0, 1);
  collector.relay.reset(stalling);
  await assert.rejects(during(0, link, ANSWERS), { reason: "protocol" });
  collector.relay.reset();
  assert.equal((await during(1, link, ANSWERS)).wave, 2);
  assert.deepEqual(held(), [2, 3]);
});

function answeredAt(url: string): void {
  const entries = store.entries().map((entry) => ({ ...entry, url }));
  store.text = JSON.stringify({ format: 1, entries });
}

test("a later wave goes on at another port or path of the same host, and at no other host", async () => {
  const link = linkIn(0, 1);
  await during(0, link, ANSWERS);
  answeredAt("https://copy.example");
  await assert.rejects(during(1, link, unasked), { reason: "elsewhere" });
  answeredAt("http://localhost:1/moved");
  assert.equal((await during(0, link, unasked)).accepted, false);
  assert.equal((await during(1, link, ANSWERS)).wave, 2);
  assert.deepEqual([store.entries().length, held()], [1, [0, 1, 2, 3]]);
});

/** Has the first of a wave's two items accepted at another path, and the second not. */
async function beginAtAnotherPath(link: string): Promise<void> {
  collector.relay.reset(async (request, forward) =>
    request.path.startsWith("/v1/items/1/") ? json(404, {}) : forward(),
  );
  await assert.rejects(during(0, link, ANSWERS), { reason: "protocol" });
  collector.relay.reset();
  answeredAt("http://localhost:1/copy");
}

test("a wave that was begun at another path counts only if this collector has all of it", async () => {
  const [moved, copied] = [linkIn(0), linkIn(0)];
  await beginAtAnotherPath(moved);
  assert.equal((await during(0, moved, unasked)).wave, 1);

  store = new MemoryStore();
  await beginAtAnotherPath(copied);
  collector.relay.reset(async ({ path }, forward) =>
    path === "/v1/invitation" ? json(200, { state: "begun" }) : forward(),
  );
  await assert.rejects(during(0, copied, unasked), { reason: "elsewhere", message: /1\/copy/ });
});

test("a past wave that was begun at another path is delivered, but not called accepted", async () => {
  const link = linkIn(0);
  await beginAtAnotherPath(link);
  collector.setClock(week(1));
  assert.equal(await (await Visit.open(link, { store })).catchUp(), null);
  assert.deepEqual(store.stages(), ["accepted", "accepted"]);
});

test("a wave that ends while its form is open costs nothing", async () => {
  const slowly = () => {
    collector.setClock(week(1));
    return ANSWERS;
  };
  await assert.rejects(during(0, linkIn(0), slowly), { reason: "wave" });
  assert.deepEqual(store.entries(), []);
});

test("an offer or a receipt of one wave is no use in another", async () => {
  for (const step of [0, 1]) {
    store = new MemoryStore();
    const link = linkIn(0, 1);
    let first: ReturnType<Meddler> | undefined;
    collector.relay.reset(
      atStep(step, (request, forward) => {
        if (request.path.includes("/items/0/")) first = forward();
        return /items\/[02]\//.test(request.path) && first ? first : forward();
      }),
    );
    await during(0, link, ANSWERS);
    for (const _ of times(2, Number)) await assert.rejects(during(1, link, ANSWERS));
    const reports = collector.relay.requests.filter(({ path }) => path.endsWith("/2/messages/1"));
    assert(new Set(reports.map(({ body }) => body.toString("hex"))).size <= 1);
    assert.notEqual(store.stages()[2], "accepted");
  }
});

test("nothing is due if the collector says that it is waiting or closed", async () => {
  const link = linkIn(0, 1);
  for (const [state, next] of [
    ["waiting", new Date(1000 * week(1))],
    ["closed", null],
  ]) {
    collector.relay.reset(async ({ path }, forward) =>
      path === "/v1/invitation" ? json(200, { state }) : forward(),
    );
    const receipt = await during(0, link, unasked);
    assert.deepEqual([receipt.accepted, receipt.next], [false, next]);
  }
});

test("a wave that another device began is not asked here", async () => {
  const link = linkIn(0, 1);
  await during(0, link, ANSWERS);
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(during(1, link, ANSWERS, { store: new MemoryStore() }));
  await assert.rejects(during(1, link, unasked), { reason: "begun" });
});
