import { rangeBits, rangeWeights, weighted } from "./forms.ts";
import type { Table } from "./table.ts";

/** One column: the true category `high` times, and each other `low` times. */
export function krr(categories: number, high: number, low: number): Table {
  const slots = categories * low + high - low;
  const weights = rangeWeights(categories);
  return {
    mechanism: "krr",
    integers: [categories, high, low],
    categories,
    columns: 1,
    slots,
    outcomes: categories,
    keyLength: 0,
    ratio: [BigInt(high), BigInt(low)],
    p: high / slots,
    q: low / slots,
    truthRun: { start: categories * low, length: high - low },
    runOf: (outcome) => ({ start: outcome * low, length: low }),
    outcomeAt: (slot) => Math.floor(slot / low),
    inputCount: weights.length,
    inputWeights: weights,
    inputBits: (value) => rangeBits(value, categories),
    statement: () => ({
      helperCount: 0,
      helperBits: () => [],
      values: [weighted(0, weights)],
      constraints: [],
    }),
  };
}
