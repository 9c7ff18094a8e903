// Bundles the page's script and style into a folder: node build.mjs [FOLDER]

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { minify } from "uglify-js";

const root = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? resolve(root, "vldp_web/built"));
const read = (path) => readFileSync(resolve(root, path), "utf8");

const licences = Object.keys(JSON.parse(read("package.json")).dependencies).map(
  (name) => `/*! ${name}\n\n${read(`node_modules/${name}/LICENSE`).trim()}\n*/`,
);

await build({
  absWorkingDir: root,
  entryPoints: { script: "src/page/main.ts", style: "src/page/styles/index.css" },
  outdir,
  bundle: true,
  minify: true,
  target: ["chrome103", "firefox126", "safari16"],
  legalComments: "none",
  logLevel: "warning",
});

// Variables are only renamed, to names that repeat more than esbuild's and so compress better.
const script = resolve(outdir, "script.js");
const { code, error } = minify(read(script), { compress: false, module: false });
if (error) throw error;
writeFileSync(script, [code, ...licences, ""].join("\n"));
