/** A real issuer of two facts, and invitations for the people whom it vouches for. */

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { at, times } from "../../src/lists.ts";
import { type Collector, python } from "./collector.ts";

export const [PAY, GRADE] = [734_519, "senior"];
const PEOPLE = times(6, (index) => `person ${index},${PAY},${GRADE}`);

const ISSUING = `
import csv, json, sys
from vldp import issuer

folder, group = sys.argv[1:]
made = {}
for name, values in ("pay", {"range": (-500, 10**6)}), ("grade", {"categories": ["junior", "senior", "head"]}):
    fact = issuer.init(f"{folder}/{name}", name, group=group, **values)
    out = f"{folder}/{name}.csv"
    issuer.vouch(f"{folder}/{name}", f"{folder}/people.csv", id="id", column=name, csv=out)
    with open(out, encoding="utf-8-sig") as rows:
        made[name] = {"fact": fact.to_dict(), "vouchers": [row["voucher"] for row in csv.DictReader(rows)]}
print(json.dumps(made))
`;

export type Issued = Record<"pay" | "grade", { fact: object; vouchers: string[] }>;

export interface Person {
  link: string;
  pay: string;
  grade: string;
}

export async function issue(group = "ristretto255"): Promise<Issued> {
  const folder = mkdtempSync(join(tmpdir(), "vldp-issuer-"));
  try {
    writeFileSync(join(folder, "people.csv"), ["id,pay,grade", ...PEOPLE].join("\n"));
    return JSON.parse(await python(["-c", ISSUING, folder, group]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function invite(collector: Collector, { pay, grade }: Issued): Promise<Person[]> {
  const [list, out] = [join(collector.scratch, "people.csv"), join(collector.scratch, "links.csv")];
  writeFileSync(list, ["id,pay,grade", ...PEOPLE].join("\n"));
  await collector.link("--people", list, "--id", "id", "--csv", out);
  const links = readFileSync(out, "utf8").match(/http\S+/g) ?? [];
  return links.map((link, index) => ({
    link,
    pay: at(pay.vouchers, index),
    grade: at(grade.vouchers, index),
  }));
}

/** Two questions on the pay, and one on the grade. */
export function paySurvey({ pay, grade }: Issued, more: object = {}): object {
  const questions = [
    { name: "pay", text: "What do you earn?", vouched: pay.fact, bins: [-500, 3e4, 6e4, Infinity] },
    { name: "low", text: "Is your pay low?", vouched: pay.fact, bins: [-Infinity, 2e4, 2e6] },
    { name: "grade", text: "What is your grade?", vouched: grade.fact },
  ];
  return { title: "Pay survey", epsilon: 3, ask: "all", protocol: "coin", questions, ...more };
}
