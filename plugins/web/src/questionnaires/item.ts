import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromDouble } from "../bytes.ts";
import { GROUPS } from "../groups/curves.ts";
import { insist, type Keyed, named, number, object } from "../json.ts";
import { Categories } from "../matching/categories.ts";
import { exceeds } from "../mechanisms/epsilon.ts";
import { MECHANISMS, tableBytes } from "../mechanisms/reading.ts";
import type { Table } from "../mechanisms/table.ts";
import { coin } from "../protocols/coin/prover.ts";
import { compact } from "../protocols/compact/prover.ts";
import type { Parameters } from "../protocols/exchange.ts";
import type { Protocol } from "../protocols/protocol.ts";

export const PROTOCOLS: readonly Protocol[] = [compact, coin];
export const [MIN_EPSILON, MAX_EPSILON] = [0.05, 10];

const KEYS = ["format", "id", "categories", "epsilon", "mechanism", "protocol", "group", "table"];

/** One table over some categories: a survey of format 1, or an item of a questionnaire. */
export interface Item extends Parameters {
  readonly id: string;
  readonly categories: Categories;
}

export function readItem(data: unknown): Item {
  const survey = object(data, "the survey", KEYS);
  const id = readId(survey.id);
  const epsilon = readEpsilon(survey.epsilon);
  const group = named("group", GROUPS, survey.group);
  const categories = new Categories(survey.categories);
  const { protocol, table } = readMethod(survey, categories.count);
  insist(!exceeds(table.ratio, epsilon), "a table gives away more than its stated ε");

  const names = [id, protocol.name, group.name, table.mechanism];
  const hashed = [...names, fromDouble(epsilon), tableBytes(table), ...categories.labels];
  const digest = sha256(fields(["vldp/1/survey", ...hashed]));
  return { id, categories, digest, protocol, group, table };
}

export function readMethod(
  data: Keyed<"protocol" | "mechanism" | "table">,
  categories: number,
): { protocol: Protocol; table: Table } {
  const protocol = named("protocol", PROTOCOLS, data.protocol);
  const table = named("mechanism", MECHANISMS, data.mechanism).read(categories, data.table);
  const { column, report } = protocol.maxSlots;
  insist(table.slots <= column && table.slots * table.columns <= report, "a table is too large");
  return { protocol, table };
}

export function readId(data: unknown): string {
  insist(typeof data === "string" && /^[\w.-]{1,64}$/.test(data), "the id is not valid");
  return data;
}

export function readEpsilon(data: unknown): number {
  return number(data, "epsilon", MIN_EPSILON, MAX_EPSILON);
}
