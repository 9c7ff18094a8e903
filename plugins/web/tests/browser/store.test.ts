/** The ledger in a browser: what stays on the disk, what is written, and the first version. */

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, type TestContext, test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { type Browser, type BrowserContext, chromium, type Page } from "playwright-core";
import { readEntries } from "../../src/ledger/entries.ts";
import { at, times } from "../../src/lists.ts";
import { respond } from "../../src/node.ts";
import { IS_FIREFOX, launch, launchOptions } from "../support/browser.ts";
import { Collector } from "../support/collector.ts";
import { invite, issue, paySurvey } from "../support/issuer.ts";
import { atStep, honest, json, type Meddler } from "../support/relay.ts";
import { MemoryStore } from "../support/stores.ts";

const TRUTH = 734_519;
const ANSWER = JSON.stringify({ answer: TRUTH });
const ON_DISK = { skip: IS_FIREFOX };
const NO_OFFER = atStep(0, async () => json(404, {}));

let browser: Browser;
let collector: Collector;
let library: string;
let profiles = 0;

before(async () => {
  collector = await Collector.start({ categories: 2 ** 20, epsilon: 1, protocol: "coin" });
  browser = await launch();
  const entryPoints = [fileURLToPath(new URL("../../src/index.ts", import.meta.url))];
  const built = await build({ entryPoints, bundle: true, globalName: "vldp", write: false });
  library = `${built.outputFiles[0]?.text}; window.vldp = vldp; 0`;
});
after(() => Promise.all([browser?.close(), collector.stop()]));

/** A blank page of the collector's origin, with the library in `vldp`. */
async function blank(context: BrowserContext): Promise<Page> {
  const page = await context.newPage();
  collector.relay.reset(async () => ({ status: 200, headers: {}, body: Buffer.from("<p>") }));
  await page.goto(`${collector.relay.url}/blank`);
  await page.evaluate(library);
  return page;
}

async function newPage(t: TestContext): Promise<Page> {
  const context = await browser.newContext();
  t.after(() => context.close());
  return blank(context);
}

/** Resolves to "accepted", or to the reason of the failure. */
function answer(page: Page, link: string, meddler: Meddler = honest): Promise<string> {
  collector.relay.reset(meddler);
  return page.evaluate(`vldp.respond("${link}", ${ANSWER}, { store: vldp.browserStore })
    .then(() => "accepted", (error) => error.reason)`);
}

function textIn(page: Page): Promise<string> {
  return page.evaluate(`new Promise((resolve, reject) =>
    vldp.browserStore.update((text) => resolve(text) ?? text).catch(reject))`);
}

/** Store a text as version 1 did. Resolves to the name of the error, if there is one. */
function storeAsVersion1(page: Page, text: string): Promise<string | undefined> {
  return page.evaluate(`new Promise((resolve) => {
    const request = indexedDB.open("vldp", 1);
    request.onupgradeneeded = () => request.result.createObjectStore("ledger").put(null, "text");
    request.onerror = () => resolve(request.error.name);
    request.onsuccess = () => {
      const transaction = request.result.transaction("ledger", "readwrite", { durability: "strict" });
      transaction.objectStore("ledger").put(${JSON.stringify(text)}, "text");
      transaction.oncomplete = () => resolve(request.result.close());
    };
  })`);
}

/** A profile on disk, which outlasts its browser. */
class Profile {
  readonly #folder = join(collector.scratch, `profile-${profiles++}`);

