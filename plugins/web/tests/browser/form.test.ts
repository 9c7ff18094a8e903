import assert from "node:assert/strict";
import { after, before, type TestContext, test } from "node:test";
import type { Browser } from "playwright-core";
import { times } from "../../src/lists.ts";
import { launch } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { atStep } from "../support/relay.ts";
import { frozen, STAFF } from "../support/surveys.ts";
import { newPhone, Tab } from "../support/tab.ts";

let browser: Browser;
before(async () => {
  browser = await launch();
});
after(() => browser.close());

async function open(t: TestContext, survey: object, words = {}) {
  const collector = await Collector.start(survey, { words });
  t.after(() => collector.stop());
  const tab = await Tab.open(await newPhone(browser, t), await collector.link());

  /** Wait for `submit` to finish, and return the categories that the ledger held meanwhile. */
  async function valuesSent(submit = () => tab.press("done")): Promise<unknown[]> {
    let values: unknown[] | undefined;
    collector.relay.meddler = atStep(0, async (_, forward) => {
      values ??= (await tab.ledger())[0]?.items.map(({ state }) => "value" in state && state.value);
      return forward();
    });
    await submit();
    return values ?? [];
  }
  return { collector, tab, page: tab.page, valuesSent };
}

test("every kind of question under compact, by touch", async (t) => {
  const { collector, tab, page, valuesSent } = await open(t, { ...STAFF, protocol: "compact" });
  await tab.inspect("form");
  await page.getByText("What exactly is sent?").click();
  await tab.inspect("form-details");

  await page.emulateMedia({ colorScheme: "dark" });
  const unticked = `["[type=radio]", "[type=checkbox]"].map((type) => {
    const { appearance, backgroundColor } = getComputedStyle(document.querySelector(type));
    return appearance + " " + backgroundColor })`;
  assert.deepEqual(await page.evaluate(unticked), Array(2).fill("none rgba(0, 0, 0, 0)"));

  await page.getByLabel("How often").fill("twice");
  await page.getByText("Send my answers").click();
  assert.match(await tab.text(), /Enter a number in digits.*Choose an answer\./);
  assert.equal(await page.locator(":focus").getAttribute("aria-invalid"), "true");
  assert.deepEqual(await tab.ledger(), []);
  await tab.inspect("form-incomplete");

  await page.getByLabel("How often").fill("0");
  await tab.choose("fair", "50 or more", "leave");
  assert.doesNotMatch(await tab.text(), /Enter a number|Choose an answer/);
  assert.deepEqual(await valuesSent(), [1, 0, 2, 0, 1, 5]);
  await tab.inspect("done");
  const { questions } = await collector.results();
  assert.deepEqual(
    questions.map(({ reports }) => reports),
    [2, 1, 2, 2, 1],
  );
  assert.deepEqual(await page.context().cookies(), []);
});

test("every kind of question under coin, by keyboard", async (t) => {
  const { collector, tab, page, valuesSent } = await open(t, { ...STAFF, protocol: "coin" });
  const keys =
    "Tab Tab Space ArrowDown ArrowDown ArrowDown Tab - 5 Tab Space Tab Space Enter Tab Tab";
  for (const key of keys.split(" ")) {
    await page.keyboard.press(key);
  }
  const values = await valuesSent(async () => {
    await page.keyboard.press("Enter");
    await page.locator("form").waitFor({ state: "detached" });
    await tab.reaches("done");
  });
  assert.deepEqual(values, [3, 0, 0, 1, 0, 9]);
  assert.equal(await page.locator(":focus").textContent(), "Thank you");
  assert.equal((await collector.results()).respondents, 1);
});

test("the odds are the table's own, and a high ε needs consent", async (t) => {
  const table = { high: 998, low: 1 };
  const { collector, tab, page } = await open(t, {
    ...{ format: 1, id: "weak", categories: ["red", "green", "blue"], epsilon: 7, table },
    ...{ mechanism: "krr", protocol: "compact", group: "ristretto255" },
  });
  assert.match(
    await tab.text(),
    /lightly.*true answer 99\.9% .*other answer 0\.1% .*998 times.*ε\s=\s6\.91/,
  );
  await tab.choose("green");
  await page.getByText("Send my answers").click();
  await page.getByText("Tick the box to answer").waitFor();
  assert.deepEqual(collector.relay.bodies(0), []);
  await tab.inspect("form-consent");

  // The page can be asked for its progress only if the proof leaves it time to reply.
  await tab.choose("I understand, and I want to answer");
  await tab.press("sending");
  const moved =
    "[...document.querySelectorAll('progress')].some((p) => p.value > 0.2 && p.value < 0.8)";
  while (!(await page.evaluate(moved))) await tab.reaches("sending");
  await tab.reaches("done");
});

