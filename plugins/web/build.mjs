// Bundles the page's scripts and style into a folder: node build.mjs [FOLDER]

import { readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { minify } from "uglify-js";

const root = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? resolve(root, "vldp_web/built"));
const read = (path) => readFileSync(resolve(root, path), "utf8");

const PACKAGES = Object.keys(JSON.parse(read("package.json")).dependencies);
const licences = PACKAGES.map(
  (name) => `/*! ${name}\n\n${read(`node_modules/${name}/LICENSE`).trim()}\n*/`,
);

const CURVES = ["ristretto255", "secp256k1", "p256"];
/** What a script may lack, and the files that are then empty. */
const OPTIONAL = {
  ...Object.fromEntries(CURVES.map((curve) => [curve, [`src/groups/curves/${curve}.ts`]])),
  vouched: ["src/questionnaires/kinds/vouched.ts", "src/page/fields/voucher.ts"],
};
/** What each script has. A page carries the smallest that will do for its survey. */
const SCRIPTS = [...CURVES.map((curve) => [curve]), CURVES].flatMap((curves) => [
  curves,
  [...curves, "vouched"],
]);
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

/** The version of noble whose callers of each of `UNCALLED` were traced. */
const TRACED = "2.5.1";
/** Functions of noble's that the page never calls, but that a bundler cannot tell are unused. */
const UNCALLED = [
  // The page has no signing key.
  "sign getPublicKey getExtendedPublicKey getPrivateScalar randomSecretKey",
  "isValidPublicKey isValidSecretKey toMontgomery toMontgomerySecret",
  // It multiplies by secrets in groups/sums.ts, and by public scalars only on Ed25519.
  "multiply mulSecret mulCT mulCTBlinded runCT fixedWindowCT shouldBlind validateMulInput",
  "pushWnafPair",
  // These serve other fields, other suites of RFC 9380, and the copying of a hash.
  "sqrt9mod16 tonelliShanks expand_message_xof encodeToCurve mapToCurve hashToScalar",
  "_cloneInto _cloneIntoMeta",
].flatMap((names) => names.split(" "));
/** From a function's first line to the brace that is indented as far. */
const DEFINITION = new RegExp(
  `^( *)((?:export )?(?:function )?(?:${UNCALLED.join("|")})\\(.*\\) \\{)$[^]*?^\\1\\}`,
  "gm",
);

/**
 * Takes 4 kB out of noble, in ways that can only stop the page, and never change a result. An
 * uncalled function throws. An error, which is caught or else is a bug, loses its wording.
 */
const terse = {
  name: "terse",
  setup: ({ onLoad }) =>
    onLoad({ filter: /node_modules.@noble./ }, ({ path }) => ({
      contents: read(path)
        .replace(DEFINITION, "$2 throw new Error(); }")
        .replace(/(throw new \w*Error)\([^;]*\);/g, "$1();"),
    })),
};

// Another version could call one of them, and only a respondent's browser would find out.
for (const name of PACKAGES) {
  const { version } = JSON.parse(read(`node_modules/${name}/package.json`));
  if (version !== TRACED) {
    const remedy = "check that the page calls nothing in UNCALLED, and then change TRACED";
    throw new Error(`${name} is ${version}, not ${TRACED}; in build.mjs, ${remedy}`);
  }
}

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
