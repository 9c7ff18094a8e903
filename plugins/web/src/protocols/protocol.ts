import type { Group } from "../groups/group.ts";
import type { Table } from "../mechanisms/table.ts";
import type { Work } from "../work.ts";

/** What a client fixes before it sees the offer. Any of it would give the value away. */
export interface Secrets {
  readonly value: number;
  /** γ0 */
  readonly blinding: bigint;
  /** ρ, for each column. */
  readonly rotations: readonly number[];
  /** The token that holds the value, if the item needs one. */
  readonly voucher?: string;
}

/** What a report answers: the context, and the bodies of the pledge and the offer. */
export type History = readonly [context: Uint8Array, pledge: Uint8Array, offer: Uint8Array];

/** The client's side of pledge, offer, report and receipt. It makes bodies, and does no I/O. */
export interface Protocol {
  readonly name: string;
  readonly kinds: { readonly pledge: number; readonly offer: number; readonly report: number };
  readonly maxSlots: { readonly column: number; readonly report: number };
  /** Whether the pledge holds the rotations, after the input bits. */
  readonly pledgesRotations: boolean;
  /** A token to rehearse on, if its reports need one. */
  readonly mockVoucher?: string;
  offerSize(group: Group, table: Table): number;
  reportSize(group: Group, table: Table): number;
  /** A well-formed offer that no collector made, to rehearse on. */
  mockOffer(group: Group, table: Table): Uint8Array;
  /** About how often `report` yields. */
  steps(table: Table): number;
  pledge(group: Group, table: Table, secrets: Secrets): Work<Uint8Array>;
  /** Refuses a bad offer before it uses `secrets`. */
  report(group: Group, table: Table, secrets: Secrets, history: History): Work<Uint8Array>;
}
