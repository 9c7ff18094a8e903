// Answers a link for each line of JSON, with the TypeScript client of any version on any store.
// The argument is a copy of plugins/web with its packages installed.

import { execSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { join } from "node:path";
import { createInterface } from "node:readline";

const tools = process.argv[2];
const require = createRequire(join(tools, "package.json"));

function remembered(make) {
  const made = new Map();
  return (key) => made.get(key) ?? made.set(key, make(key)).get(key);
}

/** The address of a module that holds all of the given file. */
const bundled = remembered(async (entry) => {
  const { outputFiles } = await require("esbuild").build({
    entryPoints: [entry],
    nodePaths: [join(tools, "node_modules")],
    external: ["node:*"],
    bundle: true,
    format: "esm",
    write: false,
  });
  return `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString("base64")}`;
});

/** This also runs in the browser, so it uses nothing else in this file. */
async function respond({ address, link, answers, budget, file, own }) {
  const client = await import(address);
  const store = own ?? (file ? client.fileStore(file) : client.browserStore);
  try {
    const receipt = await client.respond(link, answers, { store, budget: budget ?? undefined });
    const { resumed, epsilon, totalEpsilon } = receipt;
    const shown = { accepted: true, resumed, true_epsilon: epsilon, total_epsilon: totalEpsilon };
    return [0, JSON.stringify(shown), ""];
  } catch (error) {
    if (!(error instanceof client.VldpError)) return [null, "", error.stack];
    return [1, JSON.stringify({ error: `${error.reason}: ${error.message}` }), error.message];
  }
}

/** A program's own store, written to the released interface. */
const ownStore = remembered(() => {
  let text;
  return {
    async update(change) {
      text = change(text);
    },
  };
});

const site = createServer((_, response) => response.end("<!doctype html>")).listen(0, "127.0.0.1");
await once(site, "listening");
let browser;

/** One tab serves everyone. Each ledger has an origin of its own, and so its own storage. */
async function openTab() {
  const find = "command -v chromium || command -v chromium-browser || command -v google-chrome";
  browser = await require("playwright-core").chromium.launch({
    executablePath: execSync(find, { encoding: "utf8" }).trim(),
    args: [
      "--disable-gpu",
      "--disable-site-isolation-trials",
      "--disable-web-security", // The tests' relay speaks no CORS.
      "--no-proxy-server",
      "--host-resolver-rules=MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  return browser.newPage();
}

let tab;
let origins = 0;
const originOf = remembered(() => `http://ledger${origins++}.localhost:${site.address().port}`);

for await (const line of createInterface(process.stdin)) {
  const [folder, store, state, link, answers, budget] = JSON.parse(line);
  const address = await bundled(join(folder, store === "browser" ? "src/index.ts" : "src/node.ts"));
  const task = { address, link, answers, budget };
  if (store === "browser") {
    tab ??= await openTab();
    await tab.goto(originOf(state));
    console.log(JSON.stringify(await tab.evaluate(respond, task)));
  } else {
    const where = store === "file" ? { file: `${state}/ledger.json` } : { own: ownStore(state) };
    console.log(JSON.stringify(await respond({ ...task, ...where })));
  }
}
await browser?.close();
site.close();