  async session(use: (page: Page) => Promise<void>): Promise<void> {
    const context = await chromium.launchPersistentContext(this.#folder, launchOptions());
    try {
      await use(await blank(context));
    } finally {
      await context.close();
    }
  }

  /** The files that hold any of `secrets`. Compression may split one, so a part counts too. */
  holding(secrets: string[]): string[] {
    const parts = secrets.flatMap((secret) => secret.match(/.{16}/g) ?? [secret]);
    const needles = parts.flatMap((part) => [Buffer.from(part), Buffer.from(part, "utf16le")]);
    const files = readdirSync(this.#folder, { recursive: true, encoding: "utf8" });
    return files.filter((file) => {
      try {
        const bytes = readFileSync(join(this.#folder, file));
        return needles.some((needle) => bytes.includes(needle));
      } catch (error) {
        if (/EISDIR|ENOENT|ENXIO/.test(String(error))) return false;
        throw error;
      }
    });
  }

  /** A running browser deletes its files in its own time. */
  async loses(secrets: string[]): Promise<void> {
    for (let tries = 0; tries < 100 && this.holding(secrets).length; tries++) await sleep(200);
    assert.deepEqual(this.holding(secrets), []);
  }
}

/** The true answer as the ledger writes it, and the blinding that would open its pledge. */
function secretsIn(text: string): string[] {
  const state = readEntries(text).at(-1)?.items[0]?.state;
  assert(state?.stage === "pledged" && state.value === TRUTH);
  return [`"value":${TRUTH}`, state.blinding];
}

test("a true answer leaves the disk once it is reported", ON_DISK, async () => {
  const [profile, link] = [new Profile(), await collector.link()];
  let secrets: string[] = [];
  await profile.session(async (page) => {
    assert.equal(await answer(page, link, NO_OFFER), "protocol");
    secrets = secretsIn(await textIn(page));
    for (const secret of secrets) assert(profile.holding([secret]).length, "the search is blind");
    assert.equal(await answer(page, link), "accepted");
    await profile.loses(secrets);
  });
  await profile.session(async (page) => assert.match(await textIn(page), /accepted/));
  assert.deepEqual(profile.holding(secrets), []);
});

test("an answer resumed after a restart leaves the disk when its tab closes", ON_DISK, async () => {
  const [profile, link] = [new Profile(), await collector.link()];
  let secrets: string[] = [];
  await profile.session(async (page) => {
    await answer(page, link, NO_OFFER);
    secrets = secretsIn(await textIn(page));
  });
  await profile.session(async (page) => {
    assert.equal(await answer(page, link), "accepted");
    await page.close();
    await profile.loses(secrets);
  });
});

test("a voucher given to the page leaves the disk once it is reported", ON_DISK, async (t) => {
  const issued = await issue();
  const vouched = await Collector.start(paySurvey(issued));
  t.after(() => vouched.stop());
  const [profile, { link, pay, grade }] = [new Profile(), at(await invite(vouched, issued), 0)];
  // A token ends with its number and its blinding.
  const secrets = [pay, grade].map((token) => token.slice(-64));
  await profile.session(async (page) => {
    vouched.relay.reset(NO_OFFER);
    await page.goto(link);
    const boxes = page.getByLabel("Paste your voucher");
    // One that is refused stays in its box, where the tab's history must not keep it.
    await boxes.first().fill(grade);
    await page.reload();
    assert.equal(await boxes.first().inputValue(), "");
    await boxes.first().fill(pay);
    await boxes.last().fill(grade);
    await page.locator("[type=submit]").click();
    await page.locator("[data-state=refused]").waitFor();
    for (const secret of secrets) assert(profile.holding([secret]).length, "the search is blind");
    vouched.relay.reset();
    await page.getByText("Try again", { exact: true }).click();
    await page.locator("[data-state=done]").waitFor();
    await profile.loses(secrets);
  });
  assert.deepEqual(profile.holding(secrets), []);
});

for (const [place, filler] of [
  ["log", 0],
  ["tables", 100],
] as const) {
  test(
    `a ledger of version 1 moves whole, and leaves no answer in its ${place}`,
    ON_DISK,
    async () => {
      const [profile, link, store] = [new Profile(), await collector.link(), new MemoryStore()];
      // Its text as an earlier answer was pledged and accepted, and then as this one was pledged.
      const texts: string[] = [];
      for (const [address, meddler] of [
        [await collector.link(), honest],
        [link, NO_OFFER],
      ] as const) {
        const given = [address, { answer: TRUTH }, { store, anotherPerson: true }] as const;
        collector.relay.reset(NO_OFFER);
        await assert.rejects(respond(...given));
        texts.push(JSON.stringify(JSON.parse(store.text ?? "")));
        if (meddler === honest) {
          collector.relay.reset();
          await respond(...given);
        }
      }
      const [pledge] = collector.relay.bodies(0);
      const secrets = texts.flatMap(secretsIn);

      await profile.session(async (page) => {
        await storeAsVersion1(page, texts[0] ?? "");
        // Enough writing moves the log into tables.
        for (const noise of times(filler, () => crypto.getRandomValues(Buffer.alloc(45_000)))) {
          await storeAsVersion1(page, noise.toString("base64"));
        }
        await storeAsVersion1(page, texts[1] ?? "");
      });
      const earlier = profile.holding(secrets.slice(1, 2));
      assert.match(earlier.join(), filler ? /\.ldb/ : /\.log/);

      await profile.session(async (page) => {
        assert.equal(await textIn(page), texts[1]);
        assert.equal(await answer(page, link), "accepted");
        assert.deepEqual(collector.relay.bodies(0), [pledge]);
        await profile.loses(secrets);
        assert.equal(await storeAsVersion1(page, ""), "VersionError");
      });
      await profile.session(async (page) =>
        assert.equal(readEntries(await textIn(page)).length, 2),
      );
      assert.deepEqual(profile.holding(secrets), []);
    },
  );
}

test("a move from version 1 that is cut short loses nothing", async (t) => {
  const page = await newPage(t);
  await storeAsVersion1(page, "first");
  await page.evaluate(`indexedDB.deleteDatabase = () => { throw new Error("cut") }; 0`);
  await assert.rejects(textIn(page), /cut/);
  const next = await blank(page.context());
  assert.equal(await textIn(next), "first");
  assert.equal(await storeAsVersion1(next, ""), "VersionError");
});

test("each tab sees the other's changes, as the text grows and shrinks", async (t) => {
  const first = await newPage(t);
  const tabs = [first, await blank(first.context())];
  for (const [turn, text] of ["a\nb\nc", "a\nB\nc\n", "a", "", "é\n😀"].entries()) {
    await tabs[turn % 2]?.evaluate(`vldp.browserStore.update(() => ${JSON.stringify(text)})`);
    for (const tab of tabs) assert.equal(await textIn(tab), text);
  }
});

test("what is written grows in proportion to the items", async (t) => {
  const written: number[] = [];
  const choices = (count: number) => times(count, (index) => `choice ${index}`);
  const page = await newPage(t);
  await page.evaluate(`const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (value, key) {
      window.written += value?.size ?? JSON.stringify(value).length;
      return put.call(this, value, key);
    }; 0`);
  for (const count of [4, 24]) {
    const questions = [{ name: "answer", choices: choices(count), multiple: true }];
    const ticks = await Collector.start({ epsilon: 4, ask: "all", protocol: "coin", questions });
    t.after(() => ticks.stop());
    written.push(
      await page.evaluate(`window.written = 0;
        vldp.respond("${await ticks.link()}", { answer: [] }, { store: vldp.browserStore })
          .then(() => window.written / ${count})`),
    );
  }
  t.diagnostic(`bytes an item: ${written.join(", ")}`);
  assert(Number(written[1]) < 1.1 * Number(written[0]), written.join());
});

test("a browser that cannot promise durability is refused before it shows the invitation", async (t) => {
  const page = await newPage(t);
  await page.evaluate("delete IDBTransaction.prototype.durability");
  assert.equal(await answer(page, await collector.link()), "storage");
  assert(collector.relay.requests.every(({ headers }) => !headers.authorization));
});

test("a browser that refuses blobs keeps the lines as text", async (t) => {
  const page = await newPage(t);
  await page.evaluate(`const put = IDBObjectStore.prototype.put;
    IDBObjectStore.prototype.put = function (value, key) {
      if (value instanceof Blob) throw new DOMException("no blobs", "DataCloneError");
      return put.call(this, value, key);
    }; 0`);
  assert.equal(await answer(page, await collector.link()), "accepted");
  assert.match(await textIn(await blank(page.context())), /accepted/);
});
