import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import type { Browser, Page } from "playwright-core";
import { at } from "../../src/lists.ts";
import { launch } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { invite, issue, type Person, paySurvey } from "../support/issuer.ts";
import { newPhone, Tab } from "../support/tab.ts";

let browser: Browser;
let collector: Collector;
let people: Person[];

before(async () => {
  const issued = await issue();
  collector = await Collector.start(paySurvey(issued));
  people = await invite(collector, issued);
  browser = await launch();
});
after(() => Promise.all([browser?.close(), collector.stop()]));

const card = (page: Page, index: number) => page.locator(".question").nth(index);

test("one voucher is pasted and another read from a file, and each shows its value", async (t) => {
  const { link, pay, grade } = at(people, 0);
  const phone = await newPhone(browser, t);
  const tab = await Tab.open(phone, link);
  const { page } = tab;
  const logged: string[] = [];
  page.on("console", (message) => logged.push(message.text()));
  page.on("pageerror", (error) => logged.push(error.message));
  assert.match(await tab.text(), /proves to anyone that its issuer vouched for you/);
  const boxes = page.getByLabel("Paste your voucher");
  assert.equal(await boxes.count(), 2);
  const manners = "[autocomplete=off][spellcheck=false][autocorrect=off]:not([name])";
  assert.equal(await boxes.and(page.locator(manners)).count(), 2);
  await tab.inspect("vouchers");

  await boxes.first().fill(`Dear colleague, here it is: ${pay.replace(/.{70}/g, "$& ")}.`);
  assert.match(await card(page, 0).innerText(), /holds: 734,519\s+.*used: 60,000 or more/);
  assert.match(await card(page, 1).innerText(), /used: 20,000 to under 2,000,000/);
  const buffer = Buffer.from(`\ufeff${pay}\r\n${grade}\r\n`, "utf16le");
  const file = { name: "vouchers.txt", mimeType: "text/plain", buffer };
  await page.getByLabel("Or choose its file").last().setInputFiles(file);
  await page.getByText("Your voucher holds: senior").waitFor();
  const left = `[...document.querySelectorAll("input")].map(({ value }) => value).join("")`;
  assert.equal(await page.evaluate(left), "");
  assert.doesNotMatch(await page.locator("main").innerHTML(), /vldpv1_\w/);
  await tab.inspect("vouchers-given");

  await tab.press("done");
  assert.equal((await collector.results()).respondents, 1);
  assert.deepEqual([logged, page.url()], [[], link]);

  const next = await Tab.open(phone, at(people, 1).link, "second");
  await next.press("form", "I am a different person");
  assert.match(await card(next.page, 0).innerText(), /already spent ε\s=\s[12]/);
});

// Each curve has a script of its own, with parts of noble taken out: see build.mjs.
for (const [group, protocol] of Object.entries({ p256: "compact", secp256k1: "coin" })) {
  test(`the page for ${group} proves a voucher`, async (t) => {
    const issued = await issue(group);
    const own = await Collector.start(paySurvey(issued, { group, protocol }));
    t.after(() => own.stop());
    const { link, pay, grade } = at(await invite(own, issued), 0);
    const tab = await Tab.open(await newPhone(browser, t), link);
    await card(tab.page, 0).getByLabel("Paste your voucher").fill(pay);
    await card(tab.page, 2).getByLabel("Paste your voucher").fill(grade);
    await tab.press("done");
    assert.equal((await own.results()).respondents, 1);
  });
}

test("a bad voucher is named as such, and nothing is sent", async (t) => {
  const [{ link, pay, grade }, other] = [at(people, 2), at(people, 3)];
  const tab = await Tab.open(await newPhone(browser, t), link);
  const { page } = tab;
  collector.relay.reset();
  const [box, submit] = [
    page.getByLabel("Paste your voucher").first(),
    page.locator("[type=submit]"),
  ];
  const complaint = (text: string) => card(page, 0).getByText(text).waitFor();
  for (const [text, words] of [
    ["", "Give your voucher."],
    [pay.slice(0, -1), "is damaged"],
    [grade, "for another fact"],
    [other.pay, "name different people"],
  ] as const) {
    await box.fill(text);
    await submit.click();
    await complaint(words);
  }
  await tab.inspect("vouchers-refused");
  // A paste or a file is judged at once.
  await box.fill(grade);
  for (const key of "axv") await box.press(`ControlOrMeta+${key}`);
  await complaint("for another fact");
  const file = { name: "empty.txt", mimeType: "text/plain", buffer: Buffer.of() };
  await page.getByLabel("Or choose its file").first().setInputFiles(file);
  await complaint("is damaged");

  // A voucher that is taken back answers neither question.
  await box.fill(pay);
  await page.getByLabel("Paste your voucher").last().fill(grade);
  await card(page, 0).getByText("Use another voucher").click();
  assert.doesNotMatch(await tab.text(), /734,519|is damaged/);
  await submit.click();
  await complaint("Give your voucher.");
  assert.deepEqual(collector.relay.requests, []);
});
