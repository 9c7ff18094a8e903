import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { integer } from "../../src/json.ts";
import { at, times } from "../../src/lists.ts";
import { numeric } from "../../src/questionnaires/numbers.ts";
import { type Kind, PROMPT_KEYS, prompt } from "../../src/questionnaires/question.ts";
import { KINDS } from "../../src/questionnaires/question-list.ts";
import { readQuestionnaire } from "../../src/questionnaires/questionnaire.ts";
import { changed, frozen, item, question } from "../support/frozen.ts";
import { finish, verify } from "../support/verifier.ts";

/** A whole number, of which only the remainder is sent. This is all that its file would hold. */
const remainder: Kind = {
  name: "remainder",
  keys: [...PROMPT_KEYS, "modulus"],
  read(data) {
    const modulus = integer(data.modulus, "the modulus", 2, 10);
    return prompt("remainder", data, {
      form: { type: "number", low: 0, high: 99, step: 1 },
      bounds: { low: 0, high: modulus - 1 },
      sizes: [modulus],
      read(answer) {
        const number = Math.abs(Math.round(numeric(answer))) % modulus;
        return { number, levels: [number] };
      },
    });
  },
};

const PART = { epsilon: 10, ask: 1, items: [item([0, 1, 2], 20_000)] };
const WITH_REMAINDER = frozen(
  [
    question("both", "cross", { cross: ["day", "ill"] }),
    question("day", "remainder", { modulus: 7 }),
    question("ill", "choices", { choices: ["no", "yes"] }),
    question("total", "score", { score: ["day", "ill"], bins: [0, 4, 8] }),
  ],
  [PART],
  { language: "en", translations: [{ language: "de", texts: ["Tag", "krank", "nein", "ja"] }] },
);

test("a new kind is scored, crossed, translated and reported, once it is registered", (t) => {
  assert.throws(() => readQuestionnaire(WITH_REMAINDER), { reason: "unsupported" });
  (KINDS as Kind[]).push(remainder);
  t.after(() => KINDS.pop());

  const questionnaire = readQuestionnaire(WITH_REMAINDER);
  assert.deepEqual(
    questionnaire.prompts.map(({ name, form }) => [questionnaire.translate(name, "de"), form.type]),
    [
      ["Tag", "number"],
      ["krank", "one"],
    ],
  );
  assert.deepEqual(questionnaire.ratioOf({ name: "day" }), [20_000n, 1n]);
  const cell = (3 * 2 + 1) * 2 + 1;
  assert.deepEqual(questionnaire.encode({ day: 10, ill: "ja" }, "de"), [cell]);

  const only = at(questionnaire.items, 0);
  const { protocol, group, table } = only;
  // The mock offer's coin is 0, and the last slot holds the truth.
  const secrets = { value: cell, blinding: 5n, rotations: [table.slots - 1] };
  const pledge = finish(protocol.pledge(group, table, secrets));
  const history = [new Uint8Array(), pledge, protocol.mockOffer(group, table)] as const;
  const report = finish(protocol.report(group, table, secrets, history));
  assert.deepEqual(verify(only, history, report).outputs, [cell]);
});

test("nothing outside kinds/ imports a kind, quotes its name, or asks which one it has", () => {
  const root = new URL("../../src/", import.meta.url);
  const names = KINDS.map(({ name }) => name).join("|");
  const naming = new RegExp(`/kinds/[\\w-]+|"(${names})"|kind [!=]==|switch \\(.*kind`, "g");
  const found = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts") && !path.includes("/kinds/"))
    .flatMap((path) => {
      const matches = readFileSync(new URL(path, root), "utf8").match(naming) ?? [];
      return matches.map((match) => `${path}: ${match}`);
    });
  assert.deepEqual(found.sort(), [
    // A key of a fact.
    'questionnaires/fact.ts: "range"',
    // That format is one question, and does not say of which kind.
    "questionnaires/formats/format-1.ts: /kinds/choices",
    "questionnaires/question-list.ts: /kinds/all",
  ]);
});

test("format 2 takes no new kind, since its digest would not cover that kind's keys", (t) => {
  (KINDS as Kind[]).push(remainder);
  t.after(() => KINDS.pop());
  const { variables: _, weight: __, ...method } = item([0]);
  const inFormat2 = (only: object) => {
    const { parts: _, ...head } = frozen([only], [], { format: 2, epsilon: 1 });
    return readQuestionnaire({ ...head, ask: 1, items: [method] });
  };
  inFormat2(question("ill", "choices", { choices: 2 }));
  assert.throws(() => inFormat2(question("day", "remainder", { modulus: 7 })), /unknown key/);
});

test("a number is rounded once, for all the items that hold it", () => {
  const questions = ["a", "b"].map((name) => question(name, "range", { range: [0, 1], levels: 2 }));
  const items = [item([0]), item([0, 1])];
  const questionnaire = readQuestionnaire(frozen(questions, [{ epsilon: 2, ask: 2, items }]));
  const drawn = times(100, () => questionnaire.encode({ a: 0.5, b: 0 }).join());
  assert.deepEqual(new Set(drawn), new Set(["0,0", "1,2"]));
});

test("a page is told to ask for the number itself only where a score adds it", () => {
  const questions = ["a", "b"].map((name) => question(name, "bins", { bins: [0, 1, 2] }));
  const { prompts } = readQuestionnaire(
    frozen(
      [
        ...questions,
        question("s", "score", { score: ["b"], levels: 2 }),
        question("c", "cross", { cross: ["a", "s"] }),
      ],
      [{ epsilon: 1, ask: 1, items: [item([0, 1, 2])] }],
    ),
  );
  assert.deepEqual(
    prompts.map(({ form }) => form.type === "number" && form.isSummed),
    [false, true],
  );
});

test("questions that are worked out from each other are refused", () => {
  const questions = [
    question("a", "choices", { choices: 2 }),
    question("b", "score", { score: ["a"], levels: 2 }),
  ];
  const sound = frozen(questions, [{ epsilon: 1, ask: 1, items: [item([0, 1])] }]);
  readQuestionnaire(sound);
  assert.throws(
    () => readQuestionnaire(changed(sound, ["questions", 1, "score"], ["b"])),
    /itself/,
  );
});
