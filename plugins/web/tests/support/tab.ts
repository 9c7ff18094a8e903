import assert from "node:assert/strict";
import type { TestContext } from "node:test";
import axe from "axe-core";
import type { Browser, BrowserContext, Page } from "playwright-core";
import { type Entry, readEntries } from "../../src/ledger/entries.ts";

const PATIENCE_MS = 90_000;

/** A browser profile of its own on a small screen, which lasts until the test ends. */
export async function newPhone(
  browser: Browser,
  t: TestContext,
  locale = "en-GB",
): Promise<BrowserContext> {
  const phone = await browser.newContext({
    viewport: { width: 360, height: 720 },
    locale,
  });
  phone.setDefaultTimeout(PATIENCE_MS);
  t.after(() => phone.close());
  return phone;
}

/** The page, as a respondent uses it. */
export class Tab {
  readonly page: Page;

  private constructor(page: Page) {
    this.page = page;
  }

  static async open(phone: BrowserContext, link: string, state = "form"): Promise<Tab> {
    const tab = new Tab(await phone.newPage());
    await tab.page.goto(link);
    await tab.reaches(state);
    return tab;
  }

  /** Wait for `state`, and fail at once if the page settles on another. */
  async reaches(state: string): Promise<void> {
    const passing = ["opening", "sending", ""].filter((other) => other !== state);
    const others = passing.map((other) => `:not([data-state="${other}"])`).join("");
    const main = this.page.locator(`main[data-state]${others}`);
    assert.equal(await main.getAttribute("data-state"), state, (await main.textContent()) ?? "");
  }

  async choose(...labels: string[]): Promise<void> {
    for (const label of labels) await this.page.getByLabel(label, { exact: true }).check();
  }

  /** Press the button with this label, or the submit button, and wait for the page to move on. */
  async press(state: string, label?: string): Promise<void> {
    const button = label
      ? this.page.getByText(label, { exact: true })
      : this.page.locator("[type=submit]");
    const pressed = await button.elementHandle();
    await button.click();
    await pressed?.waitForElementState("hidden");
    await this.reaches(state);
  }

  async text(): Promise<string> {
    return (await this.page.locator("main, footer").allTextContents()).join(" ");
  }

  async ledger(): Promise<Entry[]> {
    return readEntries(await this.onLedger("getAll(IDBKeyRange.upperBound(Infinity))"));
  }

  /** Make one request of the ledger's object store. A list of lines comes back as one text. */
  onLedger(call: string): Promise<string> {
    return this.page.evaluate(`new Promise((resolve) => {
      indexedDB.open("vldp-ledger").onsuccess = ({ target: { result: database } }) => {
        const transaction = database.transaction("ledger", "readwrite");
        const request = transaction.objectStore("ledger").${call};
        transaction.oncomplete = () => resolve(database.close() ?? request.result);
      };
    }).then(async (lines) => (await Promise.all((Array.isArray(lines) ? lines : []).map((line) => line.text()))).join(""))`);
  }

  /** Run axe and look for sideways scrolling, light and dark. `VLDP_SCREENSHOTS` names a folder. */
  async inspect(name: string): Promise<void> {
    await this.page.evaluate(`window.axe || void function () { ${axe.source} }.call(window)`);
    for (const colorScheme of ["dark", "light"] as const) {
      await this.page.emulateMedia({ colorScheme });
      const folder = process.env.VLDP_SCREENSHOTS;
      const path = `${folder}/${name}-${colorScheme}.png`;
      if (folder) await this.page.screenshot({ path, fullPage: true, caret: "initial" });
      const faults = await this.page.evaluate(`axe.run().then(({ violations }) =>
        violations.map(({ id, nodes }) => id + ": " + nodes[0].html))`);
      assert.deepEqual(faults, [], `${name}, ${colorScheme}`);
    }
    assert(await this.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name);
  }
}
