import assert from "node:assert/strict";
import { test } from "node:test";
import { oddsOf, shownEpsilon, shownRatio } from "../../src/page/odds.ts";

test("rounded odds add up, and never flatter", () => {
  for (let high = 1; high < 300_000; high = Math.ceil(high * 1.07)) {
    for (const low of [1, 2, 7].filter((each) => each <= high)) {
      const ratio = [BigInt(high), BigInt(low)] as const;
      const { right, wrong } = oddsOf(ratio);
      assert.equal(Math.round(1e5 * right) + Math.round(1e5 * wrong), 1e5);
      assert(right >= high / (high + low) && right < high / (high + low) + 0.01, `${ratio}`);
      assert(shownRatio(ratio) >= high / low);
    }
  }
  assert.equal(shownEpsilon(1.001), 1.01);
});

test("odds take the digits that they need", () => {
  assert.deepEqual(oddsOf([19n, 1n]), { right: 0.95, wrong: 0.05 });
  assert.deepEqual(oddsOf([7n, 1n]), { right: 0.88, wrong: 0.12 });
  assert.deepEqual(oddsOf([998n, 1n]), { right: 0.999, wrong: 0.001 });
  assert.deepEqual(oddsOf([22026n, 1n]), { right: 0.99996, wrong: 0.00004 });
  assert.deepEqual(oddsOf([10n ** 400n, 1n]), { right: 1, wrong: 0 });
});
