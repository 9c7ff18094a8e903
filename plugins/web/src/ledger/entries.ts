/** What the ledger holds. Bytes are in hex. */

import { insist, integer, list, number, object, text } from "../json.ts";
import { sum } from "../lists.ts";
import { MAX_TOKEN_LENGTH } from "../tokens.ts";

/** An item's stages, in order. Each is stored before the message that it holds is sent. */
export type Stage =
  | { stage: "chosen"; value: number; voucher?: string }
  | {
      stage: "pledged";
      value: number;
      voucher?: string;
      blinding: string;
      rotations: number[];
      pledge: string;
    }
  | { stage: "reported"; pledge: string; offer: string; report: string }
  | { stage: "accepted" };

export interface Held {
  /** Its number in the questionnaire. */
  readonly item: number;
  readonly epsilon: number;
  /** The digest of the fact, if the item needs a voucher. It outlasts the voucher. */
  readonly fact?: string;
  state: Stage;
}

/** One person's answer to one questionnaire. */
export interface Entry {
  readonly id: string;
  readonly digest: string;
  /** The key that signed the invitation. */
  readonly key: string;
  /** Where it is being sent, or where it got its first receipt. */
  url: string;
  readonly participant: string;
  items: Held[];
}

/** Whether anything that depends on the value may have left the device. A pledge hides it. */
export function discloses({ state }: Held): boolean {
  return state.stage === "reported" || state.stage === "accepted";
}

export function chargeOf(items: readonly Held[]): number {
  return sum(items.map(({ epsilon }) => epsilon));
}

export function isAccepted({ state }: Held): boolean {
  return state.stage === "accepted";
}

/** Each item starts a line, so that a store can write only the lines that change. */
export function writeEntries(entries: readonly Entry[]): string {
  // A client that knows only format 1 would drop a fact and its voucher, so it must stop.
  const format = entries.some(({ items }) => items.some(({ fact }) => fact)) ? 2 : 1;
  // Inside a string, these quotes would be escaped.
  return JSON.stringify({ format, entries }).replaceAll('{"item":', "\n$&");
}

export function readEntries(text: string): Entry[] {
  const { format, entries } = object(JSON.parse(text), "it");
  insist(format === 1 || format === 2, "it is not of format 1 or 2");
  return all(entries).map((data) => {
    const { id, digest, key, url, participant, items } = object(data, "an entry");
    insist(typeof id === "string" && typeof url === "string", "an entry is damaged");
    const names = { id, digest: hex(digest), key: hex(key), url, participant: hex(participant) };
    return { ...names, items: all(items).map(readHeld) };
  });
}

function readHeld(data: unknown): Held {
  const { item, epsilon, fact, state } = object(data, "an item");
  return {
    item: index(item),
    epsilon: number(epsilon, "ε", 0, Infinity),
    ...(fact !== undefined && { fact: hex(fact) }),
    state: readStage(state),
  };
}

function readStage(data: unknown): Stage {
  const { stage, value, voucher, blinding, rotations, pledge, offer, report } = object(
    data,
    "a stage",
  );
  const token = voucher !== undefined && { voucher: text(voucher, "a voucher", MAX_TOKEN_LENGTH) };
  if (stage === "chosen") return { stage, value: index(value), ...token };
  if (stage === "pledged") {
    const secrets = { blinding: hex(blinding), rotations: all(rotations).map(index) };
    return { stage, value: index(value), ...token, ...secrets, pledge: hex(pledge) };
  }
  if (stage === "reported") {
    return { stage, pledge: hex(pledge), offer: hex(offer), report: hex(report) };
  }
  insist(stage === "accepted", "a stage is unknown");
  return { stage };
}

function all(data: unknown): unknown[] {
  return list(data, "a list", 0, Infinity);
}

function index(data: unknown): number {
  return integer(data, "an index", 0, Infinity);
}

function hex(data: unknown): string {
  insist(typeof data === "string" && !!data && !/[^0-9a-f]/.test(data), "bytes are damaged");
  return data;
}
