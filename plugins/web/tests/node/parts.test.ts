/** Survey format 3 against a real collector: scores, budgets, groups and languages. */

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { after, before, beforeEach, test } from "node:test";
import { ed25519 } from "@noble/curves/ed25519.js";
import { join, toHex, utf8 } from "../../src/bytes.ts";
import { findInvitation } from "../../src/client/invitation.ts";
import { vet } from "../../src/client/vetting.ts";
import { respond, Visit } from "../../src/index.ts";
import { at, times } from "../../src/lists.ts";
import { epsilonOf } from "../../src/mechanisms/epsilon.ts";
import { Collector } from "../support/collector.ts";
import { atStep, json } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { unasked } from "../support/surveys.ts";

const GERMAN = {
  "Staff survey": "Befragung",
  "Do you agree?": "Stimmen Sie zu?",
  "I have my tools.": "Ich habe mein Werkzeug.",
  "My load is fair.": "Meine Last ist fair.",
  "Were you ill?": "Waren Sie krank?",
  no: "nein",
  partly: "teils",
  yes: "ja",
  team: "Abteilung",
  Sales: "Vertrieb",
  Support: "Kundendienst",
};
const SURVEY = {
  title: "Staff survey",
  epsilon: 18,
  protocol: "coin",
  language: "en",
  groups: { team: ["Sales", "Support"] },
  questions: [
    {
      name: "work",
      text: "Do you agree?",
      choices: ["no", "partly", "yes"],
      rows: { tools: "I have my tools.", load: "My load is fair." },
      report: "nothing",
    },
    { name: "mood", score: ["tools", "load"], bins: [0, 3, 5] },
    { name: "ill", text: "Were you ill?", choices: ["yes", "no"], epsilon: 8 },
  ],
  translations: { de: GERMAN },
};
const ANSWERS = { tools: "yes", load: "partly", ill: "no" };
const IN_GERMAN = { tools: "ja", load: "TEILS", ill: "nein" };

let collector: Collector;
let people = 0;
const options = () => ({ store: new MemoryStore(), maxEpsilon: 18 });

before(async () => {
  collector = await Collector.start(SURVEY);
});
after(() => collector.stop());
beforeEach(() => collector.relay.reset());

/** A link for each of `teams`, each to a new person unless `id` names one. */
async function invite(teams: string[], id?: string): Promise<string[]> {
  const [list, out] = [
    `${collector.scratch}/people.csv`,
    `${collector.scratch}/links-${people}.csv`,
  ];
  const rows = teams.map((team) => `${id ?? `p${people}`},${team},${people++}`);
  writeFileSync(list, ["id,team,number", ...rows].join("\n"));
  await collector.link("--people", list, "--id", "id", "--csv", out);
  return readFileSync(out, "utf8").match(/http\S+/g) ?? [];
}

test("each answer is counted in its group, as a score and under its own budget", async () => {
  const teams = times(10, (index) => (index < 5 ? "Sales" : "Support"));
  for (const [index, link] of (await invite(teams)).entries()) {
    const answers = index < 5 ? ANSWERS : { tools: "no", load: "yes", ill: "yes" };
    await respond(link, answers, options());
  }
  const { by } = JSON.parse(await collector.run("results", ["--by", "team", "--json"]));
  type Shown = { name: string; estimates?: { share: number }[] };
  const likeliest = ({ name, estimates = [] }: Shown) => {
    const shares = estimates.map(({ share }) => share);
    return [name, shares.indexOf(Math.max(...shares))];
  };
  assert.deepEqual(
    by.map((shown: { group: object; respondents: number; questions: Shown[] }) => [
      shown.group,
      shown.respondents,
      Object.fromEntries(shown.questions.map(likeliest)),
    ]),
    [
      [{ team: "Sales" }, 5, { mood: 1, ill: 1 }],
      [{ team: "Support" }, 5, { mood: 0, ill: 0 }],
    ],
  );
});

test("a visit names the person's groups, and the limit applies to the total", async () => {
  const link = at(await invite(["Support"]), 0);
  await assert.rejects(Visit.open(link, { ...options(), maxEpsilon: 10 }), { reason: "epsilon" });
  const { groups, epsilon, questionnaire } = await Visit.open(link, options());
  assert.deepEqual(groups, [{ name: "team", label: "Support" }]);
  assert.equal(questionnaire.translate("Support", "de"), "Kundendienst");
  const each = questionnaire.prompts.map((prompt) => epsilonOf(questionnaire.ratioOf(prompt)));
  assert.deepEqual([epsilon, ...each].map(Math.round), [18, 10, 10, 8]);
});

test("the language changes nothing that is stored, sent or fetched", async () => {
  const links = await invite(["Sales", "Sales"]);
  const seen = [];
  for (const [index, language] of [undefined, "de"].entries()) {
    const { store } = options();
    const visit = await Visit.open(at(links, index), { ...options(), store });
    await assert.rejects(visit.answer(language ? ANSWERS : IN_GERMAN, { language }), {
      reason: "input",
    });
    await assert.rejects(visit.answer(ANSWERS, { language: "fr" }), { message: /en, de/ });
    await visit.answer(language ? IN_GERMAN : ANSWERS, { language });
    const stored = store.entries().flatMap(({ items }) => items);
    await visit.send();
    const requests = collector.relay.requests.map(({ path, body, headers }) => [
      path,
      body.length,
      { ...headers, authorization: "" },
    ]);
    seen.push({ stored, requests });
    collector.relay.reset();
  }
  assert.deepEqual(seen[0], seen[1]);
});

test("a corrected link finishes the answer that the first began", async () => {
  const [first, corrected] = [await invite(["Sales"], "moved"), await invite(["Support"], "moved")];
  const given = options();
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(respond(at(first, 0), ANSWERS, given), { reason: "protocol" });
  collector.relay.meddler = (_, forward) => forward();
  assert((await respond(at(corrected, 0), unasked, given)).resumed);
  assert.equal(collector.relay.bodies(1).length, 2);
  await assert.rejects(respond(at(corrected, 0), unasked, options()), { reason: "used" });
});

test("a well-signed invitation is refused unless it fits the survey's format and groups", async () => {
  const { secretKey, publicKey } = ed25519.keygen();
  const served = await (await fetch(`${collector.relay.url}/v1/survey`)).json();
  const document = utf8(JSON.stringify({ ...served, invitation_key: toHex(publicKey) }));
  const { digest } = findInvitation(at(await invite(["Sales"]), 0));
  function open(format: number, segment: number[]) {
    const front = Uint8Array.from(format === 1 ? [] : [segment.length, 0, 0]);
    const labels = Uint8Array.from(segment.flatMap((label) => [0, label]));
    const body = join([front, digest, new Uint8Array(24 - front.length), labels]);
    const signature = ed25519.sign(join([utf8(`vldp/${format}/invitation`), body]), secretKey);
    const token = `vldp${format}_${Buffer.from(join([body, signature])).toString("base64url")}`;
    return vet(document, findInvitation(token), { maxEpsilon: 18, maxBytes: Infinity });
  }
  open(2, [1]);
  for (const segment of [[], [2], [0, 0]]) assert.throws(() => open(2, segment), /does not fit/);
  assert.throws(() => open(1, []), /does not fit/);
});
