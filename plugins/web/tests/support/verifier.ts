/** A collector's checks, over the client's own relations, so that vectors can vouch for those. */

import { toInteger } from "../../src/bytes.ts";
import type { Element, Group } from "../../src/groups/group.ts";
import { combine, type Term } from "../../src/groups/sums.ts";
import { at, times } from "../../src/lists.ts";
import { BodyReader, digitsSize } from "../../src/protocols/bodies.ts";
import { readOffer as readCoinOffer } from "../../src/protocols/coin/offer.ts";
import { coinRelation } from "../../src/protocols/coin/relation.ts";
import { readOffer } from "../../src/protocols/compact/offer.ts";
import { compactRelation } from "../../src/protocols/compact/relation.ts";
import { hashToScalar } from "../../src/protocols/hashing.ts";
import type { Relation } from "../../src/protocols/proof.ts";
import type { History } from "../../src/protocols/protocol.ts";
import type { Item } from "../../src/questionnaires/item.ts";
import type { Work } from "../../src/work.ts";

export function finish<T>(work: Work<T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

/** Throws unless `report` is sound. */
export function verify(survey: Item, history: History, report: Uint8Array) {
  const { group, table } = survey;
  const decode = (bytes: Uint8Array) =>
    finish(new BodyReader(bytes).elements(group, bytes.length / group.elementSize));
  const pledge = at(decode(history[1]), 0);

  if (survey.protocol.name === "coin") {
    const end = report.length - digitsSize(table.columns, table.outcomes);
    const outputs = new BodyReader(report.subarray(end)).digits(table.columns, table.outcomes);
    const later = report.subarray(0, group.elementSize);
    const offer = readCoinOffer(table, history[2]);
    const relation = finish(coinRelation(group, table, offer, history, later, outputs));
    const proof = report.subarray(later.length, end);
    return { x: relation.x, c: check(group, relation, [pledge, ...decode(later)], proof), outputs };
  }

  const slots = table.columns * table.slots;
  const committed = report.subarray(0, (1 + 2 * slots) * group.elementSize);
  const offer = finish(readOffer(group, table, history[2]));
  const relation = finish(compactRelation(group, table, offer, history, committed));
  const elements = decode(committed);
  const sum = (first: number, factor: (slot: number) => number) =>
    combine(
      group,
      times(
        slots,
        (s): Term => [relation.x ** BigInt(s) * BigInt(factor(s)), at(elements, first + s)],
      ),
    );
  const lefts = [pledge, at(elements, 0), sum(1, () => 1), sum(1, (s) => s % table.slots)];
  lefts.push(sum(1 + slots, () => 1));
  if (table.columns > 1) lefts.push(sum(1, (s) => Math.floor(s / table.slots)));
  const c = check(group, relation, lefts, report.subarray(committed.length));
  return { x: relation.x, c, outputs: undefined };
}

export function check(
  group: Group,
  relation: Relation,
  lefts: Element[],
  proof: Uint8Array,
): bigint {
  const size = (lefts.length + relation.degree) * group.elementSize;
  const reader = new BodyReader(proof);
  const commitments = finish(reader.elements(group, lefts.length));
  const hidden = finish(reader.elements(group, relation.degree));
  const scalars = times((proof.length - size) / 32, () => toInteger(reader.bytes(32)));
  if (scalars.some((scalar) => scalar >= group.order)) throw new Error("a scalar is not reduced");
  const z = scalars.slice(0, -1);
  const c = finish(hashToScalar(group, [...relation.hashed, proof.subarray(0, size)]));

  const sums = relation
    .rightSides(z)
    .map((terms, i): Term[] => [...terms, [-c, at(lefts, i)], [-1n, at(commitments, i)]]);
  sums.push([
    [finish(relation.check(c, z)), relation.generators.message],
    [at(scalars, z.length), relation.generators.blinding],
    ...hidden.map((element, power): Term => [-(c ** BigInt(power)), element]),
  ]);
  if (!sums.every((terms) => combine(group, terms).is0())) throw new Error("the proof is wrong");
  return c;
}
