/** Whether samples of a time differ by more than their noise. */

import { at, times } from "../src/lists.ts";
import { randomIndex } from "../src/random.ts";

const SHUFFLES = 2000;

export function quartile(numbers: readonly number[], which: number): number {
  const sorted = numbers.toSorted((a, b) => a - b);
  return at(sorted, Math.floor((which * sorted.length) / 4));
}

export function shuffled<T>(list: readonly T[]): T[] {
  const left = [...list];
  return times(left.length, () => at(left.splice(randomIndex(left.length), 1), 0));
}

/** How far apart the samples' medians lie. */
export function spreadOf(samples: readonly number[][]): number {
  const medians = samples.map((sample) => quartile(sample, 2));
  return Math.max(...medians) - Math.min(...medians);
}

/** How often dealing the same times out at random spreads the medians as far. */
export function chanceOfSpread(samples: readonly number[][]): number {
  const seen = spreadOf(samples);
  const spreads = times(SHUFFLES, () => {
    const pool = shuffled(samples.flat());
    return spreadOf(samples.map(({ length }) => pool.splice(0, length)));
  });
  return (1 + spreads.filter((spread) => spread >= seen).length) / (1 + SHUFFLES);
}
