import { bitsBelow, join } from "../../bytes.ts";
import { randomScalar, scalarSize } from "../../groups/scalars.ts";
import { combine, precompute } from "../../groups/sums.ts";
import { at, times } from "../../lists.ts";
import { binaryDigits, evaluate } from "../../mechanisms/forms.ts";
import { helperCount } from "../../mechanisms/table.ts";
import { addBits, generatorsOf } from "../commitments.ts";
import { prove } from "../proof.ts";
import type { Protocol } from "../protocol.ts";
import { mockOffer, offerSize, readOffer } from "./offer.ts";
import { compactRelation } from "./relation.ts";
import { layout } from "./selection.ts";
import { encodeSlots, encryptColumn, type Slot, slotWitness } from "./slots.ts";

/** docs/design/compact.md */
export const compact: Protocol = {
  name: "compact",
  kinds: { pledge: 0x30, offer: 0x31, report: 0x32 },
  maxSlots: { column: 4096, report: 65_536 },
  pledgesRotations: false,
  offerSize,
  reportSize(group, table) {
    const { inputCount, columns, slots } = table;
    const [digits, several] = [bitsBelow(slots), Number(columns > 1)];
    const bits = inputCount + helperCount(table, true) + columns * digits;
    const elements = 1 + 2 * columns * slots + (5 + several) + (digits + 1);
    return elements * group.elementSize + (bits + 2 * columns + 6 + several) * scalarSize(group);
  },
  mockOffer,
  steps: ({ columns, slots, inputCount }) =>
    columns * (slots + 3 * bitsBelow(slots) + 4) + 2 * inputCount + 20,

  *pledge(group, table, { value, blinding }) {
    const generators = yield* generatorsOf(group, "compact", table.inputCount);
    const blinded = combine(group, [[blinding, generators.blinding]]);
    return addBits(blinded, table.inputBits(value), generators.entries).toBytes();
  },

  *report(group, table, secrets, history) {
    const offer = yield* readOffer(group, table, history[2]);
    const { value, blinding, rotations } = secrets;
    const statement = table.statement(offer.key, true);
    const laterBits = [
      ...statement.helperBits(value),
      ...rotations.flatMap((rotation) => binaryDigits(rotation, bitsBelow(table.slots))),
    ];
    const bits = [...table.inputBits(value), ...laterBits].map(BigInt);

    const generators = yield* generatorsOf(group, "compact", bits.length);
    const laterBlinding = randomScalar(group);
    const blinded = combine(group, [[laterBlinding, generators.blinding]]);
    const later = addBits(blinded, laterBits, generators.entries.slice(table.inputCount));

    const message = precompute(group, generators.message);
    // H itself may have short coordinates, which would make outcome 0 the quickest to add.
    const messages = [message.double().add(message.negate())];
    while (messages.length < table.outcomes) {
      messages.push(at(messages, messages.length - 1).add(message));
    }
    const { fixed, truthful } = layout(table);
    const columns: Slot[][] = [];
    for (const [column, rotation] of rotations.entries()) {
      const held = Number(evaluate(at(statement.values, column), 1n, bits));
      const outcomes = times(table.slots, (index) => {
        const slot = (index + rotation) % table.slots;
        return at(fixed, slot) + held * at(truthful, slot);
      });
      columns.push(yield* encryptColumn(group, offer, column, outcomes, messages));
    }

    const committed = join([later.toBytes(), encodeSlots(columns)]);
    const relation = yield* compactRelation(group, table, offer, history, committed);
    const sums = yield* slotWitness(group, columns, relation.x);
    const witness = [...bits, blinding, laterBlinding, ...sums];
    return join([committed, yield* prove(group, relation, witness)]);
  },
};
