import { fromInteger, join } from "../bytes.ts";
import { insist, integer, object } from "../json.ts";
import { krr } from "./krr.ts";
import { olh } from "./olh.ts";
import { oue } from "./oue.ts";
import type { Table } from "./table.ts";

/** For kRR and OUE. */
const MAX_CATEGORIES = 1024;

type Reader = (categories: number, data: unknown) => Table;

export const MECHANISMS: readonly { name: string; read: Reader }[] = [
  {
    name: "krr",
    read(categories, data) {
      const { high, low } = integers(data, ["high", "low"]);
      insist(categories <= MAX_CATEGORIES && low < high, "the table is not one of kRR");
      return krr(categories, high, low);
    },
  },
  {
    name: "oue",
    read(categories, data) {
      const { width, hot, cold } = integers(data, ["width", "hot", "cold"]);
      insist(
        categories <= MAX_CATEGORIES && cold < hot && hot < width,
        "the table is not one of OUE",
      );
      return oue(categories, width, hot, cold);
    },
  },
  {
    name: "olh",
    read(categories, data) {
      const { high, low, buckets } = integers(data, ["high", "low", "buckets"]);
      insist(buckets >= 2 && low < high, "the table is not one of OLH");
      return olh(categories, high, low, buckets);
    },
  },
];

/** As digests hash it. */
export function tableBytes(table: Table): Uint8Array {
  return join(table.integers.map((number) => fromInteger(number, 4)));
}

function integers<Key extends string>(data: unknown, keys: readonly Key[]): Record<Key, number> {
  const table = object(data, "the table", keys);
  const read = (key: Key) => [key, integer(table[key], `the table's ${key}`, 1, 2 ** 32 - 1)];
  return Object.fromEntries(keys.map(read));
}
