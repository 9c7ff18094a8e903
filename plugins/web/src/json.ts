/** Reading JSON from a stranger. Whatever is amiss throws `Unacceptable`. */

import { VldpError } from "./errors.ts";

const MAX_VALUES = 3 * 2 ** 20;
const MAX_STRUCTURE = 2 ** 17;

export class Unacceptable extends Error {}

export function insist(condition: boolean, complaint: string): asserts condition {
  if (!condition) throw new Unacceptable(complaint);
}

/** Holds a number such as `8.0`, which is no integer to Python, and so is none here. */
const FLOAT = "whole float";

/** Counts the parts first, since a few megabytes of `{}` would take gigabytes to hold. */
export function parseJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(marked(new TextDecoder("utf-8", { fatal: true }).decode(bytes)));
  } catch (error) {
    throw error instanceof Unacceptable ? error : new Unacceptable("it is not JSON");
  }
}

/** `json` with each whole number that is written as a float put under `FLOAT`. */
function marked(json: string): string {
  const numeral = /-?\d[-+.\deE]*/y;
  const pieces: string[] = [];
  let [values, structure, copied, quoted] = [0, 0, 0, false];
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') quoted = !quoted;
    else if (quoted) index += Number(character === "\\");
    else if (character === ",") values++;
    else if (character === "[" || character === "{" || character === ":") structure++;
    else {
      numeral.lastIndex = index;
      const [found] = numeral.exec(json) ?? [];
      if (!found) continue;
      if (/[.eE]/.test(found) && Number.isInteger(Number(found))) {
        pieces.push(json.slice(copied, index), `{"${FLOAT}":${found}}`);
        copied = index + found.length;
      }
      index += found.length - 1;
    }
    const isSmall = Math.max(values, pieces.length / 2) <= MAX_VALUES && structure <= MAX_STRUCTURE;
    insist(isSmall, "it has too many parts");
  }
  return pieces.join("") + json.slice(copied);
}

export function unmarked(data: unknown): unknown {
  return typeof data === "object" && data && FLOAT in data ? data[FLOAT] : data;
}

export type Keyed<Key extends string> = { readonly [key in Key]?: unknown };

/** An object, with none but the given keys if any are given. */
export function object<Key extends string>(
  data: unknown,
  what: string,
  keys?: readonly Key[],
): Keyed<Key> {
  insist(typeof data === "object" && !!data && !Array.isArray(data), `${what} is not an object`);
  const known = (key: string) => keys?.some((allowed) => allowed === key) ?? true;
  insist(Object.keys(data).every(known), `${what} has an unknown key`);
  return data;
}

export function list(data: unknown, what: string, least: number, most: number): unknown[] {
  insist(
    Array.isArray(data) && data.length >= least && data.length <= most,
    `${what} is not a list of ${least} to ${most}`,
  );
  return data;
}

export function number(data: unknown, what: string, least: number, most: number): number {
  const value = unmarked(data);
  insist(
    typeof value === "number" && value >= least && value <= most,
    `${what} is not a number from ${least} to ${most}`,
  );
  return value;
}

export function integer(data: unknown, what: string, least: number, most: number): number {
  insist(Number.isInteger(data), `${what} is not a whole number`);
  return number(data, what, least, most);
}

export function flag(data: unknown, what: string): boolean {
  insist(typeof data === "boolean", `${what} is not true or false`);
  return data;
}

/** `most` counts code points. */
export function text(data: unknown, what: string, most: number): string {
  insist(typeof data === "string", `${what} is not text`);
  insist(
    data.length <= most || (data.length <= 2 * most && Array.from(data).length <= most),
    `${what} is longer than ${most} characters`,
  );
  insist(!/\p{Surrogate}/u.test(data), `${what} is not valid Unicode`);
  return data;
}

/** The one of `known` that has `name`. Another name may be sound, but is beyond this client. */
export function named<T extends { name: string }>(
  what: string,
  known: readonly T[],
  name: unknown,
): T {
  insist(typeof name === "string", `the ${what} is not a name`);
  const found = known.find((candidate) => candidate.name === name);
  if (found) return found;
  const shown = name.slice(0, 40).replace(/[^\w.-]/g, "?");
  const names = known.map((candidate) => candidate.name).join(", ");
  throw new VldpError(
    "unsupported",
    `the ${what} '${shown}' is not one of this client's: ${names}`,
  );
}
