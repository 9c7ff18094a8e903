import { sha256 } from "@noble/hashes/sha2.js";
import { type Field, fields, fromDouble, fromInteger, join, utf8 } from "../../bytes.ts";
import { insist, integer, list, object, unmarked } from "../../json.ts";
import { at } from "../../lists.ts";
import { readGroupings } from "../groupings.ts";
import { readEpsilon } from "../item.ts";
import { checkCover, type Part } from "../parts.ts";
import type { Variable } from "../question-list.ts";
import { readWaves } from "../waves.ts";
import {
  bind,
  type Contents,
  countItems,
  type Draft,
  HEAD_KEYS,
  MAX_ITEMS,
  METHOD_KEYS,
  readHead,
  readMethods,
} from "./contents.ts";

const KEYS = [...HEAD_KEYS, "parts", "groups", "waves", "language", "translations"];
const MAX_CELLS = 2 ** 22;
const MAX_WEIGHT = 65_536;
/** A sound form goes down five levels, to a table's integers. */
const MAX_DEPTH = 8;

export function readFormat3(data: unknown): Contents {
  const frozen = object(data, "the questionnaire", KEYS);
  const { group, ...head } = readHead(frozen);
  const { questions, variables } = head;
  const parts = list(frozen.parts, "the parts", 1, 32).map((part) => readPart(part, variables));
  readMethods(parts, MAX_CELLS);
  checkCover(questions, variables, parts);
  const groups = frozen.groups === undefined ? [] : readGroupings(frozen.groups);
  const waves = frozen.waves === undefined ? undefined : readWaves(frozen.waves, countItems(parts));
  const digest = sha256(fields(["vldp/3/questionnaire", hashed(frozen, 0)]));
  return {
    ...head,
    format: 3,
    digest,
    groups,
    waves,
    partsIn: (wave) => bind(parts, digest, group, wave),
    seed: (participant, part) => ["vldp/3/asked", digest, participant, fromInteger(part, 4)],
  };
}

function readPart(data: unknown, variables: readonly Variable[]): Part<Draft> {
  const part = object(data, "a part", ["epsilon", "ask", "items"]);
  const entries = list(part.items, "the items", 1, MAX_ITEMS);
  const ask = integer(part.ask, "ask", 1, entries.length);
  const items = entries.map((entry) => {
    const method = object(entry, "an item", [...METHOD_KEYS, "variables", "weight"]);
    let last = -1;
    const held = list(method.variables, "an item's variables", 1, variables.length).map(
      (number) => {
        last = integer(number, "an item's next variable", last + 1, variables.length - 1);
        return at(variables, last);
      },
    );
    const weight = integer(method.weight, "a weight", 1, ask === 1 ? MAX_WEIGHT : 1);
    return { method, variables: held, weight };
  });
  return { epsilon: readEpsilon(part.epsilon), ask, items };
}

/** Any JSON value, as the digest has it. */
function hashed(data: unknown, depth: number): Field {
  const value = unmarked(data);
  const tagged = (tag: string, bytes: Uint8Array) => join([utf8(tag), bytes]);
  const inner = (entry: unknown) => hashed(entry, depth + 1);
  insist(depth < MAX_DEPTH, "it is nested too deeply");
  if (typeof value === "string") return `s${value}`;
  if (typeof value === "number") return tagged("n", fromDouble(value + 0));
  if (typeof value === "boolean") return tagged("b", Uint8Array.of(Number(value)));
  if (Array.isArray(value)) return tagged("a", fields(value.map(inner)));
  const entries = object(value, "a value");
  const keys = Object.keys(entries).sort();
  return tagged("o", fields(keys.flatMap((key) => [key, inner(entries[key])])));
}
