/** Which of a fact's numbers each category has, and the helper bits that place a number there. */

import { bitsBelow } from "../../bytes.ts";
import { at, times } from "../../lists.ts";
import { rangeBits } from "../../mechanisms/forms.ts";
import type { Run } from "../../mechanisms/table.ts";

export interface Runs {
  /** Those that are not empty. A fact of labels has none. */
  readonly runs: readonly (Run & { readonly category: number })[];
  /** κ */
  readonly offsetBits: number;
  readonly helperCount: number;
}

export function runsOf(cuts: readonly number[]): Runs {
  const runs = cuts
    .slice(1)
    .map((end, category) => ({
      category,
      start: at(cuts, category),
      length: end - at(cuts, category),
    }))
    .filter(({ length }) => length > 0);
  const offsetBits = bitsBelow(Math.max(0, ...runs.map(({ length }) => length)));
  return { runs, offsetBits, helperCount: runs.length + offsetBits };
}

/** The picks and the offset's bits. An offset is spelt in every run, and all but one are dropped. */
export function helperBits({ runs, offsetBits }: Runs, number: number): number[] {
  const picks = runs.map(
    ({ start, length }) => Number(start <= number) - Number(start + length <= number),
  );
  const offsets = runs.map(({ start, length }, run) =>
    rangeBits(at(picks, run) * (number - start), length),
  );
  const bit = (place: number) => offsets.reduce((sum, bits) => sum + (bits[place] ?? 0), 0);
  return [...picks, ...times(offsetBits, bit)];
}