test("the headline is the worst answer under the worst key, and says what is not sent", async (t) => {
  const questions = [
    { name: "town", choices: 100 },
    { name: "illness", choices: 50 },
  ];
  const items = [
    { high: 18, low: 1 },
    { high: 19, low: 1, buckets: 2 },
  ];
  const { page } = await open(t, frozen({ epsilon: 3, ask: 1 }, questions, items));
  const seen = await page.locator(".privacy").innerText();
  assert.match(seen, /true answer\s+95% .*other answer\s+5% .*picks 1 of 2 /s);
});

test("the headline adds up every cross that holds an answer", async (t) => {
  const others = ["a", "b", "c", "d"];
  const questions = [
    ...[...others, "secret"].map((name) => ({ name, choices: ["yes", "no"] })),
    ...others.map((name) => ({ name: `${name}2`, text: "Nothing", cross: [name, "secret"] })),
  ];
  const items = times(9, () => ({ high: 27, low: 10 }));
  const { page } = await open(t, frozen({ epsilon: 5, ask: 5 }, questions, items));
  const seen = await page.locator(".privacy").innerText();
  assert.match(seen, /Some .*lightly.*secret.*true answer\s+99\.4% .*other answer\s+0\.6% /s);
  await page.getByText("What exactly is sent?").click();
  assert.deepEqual(await page.locator(".odds li").allTextContents(), [...others, "secret"]);
  assert.match(await page.locator(".odds").first().innerText(), /ε\s=\s1\.99\..* 88% .* 12%/);
});

test("a long list is searched, and what is chosen stays chosen", async (t) => {
  const towns = [...times(2000, (index) => `Town ${index} on Rhône`), "Rhone"];
  const tools = times(13, (index) => `Tool ${index}`);
  const { tab, page, valuesSent } = await open(t, {
    epsilon: 4,
    ask: "all",
    protocol: "coin",
    questions: [
      { name: "town", text: "Where do you live?", choices: towns },
      { name: "tools", text: "Which do you use?", choices: tools, multiple: true, optional: true },
      { name: "income", text: "What do you earn?", range: [0, 100_000], optional: true },
    ],
  });
  const search = page.getByLabel("Search the 2001 choices");
  await search.fill("rhone 1234");
  await page.getByText("Choices found: 1").waitFor();
  await tab.choose("Town 1234 on Rhône", "Tool 3", "Prefer not to say");
  assert(!(await page.getByLabel("Tool 3").isChecked()));
  await tab.inspect("form-search");
  await search.fill("rhone");
  await page.getByLabel("Rhone", { exact: true }).waitFor();
  const ticked = await page.getByLabel("Town 1234 on Rhône").boundingBox();
  assert(ticked && ticked.y < ((await search.boundingBox())?.y ?? 0), "it stands above the search");
  await tab.inspect("form-search-chosen");
  assert.deepEqual(await valuesSent(), [1234, ...tools.map(() => 2), 2]);
});

test("a translation runs right to left, and every text stays text", async (t) => {
  const markup = `</script><img src="/x" onerror="alert(1)">$script`;
  const questions = [
    { name: "__proto__", text: "Excel ما رأيك في برنامج؟", choices: ["جيدة", "سيئة", markup] },
    { name: "visits", text: "كم مرة زرت الطبيب؟", range: [0, 20] },
  ];
  const { collector, tab, page, valuesSent } = await open(
    t,
    {
      title: "استبيان الموظفين",
      intro: markup + "W".repeat(60),
      epsilon: 2,
      ask: "all",
      questions,
    },
    {
      language: "ar",
      direction: "rtl",
      submit: "أرسل إجاباتي",
      submit_note: markup,
      starting: markup,
    },
  );
  assert.equal((await tab.text()).split(markup).length, 4);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.locator("html[lang=ar][dir=rtl] fieldset:dir(rtl)").count(), 1);
  assert.equal(await page.locator(".privacy h2 [lang=en]:dir(ltr)").count(), 1);
  await tab.choose(markup);
  await tab.inspect("form-rtl");
  await page.getByLabel("كم مرة").fill("٠");
  assert.deepEqual(await valuesSent(() => tab.press("done", "أرسل إجاباتي")), [2, 0]);
  assert(collector.relay.requests.every(({ path }) => path === "/" || path.startsWith("/v1/")));
});
