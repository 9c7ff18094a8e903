/** A questionnaire of format 3: a grid, a score, steps, budgets, groups and three languages. */

import assert from "node:assert/strict";
import { after, before, beforeEach, type TestContext, test } from "node:test";
import type { Browser } from "playwright-core";
import { at } from "../../src/lists.ts";
import { readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { launch } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { atStep } from "../support/relay.ts";
import { newPhone, Tab } from "../support/tab.ts";

/** In English, German and Arabic. */
const TEXTS = [
  ["Staff survey", "Mitarbeiterbefragung", "استبيان الموظفين"],
  ["How far do you agree?", "Wie weit stimmen Sie zu?", "إلى أي مدى توافق؟"],
  ["I have my tools.", "Ich habe mein Werkzeug.", "لدي أدواتي."],
  ["My load is fair.", "Meine Last ist fair.", "عبء عملي عادل."],
  ["Teams helps me.", "Teams hilft mir.", "Teams يساعدني."],
  ["not at all", "überhaupt nicht", "أبدا"],
  ["a little", "ansatzweise", "قليلا"],
  ["partly", "unentschieden", "جزئيا"],
  ["mostly", "größtenteils", "غالبا"],
  ["fully", "uneingeschränkt", "تماما"],
  ["Would you recommend us?", "Würden Sie uns empfehlen?", "هل توصي بنا؟"],
  ["Which have you used?", "Was haben Sie genutzt?", "ماذا استخدمت؟"],
  ["counselling", "Beratung", "استشارة"],
  ["leave", "Urlaub", "إجازة"],
  ["neither", "nichts davon", "لا شيء"],
  ["How many hours do you work?", "Wie viele Stunden arbeiten Sie?", "كم ساعة تعمل؟"],
  ["department", "Abteilung", "القسم"],
  ["Sales", "Vertrieb", "المبيعات"],
  ["Workshop", "Werkstatt", "الورشة"],
];
const translation = (column: number) =>
  Object.fromEntries(TEXTS.map((row) => [row[0], row[column]]));

const SURVEY = {
  title: "Staff survey",
  epsilon: 11,
  ask: "all",
  protocol: "coin",
  language: "en",
  groups: { department: ["Sales", "Workshop"] },
  translations: { de: translation(1), ar: translation(2) },
  questions: [
    {
      name: "work",
      text: "How far do you agree?",
      choices: ["not at all", "a little", "partly", "mostly", "fully"],
      rows: { tools: "I have my tools.", load: "My load is fair.", chat: "Teams helps me." },
      report: "nothing",
    },
    { name: "mood", score: ["tools", "load", "chat"], bins: [0, 4, 8, 13], epsilon: 2.75 },
    { name: "advice", text: "Would you recommend us?", range: [0, 10], step: 1, epsilon: 2.75 },
    {
      name: "used",
      text: "Which have you used?",
      choices: ["counselling", "leave", "neither"],
      multiple: true,
      none: "neither",
      epsilon: 2.75,
    },
    { name: "hours", text: "How many hours do you work?", range: [0, 60], step: 0.5 },
  ],
};

let browser: Browser;
let collector: Collector;
let links: string[];

before(async () => {
  collector = await Collector.start(SURVEY);
  links = await collector.linksIn({ department: "Workshop" }, 5);
  browser = await launch();
});
after(() => Promise.all([browser?.close(), collector.stop()]));
beforeEach(() => collector.relay.reset());

async function open(t: TestContext, locale?: string) {
  const tab = await Tab.open(await newPhone(browser, t, locale), links.pop() ?? "");
  const row = (name: string) => tab.page.getByRole("radiogroup", { name });
  const radio = (text: string, name: string) => row(text).getByRole("radio", { name, exact: true });
  return { tab, page: tab.page, row, radio };
}

test("answers outlast a change of language, and are sent as they were given", async (t) => {
  const { tab, page, radio } = await open(t, "de-AT");
  assert.equal(await page.locator("html[lang=de][dir=ltr]").count(), 1);
  assert.match(await tab.text(), /Abteilung: Werkstatt.*0 von 6.*Antworten senden.*Sprachmodell/);
  await radio("Ich habe mein Werkzeug.", "uneingeschränkt").check();
  await radio("Meine Last ist fair.", "ansatzweise").check();
  await tab.choose("Urlaub", "Ich habe das verstanden und möchte antworten");
  await page.getByLabel("Wie viele Stunden").fill("37,2");
  await page.getByText("Antworten senden").click();
  await tab.inspect("long-german");

  await page.getByLabel("Sprache").selectOption("ar");
  assert.equal(await page.locator("html[lang=ar][dir=rtl] fieldset:dir(ltr)").count(), 0);
  assert.equal(await page.locator("[type=submit] [lang=en]").textContent(), "Send my answers");
  assert.equal(await page.title(), "استبيان الموظفين");
  await radio("يساعدني", "غالبا").check();
  await tab.inspect("long-arabic");

  await page.getByLabel("Language").selectOption("en");
  assert.match(await tab.text(), /Workshop.*5 of 6.*does not take that number/);
  assert(await radio("I have my tools.", "fully").isChecked());
  await radio("Would you recommend us?", "10").check();
  await page.getByLabel("How many hours").fill("60");
  let cells: unknown[] | undefined;
  collector.relay.meddler = atStep(0, async (_, forward) => {
    cells ??= at(await tab.ledger(), 0).items.map(({ state }) => "value" in state && state.value);
    return forward();
  });
  await tab.press("done");

  const { survey } = await (await fetch(`${collector.relay.url}/v1/survey`)).json();
  const grid = { tools: "fully", load: "a little", chat: "mostly" };
  const answers = { ...grid, advice: 10, used: ["leave"], hours: 60 };
  assert.deepEqual(cells, readQuestionnaire(survey).encode(answers));
  assert.equal((await collector.results()).respondents, 1);
});

test("the collector sees the same requests in any language", async (t) => {
  const seen = [];
  for (const language of ["en", "ar"]) {
    collector.relay.reset();
    const { tab, page } = await open(t, "it");
    assert.equal(await page.locator("html").getAttribute("lang"), "en");
    await page.getByLabel("Language").selectOption(language);
    await page.evaluate(`for (const control of document.querySelectorAll(
      "[type=checkbox][required], .options > :first-child, .buttons > :first-child")) control.click()`);
    await page.locator(".number").fill("0");
    await tab.press("done");
    seen.push(
      collector.relay.requests.map(({ method, path, headers, body }) => {
        const authorization = headers.authorization?.length;
        return { method, path, size: body.length, headers: { ...headers, authorization } };
      }),
    );
  }
  assert.deepEqual(seen[0], seen[1]);
});

test("a grid fits a phone, and none excludes the other choices", async (t) => {
  const { tab, page, row, radio } = await open(t);
  const grid = page.getByRole("group", { name: "How far do you agree?" });
  assert.equal(await grid.getByRole("radiogroup").count(), 3);
  assert.equal(await row("4 Would you recommend us?").getByRole("radio").count(), 11);
  const [first, last, below] = await Promise.all([
    radio("1 I have my tools.", "not at all").boundingBox(),
    radio("1 I have my tools.", "fully").boundingBox(),
    radio("2 My load is fair.", "fully").boundingBox(),
  ]);
  assert(first && last && first.y === last.y && last.x === below?.x);
  assert(first.width >= 44 && first.height >= 44);
  await radio("I have my tools.", "partly").check();
  await page.keyboard.press("ArrowRight");
  assert(await radio("I have my tools.", "mostly").isChecked());

  const ticked = () => page.locator("label:has([type=checkbox]:checked)").allTextContents();
  await tab.choose("counselling", "leave", "neither");
  assert.deepEqual(await ticked(), ["neither"]);
  await tab.choose("leave", "counselling");
  assert.deepEqual(await ticked(), ["counselling", "leave"]);

  await page.getByText("What exactly is sent?").click();
  const text = await tab.text();
  assert.match(text, /Related answers together.*at most 2\.\d+, and all together 10\.\d+/);
  assert.match(text, /never sent on their own.*too high to protect the overall picture/);
  assert.match(text, /Each answer is blurred, but together they tell a lot/);
  const scored = page.locator(".odds", { hasText: "only as part of a score" }).locator("li");
  assert.deepEqual(await scored.allTextContents(), Object.values(SURVEY.questions[0]?.rows ?? {}));
  await tab.inspect("long");
});

test("a reload is questioned once it would lose an answer, and nothing is stored", async (t) => {
  const { tab, page, radio } = await open(t);
  const dialogs: string[] = [];
  page.on("dialog", (dialog) => {
    dialogs.push(dialog.type());
    void dialog.accept();
  });
  await page.getByText("What exactly is sent?").click();
  await page.reload();
  await radio("I have my tools.", "fully").check();
  assert.deepEqual(dialogs, []);
  await page.reload();
  await tab.reaches("form");
  assert.deepEqual(dialogs, ["beforeunload"]);
  assert.match(await tab.text(), /0 of 6 answered/);
  assert.deepEqual(await tab.ledger(), []);
  assert.equal(await page.evaluate("localStorage.length + sessionStorage.length"), 0);
});
