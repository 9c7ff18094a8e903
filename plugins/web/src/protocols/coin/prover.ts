import { join } from "../../bytes.ts";
import { randomScalar, scalarSize } from "../../groups/scalars.ts";
import { combine, combineMany, type Term } from "../../groups/sums.ts";
import { at } from "../../lists.ts";
import { evaluate } from "../../mechanisms/forms.ts";
import { helperCount } from "../../mechanisms/table.ts";
import { digitsSize, encodeDigits } from "../bodies.ts";
import { addBits, generatorsOf } from "../commitments.ts";
import { prove } from "../proof.ts";
import type { Protocol } from "../protocol.ts";
import { offerSize, readOffer } from "./offer.ts";
import { coinRelation } from "./relation.ts";
import { offsetBits, toss } from "./toss.ts";

/** docs/design/coin.md */
export const coin: Protocol = {
  name: "coin",
  kinds: { pledge: 0x40, offer: 0x41, report: 0x42 },
  maxSlots: { column: 2 ** 24, report: Infinity },
  pledgesRotations: true,
  offerSize: (_, table) => offerSize(table),
  reportSize(group, table) {
    const { inputCount, columns, outcomes } = table;
    const entries = inputCount + helperCount(table, false) + columns * (3 + offsetBits(table));
    const outputs = digitsSize(columns, outcomes);
    return 5 * group.elementSize + (entries + 3) * scalarSize(group) + outputs;
  },
  mockOffer: (_, table) => new Uint8Array(offerSize(table)),
  steps: (table) => 3 * (table.inputCount + table.columns * (offsetBits(table) + 4)),

  *pledge(group, table, { value, blinding, rotations }) {
    const generators = yield* generatorsOf(group, "coin", table.inputCount + table.columns);
    const bases = generators.entries.slice(table.inputCount);
    const terms = rotations.map((rotation, column): Term => [BigInt(rotation), at(bases, column)]);
    const blinded = yield* combineMany(group, [[blinding, generators.blinding], ...terms]);
    return addBits(blinded, table.inputBits(value), generators.entries).toBytes();
  },

  *report(group, table, secrets, history) {
    const offer = readOffer(table, history[2]);
    const { value, blinding, rotations } = secrets;
    const statement = table.statement(offer.key, false);
    const [inputBits, helperBits] = [table.inputBits(value), statement.helperBits(value)];
    const bits = [...inputBits, ...helperBits].map(BigInt);
    const tosses = statement.values.map((form, column) =>
      toss(table, Number(evaluate(form, 1n, bits)), at(rotations, column), at(offer.coins, column)),
    );
    const outputs = tosses.map(({ output }) => output);
    const pledged = [...inputBits, ...rotations];
    const laterBits = [...helperBits, ...tosses.flatMap((tossed) => tossed.bits)];

    const generators = yield* generatorsOf(group, "coin", pledged.length + laterBits.length);
    const laterBlinding = randomScalar(group);
    const blinded = combine(group, [[laterBlinding, generators.blinding]]);
    const bases = generators.entries.slice(pledged.length);
    const later = addBits(blinded, laterBits, bases).toBytes();

    const relation = yield* coinRelation(group, table, offer, history, later, outputs);
    const witness = [...[...pledged, ...laterBits].map(BigInt), blinding, laterBlinding];
    const proof = yield* prove(group, relation, witness);
    return join([later, proof, encodeDigits(outputs, table.outcomes)]);
  },
};
