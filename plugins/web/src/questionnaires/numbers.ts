/** The two ways from a number to a level: rounding at random, and bins. */

import { VldpError } from "../errors.ts";
import { insist, integer, list, number } from "../json.ts";
import { at } from "../lists.ts";
import { randomIndex } from "../random.ts";
import type { Answer, Bounds } from "./question.ts";

export const MAX_MAGNITUDE = 1e15;
const RESOLUTION = 2 ** 53;

export interface Scale {
  readonly size: number;
  level(number: number): number;
}

/** Rounds a number within `bounds` to one of `levels`, without bias. */
export function readLevels(levels: unknown, { low, high }: Bounds): Scale {
  const size = integer(levels, "levels", 2, 256);
  return {
    size,
    level(number) {
      const place = ((number - low) / (high - low)) * (size - 1);
      return Math.floor(place) + Number(randomIndex(RESOLUTION) < (place % 1) * RESOLUTION);
    },
  };
}

/** Bin `i` is `[edges[i], edges[i + 1])`. */
export function readBins(bins: unknown): Scale & Bounds & { edges: number[] } {
  const edges = list(bins, "the bins", 3, 1001).map((edge) =>
    edge === "inf" ? Infinity : edge === "-inf" ? -Infinity : readBound(edge),
  );
  const rise = edges.slice(1).every((edge, index) => edge > at(edges, index));
  insist(rise, "the edges of the bins do not rise");
  const size = edges.length - 1;
  return {
    edges,
    size,
    low: at(edges, 0),
    high: at(edges, size),
    level(number) {
      // Every edge is compared, wherever the number lies.
      const bin = edges.reduce((count, edge) => count + Number(edge <= number), -1);
      if (bin < 0 || bin === size) throw new VldpError("input", "it is outside the bins");
      return bin;
    },
  };
}

/** An end, edge, step or value. Adding 0 turns −0 into 0. */
export function readBound(data: unknown): number {
  return number(data, "a bound", -MAX_MAGNITUDE, MAX_MAGNITUDE) + 0;
}

export function numeric(answer: Answer): number {
  if (typeof answer === "number" && Number.isFinite(answer)) return answer;
  throw new VldpError("input", "it is not a finite number");
}
