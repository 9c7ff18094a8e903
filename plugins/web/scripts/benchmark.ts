/**
 * The page's size, and its time in Chromium from the press of the button to "Thank you", beside the
 * last release's page: npm run benchmark [RUNS [CASES]]. It needs the repository's history.
 */

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import type { Browser } from "playwright-core";
import { at } from "../src/lists.ts";
import { launch } from "../tests/support/browser.ts";
import { Collector } from "../tests/support/collector.ts";
import { atStep } from "../tests/support/relay.ts";
import { Tab } from "../tests/support/tab.ts";

const RELEASE = "ddc9c27";
const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const RUNS = Number(process.argv[2] ?? 9);
/** Less than anyone takes to read a question and answer it. */
const READING_MS = 1500;
const SETTLE_MS = 400;
const CASES = [
  { protocol: "compact", epsilon: 1, categories: 1024, group: "ristretto255" },
  { protocol: "coin", epsilon: 1, categories: 1024, group: "ristretto255" },
  { protocol: "compact", epsilon: 1, categories: 1024, group: "secp256k1" },
  { protocol: "compact", epsilon: 4, categories: 1024, group: "ristretto255" },
  { protocol: "coin", epsilon: 0.05, categories: 1024, group: "ristretto255" },
  { protocol: "coin", epsilon: 10, categories: 1024, group: "ristretto255" },
  { protocol: "coin", epsilon: 10, categories: 2 ** 20, group: "ristretto255" },
].slice(0, Number(process.argv[3] ?? Infinity));
const CLOCKS = {
  thread: "CPU, main thread",
  process: "CPU, all threads",
  elapsed: "elapsed",
  opening: "CPU before the press",
};

type Times = Record<keyof typeof CLOCKS, number>;

/** Build the page of the checkout at `root`, with that checkout's own code. */
function buildPage(root: string, file: string): Buffer {
  const cwd = join(root, "plugins/web");
  execFileSync("node", ["build.mjs"], { cwd });
  const env = { ...process.env, PYTHONPATH: root, PYTHONSAFEPATH: "" };
  execFileSync("python", ["-m", "vldp_web", "write", file], { cwd, env });
  return readFileSync(file);
}

function buildPages(): { release: Buffer; this: Buffer } {
  const scratch = mkdtempSync(join(tmpdir(), "vldp-release-"));
  try {
    const tar = join(scratch, "release.tar");
    execFileSync("git", ["archive", "-o", tar, RELEASE, "plugins/web", "vldp_core"], { cwd: ROOT });
    execFileSync("tar", ["-xf", tar], { cwd: scratch });
    symlinkSync(join(ROOT, "plugins/web/node_modules"), join(scratch, "plugins/web/node_modules"));
    return {
      release: buildPage(scratch, join(scratch, "release.html")),
      this: buildPage(ROOT, join(scratch, "this.html")),
    };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** A new profile each time, so that nothing is compiled or cached. */
async function firstReport(browser: Browser, collector: Collector, body: Buffer): Promise<Times> {
  const headers = { "content-type": "text/html" };
  const reported = new Promise<void>((resolve) => {
    const watch = atStep(1, (_, forward) => forward().finally(resolve));
    collector.relay.reset(async (request, forward) =>
      request.path === "/" ? { status: 200, headers, body } : watch(request, forward),
    );
  });
  const phone = await browser.newContext({ viewport: { width: 360, height: 720 } });
  const tab = await Tab.open(phone, await collector.link());
  const session = await phone.newCDPSession(tab.page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  async function clocksAfter(pause: number) {
    await sleep(pause);
    const { metrics } = await session.send("Performance.getMetrics");
    const ms = (name: string) => 1000 * (metrics.find((m) => m.name === name)?.value ?? Number.NaN);
    return { thread: ms("ThreadTime"), process: ms("ProcessTime") };
  }
  await tab.page.evaluate(
    `for (const control of document.querySelectorAll("[required], .long > :first-child")) control.click()`,
  );

  const before = await clocksAfter(READING_MS);
  await tab.page.evaluate(`{
    const [main, start] = [document.querySelector("main"), performance.now()];
    new MutationObserver(() => { window.elapsed = performance.now() - start })
      .observe(main, { attributeFilter: ["data-state"] });
    document.forms[0].requestSubmit();
  }`);
  await reported;
  const after = await clocksAfter(SETTLE_MS);
  await tab.reaches("done");
  const elapsed = await tab.page.evaluate<number>("window.elapsed");
  await phone.close();
  return {
    thread: after.thread - before.thread,
    process: after.process - before.process,
    elapsed,
    opening: before.process,
  };
}

function median(runs: Times[], clock: keyof Times): number {
  const sorted = runs.map((run) => run[clock]).sort((a, b) => a - b);
  return at(sorted, runs.length >> 1);
}

const pages = buildPages();
for (const [name, page] of Object.entries(pages)) {
  console.log(`${name} page: ${page.length} bytes, ${gzipSync(page).length} gzipped`);
}
const browser = await launch();
console.log(`Chromium ${browser.version()} on ${cpus()[0]?.model}, OLH, medians of ${RUNS}, in ms`);
try {
  for (const survey of CASES) {
    const collector = await Collector.start({ ...survey, mechanism: "olh" });
    try {
      const runs: Record<keyof typeof pages, Times[]> = { release: [], this: [] };
      for (let run = 0; run < RUNS; run++) {
        // Each goes first in turn, so that a drift in the machine's speed favours neither.
        const order = run % 2 ? (["this", "release"] as const) : (["release", "this"] as const);
        for (const name of order)
          runs[name].push(await firstReport(browser, collector, pages[name]));
      }
      const { protocol, epsilon, categories, group } = survey;
      console.log(`${protocol}, ε = ${epsilon}, ${categories} categories, ${group}`);
      for (const [clock, label] of Object.entries(CLOCKS) as [keyof Times, string][]) {
        const [then, now] = [median(runs.release, clock), median(runs.this, clock)];
        const figures = `release ${then.toFixed(0)}, this ${now.toFixed(0)}`;
        console.log(`  ${label}: ${figures}, ratio ${(now / then).toFixed(2)}`);
      }
    } finally {
      await collector.stop();
    }
  }
} finally {
  await browser.close();
}
