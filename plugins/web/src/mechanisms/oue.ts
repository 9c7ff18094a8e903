import { times } from "../lists.ts";
import { weighted } from "./forms.ts";
import type { Table } from "./table.ts";

/** A column of bits for each category: `hot` ones in the true one, and `cold` in the others. */
export function oue(categories: number, width: number, hot: number, cold: number): Table {
  const ones = times(categories, () => 1);
  return {
    mechanism: "oue",
    integers: [categories, width, hot, cold],
    categories,
    columns: categories,
    slots: width,
    outcomes: 2,
    keyLength: 0,
    ratio: [BigInt(hot) * BigInt(width - cold), BigInt(cold) * BigInt(width - hot)],
    p: hot / width,
    q: cold / width,
    truthRun: { start: cold, length: hot - cold },
    runOf: (bit) => (bit ? { start: 0, length: cold } : { start: hot, length: width - hot }),
    outcomeAt: (slot) => Number(slot < cold),
    inputCount: categories,
    inputWeights: times(categories, (category) => category),
    inputBits: (value) => times(categories, (category) => Number(category === value)),
    statement: () => ({
      helperCount: 0,
      helperBits: () => [],
      values: times(categories, (column) => weighted(column, [1])),
      constraints: [weighted(0, ones, -1)],
    }),
  };
}
