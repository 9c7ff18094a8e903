/**
 * What a collector can time: each gap from a reply to the next request, for different answers and
 * spellings. The labels are those that a hostile collector would choose.
 *
 * Under each table are how far apart the answers' medians lie, and how often chance alone spreads
 * them as far. A leak shows as a chance near 0 in run after run. Use a quiet machine.
 *
 *     npm run benchmark:gaps -- [ROUNDS] [another build's src/node.ts]
 */

import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { at, times } from "../src/lists.ts";
import type * as Client from "../src/node.ts";
import { Collector } from "../tests/support/collector.ts";
import { MemoryStore } from "../tests/support/stores.ts";
import { chanceOfSpread, quartile, shuffled, spreadOf } from "./spread.ts";

const [rounds = "30", source] = process.argv.slice(2);
const { respond }: typeof Client = await import(
  source ? pathToFileURL(resolve(source)).href : "../src/node.ts"
);

const GAPS = ["survey to state", "state to pledge", "offer to report"];
const long = (index: number) => `${index} ${"é’ß".repeat(330)}`;
const TICKS = times(40, long);
const CASES: Record<string, { survey: object; answers: Record<string, Client.Answer> }> = {
  "one of 20,000 labels, coin": {
    survey: {
      protocol: "coin",
      categories: ["4", "5.0", "it’s", long(0), ...times(19_996, (n) => `label ${n}`)],
    },
    answers: {
      exact: "4",
      "exact, again": "4",
      number: 5,
      quote: "IT'S",
      long: long(0),
      last: "label 19995",
    },
  },
  "one of 3 labels, compact": {
    survey: { protocol: "compact", group: "secp256k1", categories: ["a", "b", "c"] },
    answers: { first: "a", "first, again": "a", last: "c" },
  },
  "40 long ticks": {
    survey: {
      protocol: "coin",
      ask: 1,
      questions: [{ name: "answer", choices: TICKS, multiple: true, optional: true }],
    },
    answers: { none: [], "none, again": [], unanswered: null, all: TICKS },
  },
  "a text of 24 bytes": {
    survey: {
      protocol: "coin",
      epsilon: 2,
      questions: [{ name: "answer", free_text: 24, optional: true }],
    },
    answers: {
      empty: "",
      "empty, again": "",
      unanswered: null,
      latin: "Out of memory",
      sigmas: "Σ ".repeat(500),
      marks: `a${"\u0301\u0323".repeat(500)}`,
    },
  },
  "1,000 bins": {
    survey: { protocol: "coin", questions: [{ name: "answer", bins: times(1001, Number) }] },
    answers: { first: 0, "first, again": 0, last: 999 },
  },
};

let gaps: number[] = [];
let repliedAt: number | undefined;
const { fetch } = globalThis;
globalThis.fetch = async (...request) => {
  if (repliedAt !== undefined) gaps.push(performance.now() - repliedAt);
  const response = await fetch(...request);
  const body = await response.arrayBuffer();
  repliedAt = performance.now();
  return new Response(body, response);
};

/** The median, and half the distance between the quartiles. */
function summary(numbers: number[]): string {
  const spread = (quartile(numbers, 3) - quartile(numbers, 1)) / 2;
  return `${quartile(numbers, 2).toFixed(2)} ± ${spread.toFixed(2)}`;
}

for (const [name, { survey, answers }] of Object.entries(CASES)) {
  const collector = await Collector.start({ epsilon: 1, ...survey });
  try {
    const samples = Object.entries(answers).map(([spelling, answer]) => ({
      spelling,
      answer,
      runs: [] as number[][],
    }));
    const count = String(Number(rounds) * samples.length);
    const links = (await collector.link("--count", count)).split("\n");
    while (links.length) {
      // In a new order each round, so that no answer always meets the same garbage collection.
      for (const { answer, runs } of shuffled(samples)) {
        [gaps, repliedAt] = [[], undefined];
        // An answer that another build refuses has no gaps.
        await respond(links.pop() ?? "", { answer }, { store: new MemoryStore() }).then(
          () => runs.push(gaps),
          (error) => (source && error.reason === "input") || Promise.reject(error),
        );
      }
    }
    console.log(`${name}: ms, in ${rounds} rounds`);
    const taken = samples.filter(({ runs }) => runs.length);
    const columns = GAPS.map((_, gap) => taken.map(({ runs }) => runs.map((run) => at(run, gap))));
    const row = (cell: (column: number[][]) => string) =>
      Object.fromEntries(GAPS.map((gap, index) => [gap, cell(at(columns, index))]));
    const rows = taken.map(({ spelling }, index) => [
      spelling,
      row((column) => summary(at(column, index))),
    ]);
    console.table({
      ...Object.fromEntries(rows),
      "(spread)": row((column) => spreadOf(column).toFixed(2)),
      "(chance)": row((column) => chanceOfSpread(column).toFixed(3)),
    });
  } finally {
    await collector.stop();
  }
}
