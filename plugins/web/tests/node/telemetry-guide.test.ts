import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";
import { Collector } from "../support/collector.ts";

const GUIDE = readFileSync(
  new URL("../../../../docs/guides/telemetry.md", import.meta.url),
  "utf8",
);
const block = (language: string) => GUIDE.split(`\`\`\`${language}\n`)[1]?.split("```")[0] ?? "";

test("the guide's app gets one link, and reports once in the open wave", async (context) => {
  const folder = mkdtempSync(join(tmpdir(), "vldp-guide-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const yesterday = new Date(Date.now() - 86_400_000).toISOString();
  const survey = block("toml")
    .replace("2030-01-07T00:00:00Z", yesterday)
    .replace("count = 12", "count = 2");
  writeFileSync(join(folder, "usage.toml"), survey);
  const collector = await Collector.start(join(folder, "usage.toml"));
  context.after(() => collector.stop());

  const links = [await collector.link()];
  const server = createServer((_, reply) => reply.end(links.pop())).listen(0, "127.0.0.1");
  context.after(() => server.close());
  await once(server, "listening");
  const program = block("js")
    .replace("vldp-web/node", new URL("../../src/node.ts", import.meta.url).href)
    .replace(":8001", `:${(server.address() as AddressInfo).port}`);
  writeFileSync(join(folder, "app.mjs"), program);
  const start = async () => {
    const args = ["--import", import.meta.resolve("tsx"), "app.mjs"];
    return (await promisify(execFile)(process.execPath, args, { cwd: folder })).stdout;
  };

  assert.match(await start(), /^sent wave 1 \d{4}-/);
  assert.match(await start(), /^nothing is due \d{4}-/);
  assert.equal((await collector.results()).respondents, 1);
});
