import { bitsBelow } from "../../bytes.ts";
import { at, times } from "../../lists.ts";
import { rangeBits } from "../../mechanisms/forms.ts";
import { isIn, type Table } from "../../mechanisms/table.ts";

/** κ. Outcomes 0 and 1 have every length of run that a table has, but for the truth run's. */
export function offsetBits(table: Table): number {
  return bitsBelow(Math.max(table.truthRun.length, table.runOf(0).length, table.runOf(1).length));
}

/** The output of a column that holds `value`, and its bits: truthful, wrap and the offset's. */
export function toss(
  table: Table,
  value: number,
  rotation: number,
  coin: number,
): { output: number; bits: number[] } {
  const slot = (rotation + coin) % table.slots;
  const truthful = Number(isIn(table.truthRun, slot));
  const output = at([table.outcomeAt(slot), value], truthful);
  // The output is public. Whether it is the truth is not, so both offsets are worked out.
  const offsets = [table.runOf(output), table.truthRun].map(({ start, length }) => {
    const bits = rangeBits((slot + length * table.slots - start) % length, length);
    return times(offsetBits(table), (bit) => bits[bit] ?? 0);
  });
  const wrap = Number(rotation + coin >= table.slots);
  return { output, bits: [truthful, wrap, ...at(offsets, truthful)] };
}
