import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import type { Browser } from "playwright-core";
import { Visit } from "../../src/index.ts";
import { at } from "../../src/lists.ts";
import { oddsOf } from "../../src/page/odds.ts";
import { launch } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { atStep } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";
import { WEEKLY, week } from "../support/surveys.ts";
import { newPhone, Tab } from "../support/tab.ts";

let browser: Browser;
let collector: Collector;

before(async () => {
  collector = await Collector.start({
    title: "How was this week?",
    epsilon: 1.4,
    waves: { ...WEEKLY, count: 2, each: 2 },
    questions: [{ name: "trouble", text: "What went wrong most often?", free_text: 16 }],
  });
  browser = await launch();
});
after(() => Promise.all([browser?.close(), collector.stop()]));

test("one link waits for each wave, takes it once in any tab, and then rests", async (t) => {
  const [link, phone] = [await collector.link(), await newPhone(browser, t)];
  const waiting = await Tab.open(phone, link, "waiting");
  assert.match(await waiting.text(), /next round opens on .*January [67], 2030/);
  await waiting.inspect("waves-waiting");

  collector.setClock(week(0));
  const [tab, late] = [await Tab.open(phone, link), await Tab.open(phone, link)];
  const { questionnaire } = await Visit.open(link, { store: new MemoryStore() });
  const [high, low] = at(questionnaire.items, 0).table.ratio;
  const both = Math.round(100 * oddsOf([high * high, low * low]).right);
  assert.match(await tab.text(), new RegExp(`Round 1 of 2.*true answer ${both}%.*all your rounds`));
  await tab.page.getByRole("textbox").fill("first");
  await tab.press("done");
  assert.match(await tab.text(), /next round opens on .*January 1[34], 2030/);
  await tab.inspect("waves-done");
  await Tab.open(phone, link, "answered");

  collector.setClock(week(1));
  const second = await Tab.open(phone, link);
  assert.match(await second.text(), /Round 2 of 2/);
  await second.page.getByRole("textbox").fill("second");
  await second.press("done");
  assert.match(await second.text(), /no more rounds/);
  await late.page.getByRole("textbox").fill("again");
  await late.press("wave");
  await late.inspect("waves-late");
  collector.setClock(week(2));
  await late.press("finished", "Try again");
  await late.inspect("waves-finished");
  assert.equal(collector.relay.bodies(1).length, 2);
});

test("a text is shown as it will be used, and kept from the browser's helpers", async (t) => {
  collector.setClock(week(0));
  const link = await collector.link();
  const tab = await Tab.open(await newPhone(browser, t), link);
  const box = tab.page.getByLabel("What went wrong most often?");
  await box.fill("  ");
  await tab.page.locator("[type=submit]").click();
  assert.match(await tab.text(), /can appear in the results.*Write an answer/);
  await box.fill("  <b>OUT  of Me\u0301mory</b> again");
  const counted = tab.page.locator(".counted > bdi");
  assert.equal(await counted.textContent(), "<b>out of mémor");
  assert.equal(await counted.getAttribute("translate"), "no");
  assert.equal(await box.getAttribute("autocomplete"), "off");
  assert.equal(await box.getAttribute("spellcheck"), "false");
  await box.fill("Out of  MEMORY when I save a file");
  await tab.inspect("form-text");

  const { questionnaire } = await Visit.open(link, { store: new MemoryStore() });
  const cells = questionnaire.encode({ trouble: (await counted.textContent()) ?? "" });
  const stored: unknown[] = [];
  collector.relay.reset(
    atStep(0, async (_, forward) => {
      const { item, state } = at(at(await tab.ledger(), 0).items, 0);
      stored.push("value" in state && state.value, at(cells, item));
      return forward();
    }),
  );
  await tab.press("done");
  assert.deepEqual([stored.length, stored[0]], [2, stored[1]]);
});
