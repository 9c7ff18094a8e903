import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

test("the page is not built from a version of noble that may call what is taken out", (t) => {
  const folder = fs.mkdtempSync(join(tmpdir(), "vldp-build-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  const noble = join(folder, "node_modules/@noble/curves");
  fs.mkdirSync(noble, { recursive: true });
  fs.writeFileSync(join(noble, "package.json"), '{"version": "99.0.0"}');
  fs.writeFileSync(join(noble, "LICENSE"), "");
  for (const name of ["esbuild", "uglify-js", "@noble/hashes"]) {
    fs.symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  }
  for (const name of ["build.mjs", "package.json"]) {
    fs.copyFileSync(join(ROOT, name), join(folder, name));
  }

  const { status, stderr } = spawnSync(process.execPath, [join(folder, "build.mjs")]);
  assert.equal(status, 1);
  assert.match(String(stderr), /@noble\/curves is 99\.0\.0/);
});
