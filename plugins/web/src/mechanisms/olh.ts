import { bitsBelow } from "../bytes.ts";
import { at, times } from "../lists.ts";
import { binaryDigits, evaluate, plus, rangeBits, rangeWeights, weighted } from "./forms.ts";
import { krr } from "./krr.ts";
import type { Statement, Table } from "./table.ts";

/** kRR over `buckets`, after hashing the category to one under the collector's key. */
export function olh(categories: number, high: number, low: number, buckets: number): Table {
  const digits = bitsBelow(categories);
  const inputBits = (value: number) => binaryDigits(value, digits);

  function statement(key: readonly number[], bounded: boolean): Statement {
    const hash = weighted(0, key.slice(0, digits), at(key, digits));
    const bucketWeights = bounded ? rangeWeights(buckets) : [];
    const quotientWeights = rangeWeights(digits + 1);
    const bucket = weighted(digits, bucketWeights);
    const quotient = weighted(digits + bucketWeights.length, quotientWeights);
    const remainder = plus(hash, -buckets, quotient);
    return {
      helperCount: bucketWeights.length + quotientWeights.length,
      helperBits(value) {
        const sum = Number(evaluate(hash, 1n, inputBits(value).map(BigInt)));
        const bucketBits = bounded ? rangeBits(sum % buckets, buckets) : [];
        return [...bucketBits, ...rangeBits(Math.floor(sum / buckets), digits + 1)];
      },
      values: [bounded ? bucket : remainder],
      constraints: bounded ? [plus(remainder, -1, bucket)] : [],
    };
  }

  return {
    ...krr(buckets, high, low),
    mechanism: "olh",
    integers: [categories, high, low, buckets],
    categories,
    keyLength: digits + 1,
    q: 1 / buckets,
    inputCount: digits,
    inputWeights: times(digits, (bit) => 2 ** bit),
    inputBits,
    statement,
  };
}
