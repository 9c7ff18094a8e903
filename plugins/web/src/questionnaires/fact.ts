/** What one issuer vouches for, and the checking of its vouchers. */

import { ed25519 } from "@noble/curves/ed25519.js";
import { sha256 } from "@noble/hashes/sha2.js";
import { equalBytes, fields, fromHex, fromInteger, join, toHex } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { GROUPS } from "../groups/curves.ts";
import type { Group } from "../groups/group.ts";
import { insist, integer, list, named, object } from "../json.ts";
import { at } from "../lists.ts";
import { Categories, MAX_CATEGORIES } from "../matching/categories.ts";
import {
  commitmentOf,
  damaged,
  findVouchers,
  NUMBER_SIZE,
  type Voucher,
} from "../protocols/link/voucher.ts";
import { readId } from "./item.ts";
import { MAX_MAGNITUDE } from "./numbers.ts";

export interface Fact {
  readonly name: string;
  /** The issuer's public key, in hex. */
  readonly issuer: string;
  /** In hex. */
  readonly digest: string;
  readonly group: Group;
  /** How many values it has. */
  readonly size: number;
  /** The value of the number 0, if it has no labels. */
  readonly low: number;
  readonly labels?: Categories;
}

export function readFact(data: unknown): Fact {
  const fact = object(data, "a fact", ["format", "name", "issuer", "group", "range", "categories"]);
  const { issuer, range, categories } = fact;
  insist(fact.format === 1, "a fact's format is unknown");
  insist(typeof issuer === "string" && isKey(issuer), "an issuer is not a public key");
  insist((range === undefined) !== (categories === undefined), "a fact needs a range or labels");
  const [name, group] = [readId(fact.name), named("group", GROUPS, fact.group)];

  const labels =
    range === undefined
      ? new Categories(list(categories, "a fact's labels", 2, MAX_CATEGORIES))
      : undefined;
  const ends = (labels ? [] : list(range, "a fact's range", 2, 2)).map((end) =>
    integer(end, "a bound", -MAX_MAGNITUDE, MAX_MAGNITUDE),
  );
  const [low = 0, high = 0] = ends;
  const size = labels?.count ?? high - low + 1;
  insist(size > 1 && size <= 256 ** NUMBER_SIZE, "a fact's range does not rise, or is too wide");

  const bounds = join(ends.map((end) => fromInteger(BigInt.asUintN(64, BigInt(end)), 8)));
  const hashed = [fromHex(issuer), name, group.name, bounds, ...(labels?.labels ?? [])];
  const digest = toHex(sha256(fields(["vldp/1/fact", ...hashed])));
  return { name, issuer, digest, group, size, low, labels };
}

/** The voucher in `text` that the fact's issuer gave to `holder`. Any others are passed over. */
export function voucherIn(text: string, fact: Fact, holder: Uint8Array): Voucher {
  const { name, digest, size } = fact;
  const ofFact = findVouchers(text).filter((voucher) => toHex(voucher.fact) === digest);
  if (!ofFact.length) {
    throw new VldpError("foreign", `the voucher is foreign: not for '${name}' from this issuer`);
  }
  const own = ofFact.filter((voucher) => equalBytes(voucher.holder, holder));
  const voucher = own[0] ?? at(ofFact, 0);
  if (!isSigned(voucher, fact) || voucher.number >= size) {
    throw damaged(`the voucher for '${name}' is damaged or altered; ask its issuer for another`);
  }
  if (!own.length) {
    const cause = "the invitation is for another person, or names you by another id";
    throw new VldpError("mismatched", `the voucher for '${name}' is mismatched: ${cause}`);
  }
  if (own.some(({ number }) => number !== voucher.number)) {
    throw damaged(`two vouchers for '${name}' hold different values; give just one`);
  }
  return voucher;
}

function isSigned(voucher: Voucher, { group, issuer }: Fact): boolean {
  const commitment = commitmentOf(group, voucher);
  if (commitment.is0()) return false;
  const signed = fields(["vldp/1/voucher", voucher.fact, voucher.holder, commitment.toBytes()]);
  return ed25519.verify(voucher.signature, signed, fromHex(issuer), { zip215: false });
}

/** Whether `hex` is the one encoding of a point of prime order. */
function isKey(hex: string): boolean {
  try {
    const point = ed25519.Point.fromBytes(fromHex(hex));
    return toHex(point.toBytes()) === hex && !point.is0() && point.isTorsionFree();
  } catch {
    return false;
  }
}
