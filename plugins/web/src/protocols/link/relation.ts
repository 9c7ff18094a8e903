import type { Group } from "../../groups/group.ts";
import { horner } from "../../groups/scalars.ts";
import { at } from "../../lists.ts";
import { evaluate, rangeWeights, weighted } from "../../mechanisms/forms.ts";
import type { Table } from "../../mechanisms/table.ts";
import { each, type Work } from "../../work.ts";
import { generatorsOf } from "../commitments.ts";
import { hashToScalar } from "../hashing.ts";
import { bitCheck, openings, type Relation } from "../proof.ts";
import type { History, Protocol } from "../protocol.ts";
import type { Runs } from "./runs.ts";
import { opening } from "./voucher.ts";

/** All that a link is about, but for the exchange. */
export interface Setting extends Runs {
  readonly protocol: Protocol;
  readonly group: Group;
  readonly table: Table;
}

export function pledgedCount({ protocol, table }: Setting): number {
  return table.inputCount + (protocol.pledgesRotations ? table.columns : 0);
}

/** V1, V2, V3 and F, with the `x` that weights F's checks. `helpers` is Q. */
export function* linkRelation(
  setting: Setting,
  [context, pledge]: History,
  shown: Uint8Array,
  helpers: Uint8Array,
): Work<Relation & { x: bigint }> {
  const { protocol, group, table, runs, helperCount } = setting;
  const pledged = pledgedCount(setting);
  const entries = pledged + helperCount;
  const generators = yield* generatorsOf(group, protocol.name, entries);
  const fixed = [context, pledge, shown, helpers];
  const x = yield* hashToScalar(group, ["vldp/1/link/x", ...fixed]);
  // After the entries come γ0, γ_Q, m and γ.
  const [number, blinding] = [entries + 2, entries + 3];

  function* check(c: bigint, z: readonly bigint[]): Work<bigint> {
    const input = evaluate(weighted(0, table.inputWeights), c, z);
    if (!runs.length) return horner(group, [c * (at(z, number) - input)], x);

    const overPicks = (weights: number[]) => evaluate(weighted(pledged, weights), c, z);
    const places = yield* each(runs.length, (run) => {
      const { start, length } = at(runs, run);
      const place = weighted(pledged + runs.length, rangeWeights(length), start);
      return at(z, pledged + run) * evaluate(place, c, z);
    });
    const checks = [
      ...z.slice(pledged, entries).map((response) => bitCheck(c, response)),
      c * (overPicks(runs.map(() => 1)) - c),
      c * (overPicks(runs.map(({ category }) => category)) - input),
      places.reduce((rest, place) => rest - place, c * at(z, number)),
    ];
    return horner(group, checks, x);
  }

  return {
    x,
    generators,
    hashed: ["vldp/1/link/c", ...fixed],
    rightSides: (z) => [
      ...openings(generators, pledged, z),
      opening(group, at(z, number), at(z, blinding)),
    ],
    degree: 2,
    check,
  };
}
