/** One ledger file, shared by real processes that are killed or held up. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { type TestContext, test } from "node:test";
import { fileStore } from "../../src/ledger/file-store.ts";
import { times } from "../../src/lists.ts";

/** `stall()` says so, and blocks the process until the file `PATH.go` is there. */
const PRELUDE = `
import fs from "node:fs";
import { fileStore } from "${new URL("../../src/ledger/file-store.ts", import.meta.url)}";
const path = process.argv[1];
function stall() {
  fs.writeSync(1, "stalled");
  while (!fs.existsSync(path + ".go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
}
function stallWithDraftReady() {
  const { renameSync } = fs;
  fs.renameSync = (from, to) => (to === path && stall(), renameSync(from, to));
}
`;

function ledgerFile(t: TestContext): string {
  const folder = fs.mkdtempSync(join(tmpdir(), "vldp-store-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const path = join(folder, "ledger");
  fs.writeFileSync(path, "first");
  return path;
}

function start(t: TestContext, path: string, program: string) {
  const flags = ["--import", "tsx", "--input-type=module", "--eval", PRELUDE + program];
  const child = spawn(process.execPath, [...flags, path]);
  t.after(() => child.kill("SIGKILL"));
  return child;
}

test("the ledger of a killed program is taken over, and its draft is erased", async (t) => {
  const path = ledgerFile(t);
  const child = start(t, path, `stallWithDraftReady(); fileStore(path).update(() => "lost");`);
  await once(child.stdout, "data");
  child.kill("SIGKILL");
  await once(child, "exit");

  await fileStore(path, 0.05).update((stored) => `${stored}, next`);
  assert.equal(fs.readFileSync(path, "utf8"), "first, next");
  assert.deepEqual([fs.readdirSync(`${path}.claims`), fs.existsSync(`${path}.lock`)], [[], false]);
});

for (const [moment, program] of Object.entries({
  "with the text that it read": `await fileStore(path).update(() => (stall(), "stale"));`,
  "with its draft ready": `stallWithDraftReady(); await fileStore(path).update(() => "stale");`,
  "with nothing to write": `await fileStore(path).update((stored) => (stall(), stored));`,
})) {
  test(`a program that is held up ${moment} fails once it has lost the ledger`, async (t) => {
    const path = ledgerFile(t);
    const child = start(t, path, program);
    await once(child.stdout, "data");
    await fileStore(path, 0.05).update((stored) => `${stored}, next`);
    fs.writeFileSync(`${path}.lock`, "");
    fs.writeFileSync(`${path}.go`, "");

    assert.match(await text(child.stderr), /another has taken it over/);
    assert.equal(fs.readFileSync(path, "utf8"), "first, next");
    assert(fs.existsSync(`${path}.lock`), "it removed a later holder's lock");
  });
}

test("programs that take the ledger from each other at once lose no update", async (t) => {
  const path = ledgerFile(t);
  const program = (lockSeconds: number) => `
    stall();
    for (let done = 0; done < 40; ) {
      const line = "\\n" + crypto.randomUUID();
      await fileStore(path, ${lockSeconds}).update((stored) => stored + line).then(
        () => (done++, fs.writeSync(1, line)),
        (error) => { if (!/taken it over|ENOENT/.test(error.message)) throw error; },
      );
    }`;
  const children = times(3, (index) => start(t, path, program(index ? 0 : 10)));
  await Promise.all(children.map((child) => once(child.stdout, "readable")));
  const outputs = children.map((child) => text(child.stdout));
  fs.writeFileSync(`${path}.go`, "");

  const written = (await Promise.all(outputs)).flatMap((output) => output.split("\n").slice(1));
  const stored = fs.readFileSync(path, "utf8");
  assert.equal(written.filter((line) => stored.includes(line)).length, 120);
});

test("vldp 0.2.0, which locks by making a folder, is waited for and kept out", async (t) => {
  const path = ledgerFile(t);
  const lock = `${path}.lock`;
  fs.mkdirSync(lock);
  const updating = fileStore(path).update((stored) => {
    assert.throws(() => fs.mkdirSync(lock), { code: "EEXIST" });
    return `${stored}, next`;
  });
  fs.writeFileSync(path, "its own");
  fs.rmdirSync(lock);
  await updating;
  assert.equal(fs.readFileSync(path, "utf8"), "its own, next");
  fs.mkdirSync(lock);
});

test("a draft that a killed vldp 0.2.0 left, which may hold an answer, is erased", async (t) => {
  const path = ledgerFile(t);
  fs.writeFileSync(`${path}.new`, "a true answer");
  await fileStore(path).update((stored) => stored ?? "");
  const left = fs.readdirSync(dirname(path), { recursive: true });
  assert.deepEqual(left.sort(), ["ledger", "ledger.claims"]);
});

test("what is in the folder of claims, and is no claim, is left alone", async (t) => {
  const path = ledgerFile(t);
  const notes = join(`${path}.claims`, "notes");
  fs.mkdirSync(notes, { recursive: true });
  await fileStore(path, 0.05).update((stored) => `${stored}, next`);
  assert.deepEqual([fs.readFileSync(path, "utf8"), fs.existsSync(notes)], ["first, next", true]);
});
