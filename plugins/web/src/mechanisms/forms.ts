import { bitsBelow } from "../bytes.ts";
import { at, times } from "../lists.ts";

/** A constant plus multiples of the witness's entries. */
export interface Form {
  readonly constant: number;
  readonly terms: readonly (readonly [entry: number, coefficient: number])[];
}

/** The form over consecutive entries, from `first`. */
export function weighted(first: number, weights: readonly number[], constant = 0): Form {
  return { constant, terms: weights.map((weight, index) => [first + index, weight]) };
}

/** left + factor·right */
export function plus(left: Form, factor: number, right: Form): Form {
  return {
    constant: left.constant + factor * right.constant,
    terms: [...left.terms, ...right.terms.map(([entry, k]) => [entry, factor * k] as const)],
  };
}

/** The constant times `c`, plus the terms at `z`. At the witness itself, `c` is 1. */
export function evaluate(form: Form, c: bigint, z: readonly bigint[]): bigint {
  return form.terms.reduce(
    (sum, [entry, coefficient]) => sum + BigInt(coefficient) * at(z, entry),
    BigInt(form.constant) * c,
  );
}

/** Weights under which bits spell every number in [0, size), and no other. */
export function rangeWeights(size: number): number[] {
  const count = bitsBelow(size);
  return times(count, (bit) => (bit < count - 1 ? 2 ** bit : size - 2 ** bit));
}

export function rangeBits(number: number, size: number): number[] {
  const count = bitsBelow(size);
  if (!count) return [];
  const half = 2 ** (count - 1);
  const last = Number(number >= half);
  return [...binaryDigits(number - last * (size - half), count - 1), last];
}

/** Lowest first. A shift would not do, since `number` may have more than 32 bits. */
export function binaryDigits(number: number, count: number): number[] {
  return times(count, (bit) => Math.floor(number / 2 ** bit) % 2);
}
