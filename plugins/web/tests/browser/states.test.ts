import assert from "node:assert/strict";
import { after, before, beforeEach, type TestContext, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser } from "playwright-core";
import { respond } from "../../src/index.ts";
import { times } from "../../src/lists.ts";
import { launch, PLAIN_HOST } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { atStep, json } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { COLOURS, frozen } from "../support/surveys.ts";
import { newPhone, Tab } from "../support/tab.ts";

let browser: Browser;
let collector: Collector;
let link: string;

before(async () => {
  collector = await Collector.start(COLOURS);
  browser = await launch();
});
after(() => Promise.all([browser?.close(), collector.stop()]));
beforeEach(async () => {
  collector.relay.reset();
  link = await collector.link();
});

async function shows(t: TestContext, state: string, address = link): Promise<void> {
  await (await Tab.open(await newPhone(browser, t), address, state)).inspect(state);
}

test("begun on another device, and then used", async (t) => {
  const store = new MemoryStore();
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await assert.rejects(respond(link, { answer: "red" }, { store }));
  collector.relay.reset();
  await shows(t, "begun");
  await respond(link, { answer: "red" }, { store });
  await shows(t, "used");
});

test("expired, by the collector's clock alone", async (t) => {
  const brief = await collector.link("--expires-in", "1s");
  await sleep(2100);
  await shows(t, "expired", brief);
  const phone = await newPhone(browser, t);
  await phone.clock.setSystemTime(new Date("2099-01-01"));
  await Tab.open(phone, await collector.link("--expires-in", "1h"));
});

test("revoked while the form is open, which leaves no answer behind", async (t) => {
  const tab = await Tab.open(await newPhone(browser, t), link);
  await collector.run("revoke", [], link);
  await tab.choose("red");
  await tab.press("revoked");
  assert.deepEqual(await tab.ledger(), []);
  await shows(t, "revoked");
});

test("offline, until the connection is back", async (t) => {
  const phone = await newPhone(browser, t);
  const tab = await Tab.open(phone, link);
  await tab.inspect("form-single");
  await tab.choose("red");
  await phone.setOffline(true);
  await tab.press("offline");
  assert.match(await tab.text(), /saved on this device/);
  await tab.inspect("offline");
  await phone.setOffline(false);
  await tab.page.getByText("Thank you").waitFor();
});

test("waiting for the survey", async (t) => {
  collector.relay.reset(({ path }, forward) => (path === "/" ? forward() : new Promise(() => {})));
  await shows(t, "opening");
});

test("without the browser's randomness, nothing is sent", async (t) => {
  const tab = await Tab.open(await newPhone(browser, t), link);
  // It works until the answer is stored, since the store needs it too.
  await tab.page.evaluate(`Object.defineProperty(crypto, "getRandomValues", {
    configurable: true,
    get: () => document.querySelector("form") && Crypto.prototype.getRandomValues,
  }); 0`);
  await tab.choose("red");
  await tab.press("failed");
  assert.deepEqual(collector.relay.bodies(0), []);
  await tab.page.evaluate("delete crypto.getRandomValues");
  await tab.inspect("failed");
  await tab.press("done", "Try again");
});

test("a link that is cut short, or not private", async (t) => {
  await shows(t, "link", link.slice(0, -9));
  await shows(t, "insecure", link.replace("127.0.0.1", PLAIN_HOST));
  assert(collector.relay.requests.every(({ path }) => !path.startsWith("/v1/")));
});

test("a link that a mail program has mangled", async (t) => {
  const phone = await newPhone(browser, t);
  const split = `${link.slice(0, -40)} ${link.slice(-40)}`;
  for (const mangled of [`${link}).`, `${link}?utm_source=mail`, split.replace("_", "%5F")]) {
    await Tab.open(phone, mangled);
  }
  const page = await phone.newPage();
  await page.goto(link.replace("#", "%23"));
  await page.getByRole("link").click();
  await page.getByText("Send my answers").waitFor();
});

test("a survey that would take too much data", async (t) => {
  const questions = times(12, (index) => ({ name: `q${index}`, choices: 250 }));
  const items = questions.map(() => ({ width: 250, hot: 51, cold: 49 }));
  const other = await Collector.start(frozen({ epsilon: 0.7, ask: 12 }, questions, items));
  t.after(() => other.stop());
  await shows(t, "size", await other.link());
});

test("a protocol that the page lacks", async (t) => {
  const other = await Collector.start({ ...COLOURS, protocol: "paper" });
  t.after(() => other.stop());
  await shows(t, "unsupported", await other.link());
});

test("a survey that has changed, and an answer that went elsewhere", async (t) => {
  const tab = await Tab.open(await newPhone(browser, t), link);
  collector.relay.reset(atStep(1, async () => json(404, {})));
  await tab.choose("red");
  await tab.press("refused");
  const [entry] = await tab.ledger();
  const edits = { changed: { digest: "00" }, elsewhere: { url: "https://copy.example" } };
  for (const [state, edit] of Object.entries(edits)) {
    const text = JSON.stringify({ format: 1, entries: [{ ...entry, ...edit }] });
    await tab.onLedger("clear()");
    await tab.onLedger(`put(new Blob([${JSON.stringify(text)}]), 0)`);
    await tab.onLedger(`put({ revision: 0, count: 1 }, "text")`);
    await tab.page.reload();
    await tab.reaches(state);
    await tab.inspect(state);
  }
  assert.match(await tab.text(), /with a link to copy\.example/);
});

test("closed", async (t) => {
  await collector.run("close");
  await shows(t, "closed");
});
