import type { Ratio } from "./epsilon.ts";
import type { Form } from "./forms.ts";

export interface Run {
  readonly start: number;
  readonly length: number;
}

/** Bits that follow the input's in the witness, and the forms over both. */
export interface Statement {
  readonly helperCount: number;
  helperBits(value: number): number[];
  /** What each column's truth run holds. */
  readonly values: readonly Form[];
  /** Each must be zero. */
  readonly constraints: readonly Form[];
}

/** A mechanism with its integers. One uniform slot of each column is the report. */
export interface Table {
  readonly mechanism: "krr" | "oue" | "olh";
  /** As the survey's digest lists them. */
  readonly integers: readonly number[];
  readonly categories: number;
  readonly columns: number;
  readonly slots: number;
  readonly outcomes: number;
  /** The digits of the collector's key, each below `outcomes`. */
  readonly keyLength: number;
  readonly ratio: Ratio;
  /** The chances that a report supports the true category, and any one other. */
  readonly p: number;
  readonly q: number;

  /** The slots that hold the column's value. */
  readonly truthRun: Run;
  /** The slots that hold `outcome`, whatever the value. */
  runOf(outcome: number): Run;
  /** The outcome whose run has `slot`, which is outside the truth run. */
  outcomeAt(slot: number): number;

  readonly inputCount: number;
  /** Under these, the input bits spell the value. */
  readonly inputWeights: readonly number[];
  inputBits(value: number): number[];
  /** With `bounded`, the statement itself keeps each column's value below `outcomes`. */
  statement(key: readonly number[], bounded: boolean): Statement;
}

export function isIn({ start, length }: Run, slot: number): boolean {
  return slot >= start && slot < start + length;
}

/** It is the same under every key. */
export function helperCount(table: Table, bounded: boolean): number {
  return table.statement(new Array(table.keyLength).fill(0), bounded).helperCount;
}
