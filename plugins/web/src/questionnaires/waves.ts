/** When a questionnaire is asked again. Waves count from 0, but from 1 wherever a person reads one. */

import { insist, integer, object } from "../json.ts";

const MAX_NUMBERED_ITEMS = 2 ** 16;
const DAY = 86_400;

/** `count` waves of `every` seconds from the Unix time `starts`. A respondent is in `each`. */
export interface Waves {
  readonly starts: number;
  readonly every: number;
  readonly count: number;
  readonly each: number;
}

/** `items` is how many one wave has. */
export function readWaves(data: unknown, items: number): Waves {
  const keys = object(data, "the waves", ["starts", "every", "count", "each"]);
  const count = integer(keys.count, "count", 1, 1024);
  insist(count * items <= MAX_NUMBERED_ITEMS, "it has too many items");
  return {
    starts: integer(keys.starts, "starts", 0, 2 ** 33),
    every: integer(keys.every, "every", 1, 366 * DAY),
    count,
    each: integer(keys.each, "each", 1, count),
  };
}

/** The wave that is open. It is below 0 before the first, and runs on after the last. */
export function waveAt({ starts, every }: Waves, now: number): number {
  return Math.floor((now - starts) / every);
}

export function opening({ starts, every }: Waves, wave: number): Date {
  return new Date(1000 * (starts + wave * every));
}
