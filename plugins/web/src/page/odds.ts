/** What a ratio lets someone guess. Whatever is rounded is rounded against the survey. */

import type { Ratio } from "../mechanisms/epsilon.ts";

const MOST_PARTS = 100_000n;

/**
 * How often the best guess between two answers, equally likely at first, can be right and must be
 * wrong. They add up to 1, in whole percent, or in up to three decimals if that keeps `wrong` above 0.
 */
export function oddsOf([high, low]: Ratio): { right: number; wrong: number } {
  const wrongIn = (parts: bigint) => (parts * low) / (high + low);
  let parts = 100n;
  while (!wrongIn(parts) && parts < MOST_PARTS) parts *= 10n;
  const wrong = wrongIn(parts);
  return { right: Number(parts - wrong) / Number(parts), wrong: Number(wrong) / Number(parts) };
}

/** To a tenth, or a whole number from 100. */
export function shownRatio([high, low]: Ratio): number {
  const parts = high < 100n * low ? 10n : 1n;
  return Number((parts * high + low - 1n) / low) / Number(parts);
}

/** To a hundredth. */
export function shownEpsilon(epsilon: number): number {
  return Math.ceil(100 * epsilon) / 100;
}
