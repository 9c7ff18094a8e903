/** The one proof behind both protocols: Schnorr's for the equations L, and the check F. */

import { type Field, join } from "../bytes.ts";
import type { Element, Group } from "../groups/group.ts";
import { horner, randomScalar, reduce } from "../groups/scalars.ts";
import { combine, combineMany, type Term } from "../groups/sums.ts";
import { at, times } from "../lists.ts";
import { each, type Work } from "../work.ts";
import { encodeScalars } from "./bodies.ts";
import type { Generators } from "./commitments.ts";
import { hashToScalar } from "./hashing.ts";
import { interpolate } from "./interpolation.ts";

export interface Relation {
  readonly generators: Generators;
  /** What `c` hashes before the proof's own commitments. */
  readonly hashed: readonly Field[];
  /** The right side of each equation, at `z`. */
  rightSides(z: readonly bigint[]): Term[][];
  /** D. At `z = c·witness + masks`, F has a lower degree in `c` only if the witness is right. */
  readonly degree: number;
  /** F */
  check(c: bigint, z: readonly bigint[]): Work<bigint>;
}

/** Every K, every E, the responses, and z_δ. */
export function* prove(
  group: Group,
  relation: Relation,
  witness: readonly bigint[],
): Work<Uint8Array> {
  const { generators, degree } = relation;
  const masks = witness.map(() => randomScalar(group));
  // With the order added, a 0 takes as long to multiply as a 1 does.
  const padded = witness.map((entry) => entry + group.order);
  const responses = (c: bigint) => padded.map((w, i) => reduce(group, c * w + at(masks, i)));

  const commitments: Element[] = [];
  for (const terms of relation.rightSides(masks))
    commitments.push(yield* combineMany(group, terms));

  const values: bigint[] = [];
  for (let c = 0n; c < degree; c++) values.push(yield* relation.check(c, responses(c)));
  const coefficients = interpolate(group, values);
  const blindings = times(degree, () => randomScalar(group));
  const hidden = yield* each(degree, (power) =>
    combine(group, [
      [at(coefficients, power), generators.message],
      [at(blindings, power), generators.blinding],
    ]),
  );

  const encoded = join([...commitments, ...hidden].map((element) => element.toBytes()));
  const c = yield* hashToScalar(group, [...relation.hashed, encoded]);
  return join([encoded, encodeScalars(group, [...responses(c), horner(group, blindings, c)])]);
}

/** The right sides of L1 and L2. `z` starts with the entries, and then γ0 and γ1. */
export function openings(generators: Generators, pledged: number, z: readonly bigint[]): Term[][] {
  const { entries, blinding } = generators;
  const terms = entries.map((base, entry): Term => [at(z, entry), base]);
  return [
    [...terms.slice(0, pledged), [at(z, entries.length), blinding]],
    [...terms.slice(pledged), [at(z, entries.length + 1), blinding]],
  ];
}

/** Has no c² term only for the response to a 0 or a 1. */
export function bitCheck(c: bigint, response: bigint): bigint {
  return response * (c - response);
}
