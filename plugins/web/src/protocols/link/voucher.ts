/** docs/reference/wire-format.md#vouchers. No error here holds any part of a token. */

import { sha256 } from "@noble/hashes/sha2.js";
import { equalBytes, fields, join, toInteger } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import type { Element, Group } from "../../groups/group.ts";
import { combine, type Term } from "../../groups/sums.ts";
import { findTokens, fromWord, toWord } from "../../tokens.ts";
import { BodyReader } from "../bodies.ts";
import { generator } from "../hashing.ts";

export const [HOLDER_SIZE, SIGNATURE_SIZE, NUMBER_SIZE] = [16, 64, 5];
export const MAX_TEXT_LENGTH = 2 ** 20;
const FIXED_SIZE = 1 + 32 + HOLDER_SIZE + SIGNATURE_SIZE + NUMBER_SIZE;
const CHECK_SIZE = 6;
const PREFIX = "vldpv1_";

/** As secret as the value that it holds. */
export interface Voucher {
  readonly token: string;
  /** The fact's digest. */
  readonly fact: Uint8Array;
  readonly holder: Uint8Array;
  readonly signature: Uint8Array;
  /** m */
  readonly number: number;
  /** γ */
  readonly blinding: bigint;
}

/** Every voucher in `text`, which may be wrapped, and may have other text around them. */
export function findVouchers(text: string): Voucher[] {
  if (text.length > MAX_TEXT_LENGTH) throw damaged("that is far too long to be a voucher");
  const [...found] = findTokens(text, "vldpv", (version, rest) => {
    if (version === "1") return readVoucher(PREFIX + rest);
    throw new VldpError("foreign", "the voucher is of a format that this client predates");
  });
  if (!found.length) throw damaged(`that is no voucher; one starts with ${PREFIX}`);
  return found;
}

/** `text` starts with a token, and may go on past its end. */
export function readVoucher(text: string): Voucher {
  const word = text.slice(PREFIX.length);
  const [size = 0] = fromWord(word, 3) ?? [];
  const bytes = fromWord(word, FIXED_SIZE + size + CHECK_SIZE);
  if (!bytes || !equalBytes(bytes, checked(bytes.subarray(0, -CHECK_SIZE)))) {
    throw damaged("the voucher is cut short or damaged; copy it again, whole");
  }
  const reader = new BodyReader(bytes.subarray(1));
  return {
    token: PREFIX + toWord(bytes),
    fact: reader.bytes(32),
    holder: reader.bytes(HOLDER_SIZE),
    signature: reader.bytes(SIGNATURE_SIZE),
    number: Number(toInteger(reader.bytes(NUMBER_SIZE))),
    blinding: toInteger(reader.bytes(size)),
  };
}

/** A well-formed token of the number 0 that no issuer made, to rehearse on. */
export function mockToken(): string {
  const one = Uint8Array.of(1);
  return PREFIX + toWord(checked(join([one, new Uint8Array(FIXED_SIZE - 1), one])));
}

/** The right side of V3. */
export function opening(group: Group, number: bigint, blinding: bigint): Term[] {
  return [
    [number, generator(group, "voucher/H")],
    [blinding, generator(group, "voucher/J")],
  ];
}

/** V. `combine` pads a short number to a scalar's full length. */
export function commitmentOf(group: Group, { number, blinding }: Voucher): Element {
  return combine(group, opening(group, BigInt(number), blinding));
}

export function damaged(complaint: string): VldpError {
  return new VldpError("damaged", complaint);
}

function checked(bytes: Uint8Array): Uint8Array {
  return join([bytes, sha256(fields(["vldp/1/voucher/check", bytes])).subarray(0, CHECK_SIZE)]);
}
