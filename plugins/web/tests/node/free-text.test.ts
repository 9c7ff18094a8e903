import assert from "node:assert/strict";
import { test } from "node:test";
import { at, times } from "../../src/lists.ts";
import { python } from "../support/collector.ts";
import { normaliser } from "../support/texts.ts";

const COUNT = Number(process.env.VLDP_TEXTS ?? 5000);
/** Cases that expand, final sigmas, marks that reorder or compose, blanks, and halves of pairs. */
const RANGES = [
  [0, 0x7f],
  [0x20, 0x20],
  [0x80, 0x24f],
  [0x130, 0x131],
  [0x300, 0x36f],
  [0x3a3, 0x3a3],
  [0x2b0, 0x6ff],
  [0x900, 0xdff],
  [0x1100, 0x11ff],
  [0x1c80, 0x1fff],
  [0x2000, 0x218f],
  [0x3000, 0x30ff],
  [0xa640, 0xa7ff],
  [0xac00, 0xac40],
  [0xd800, 0xdfff],
  [0xfe00, 0xffff],
  [0x10400, 0x11fff],
  [0, 0x10ffff],
];
const IN_PYTHON = `
import json, sys
from vldp_core.questionnaires.kinds.free_text import FreeText
print(json.dumps([
    FreeText(name="text", length=length, keep_case=keep).search.normalised(text)
    for text, length, keep in json.loads(sys.stdin.buffer.read())
]))`;

test("hostile texts are normalised as Python normalises them", async () => {
  let seed = 1;
  function below(bound: number): number {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed % bound;
  }
  const cases = times(COUNT, () => {
    const ranges = times(1 + below(4), () => at(RANGES, below(RANGES.length)));
    const points = times(below(20), () => {
      const [low = 0, high = 0] = at(ranges, below(ranges.length));
      return low + below(high - low + 1);
    });
    const filler = below(10) ? "" : "\u200b".repeat(240 + below(20));
    return [filler + String.fromCodePoint(...points), 1 + below(30), !below(3)] as const;
  });
  const expected: string[] = JSON.parse(await python(["-c", IN_PYTHON], JSON.stringify(cases)));
  const normalisers = [false, true].map((keep) => times(30, (less) => normaliser(less + 1, keep)));
  for (const [index, [text, bytes, keep]] of cases.entries()) {
    const normalise = at(at(normalisers, Number(keep)), bytes - 1);
    assert.equal(normalise(text), expected[index], JSON.stringify(text));
  }
});
