import { join } from "../../bytes.ts";
import type { Element, Group } from "../../groups/group.ts";
import { at, times } from "../../lists.ts";
import type { Table } from "../../mechanisms/table.ts";
import type { Work } from "../../work.ts";
import { BodyReader, digitsSize } from "../bodies.ts";

export interface Offer {
  /** B */
  readonly shared: Element;
  /** A_j */
  readonly locks: readonly Element[];
  /** C_j */
  readonly choices: readonly Element[];
  readonly key: readonly number[];
}

export function offerSize(group: Group, table: Table): number {
  return (1 + 2 * table.columns) * group.elementSize + digitsSize(table.keyLength, table.outcomes);
}

export function mockOffer(group: Group, table: Table): Uint8Array {
  const element = group.generator.toBytes();
  const key = new Uint8Array(digitsSize(table.keyLength, table.outcomes));
  return join([...times(1 + 2 * table.columns, () => element), key]);
}

export function* readOffer(group: Group, table: Table, body: Uint8Array): Work<Offer> {
  const reader = new BodyReader(body);
  return {
    shared: at(yield* reader.elements(group, 1), 0),
    locks: yield* reader.elements(group, table.columns),
    choices: yield* reader.elements(group, table.columns),
    key: reader.digits(table.keyLength, table.outcomes),
  };
}
