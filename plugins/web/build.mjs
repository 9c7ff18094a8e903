// Bundles the page's scripts and style into a folder: node build.mjs [FOLDER]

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

const CURVES = ["ristretto255", "secp256k1", "p256"];
/** What a script may lack, and the files that are then empty. */
const OPTIONAL = {
  ...Object.fromEntries(CURVES.map((curve) => [curve, [`src/groups/curves/${curve}.ts`]])),
  vouched: ["src/questionnaires/kinds/vouched.ts", "src/page/fields/voucher.ts"],
};
/** What each script has. A page carries the smallest that will do for its survey. */
const SCRIPTS = [
  ...CURVES.map((curve) => [curve]),
  ["ristretto255", "vouched"],
  CURVES,
  Object.keys(OPTIONAL),
];
/** No branch may be added, merged or moved, since some code avoids them to keep its time even. */
const BRANCHES = ["booleans", "comparisons", "conditionals", "if_return", "switches"];
const compress = Object.fromEntries(BRANCHES.map((name) => [name, false]));

const options = {
  absWorkingDir: root,
  bundle: true,
  minify: true,
  target: ["chrome103", "firefox126", "safari16"],
  legalComments: "none",
  logLevel: "warning",
};

/** Noble's errors are caught, or else are bugs. They are still thrown, without 2 kB of wording. */
const terse = {
  name: "terse",
  setup: ({ onLoad }) =>
    onLoad({ filter: /node_modules.@noble./ }, ({ path }) => ({
      contents: read(path).replace(/(throw new \w*Error)\([^;]*\);/g, "$1();"),
    })),
};

await build({ ...options, entryPoints: { style: "src/page/styles/index.css" }, outdir });

for (const kept of SCRIPTS) {
  const emptied = Object.entries(OPTIONAL)
    .flatMap(([name, paths]) => (kept.includes(name) ? [] : paths))
    .map((path) => resolve(root, path));
  const setup = ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      emptied.includes(path) ? { contents: "", loader: "empty" } : undefined,
    );
  const { outputFiles } = await build({
    ...options,
    entryPoints: ["src/page/main.ts"],
    plugins: [{ name: "leave-out", setup }, terse],
    write: false,
    logOverride: { "import-is-undefined": "silent" },
  });
  // Its names repeat more than esbuild's, and so compress better.
  const { code, error } = minify(outputFiles[0].text, { compress, module: false });
  if (error) throw error;
  writeFileSync(resolve(outdir, `${kept.join("+")}.js`), [code, ...licences, ""].join("\n"));
}
