/** docs/reference/invitation-format.md */

import { ed25519 } from "@noble/curves/ed25519.js";
import { join, toInteger, utf8 } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { times } from "../lists.ts";
import { MAX_GROUP_LABELS, MAX_GROUPINGS } from "../questionnaires/groupings.ts";
import { findTokens, fromWord, toWord } from "../tokens.ts";

const SIGNATURE_SIZE = 64;

/** Its expiry and serial number are left unread, since only the collector judges them. */
export interface Invitation {
  readonly token: string;
  readonly format: number;
  /** Of the questionnaire. */
  readonly digest: Uint8Array;
  readonly participant: Uint8Array;
  /** The place of the person's label in each of the questionnaire's groups. */
  readonly segment: readonly number[];
  /** Names the person as their vouchers do. It is empty unless the survey needs it. */
  readonly holder: Uint8Array;
  isSignedBy(key: Uint8Array): boolean;
}

/** The one invitation in `text`, whose escapes are decoded. It may be wrapped, or punctuated. */
export function findInvitation(text: string): Invitation {
  let found: Invitation | undefined;
  for (const next of findTokens(text, "vldp", readInvitation)) {
    if (found && found.token !== next.token) {
      throw new VldpError("link", "the link has several invitations; copy just one");
    }
    found = next;
  }
  if (found) return found;
  throw new VldpError("link", "the link has no invitation after its #; copy it again, whole");
}

/** Decodes once, and never fails. */
export function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) =>
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(
      Uint8Array.from(run.split("%").slice(1), (hex) => Number.parseInt(hex, 16)),
    ),
  );
}

/** `rest` starts after the prefix, and may go on past the token's end. */
function readInvitation(version: string | undefined, rest: string): Invitation {
  if (version !== "1" && version !== "2") {
    throw new VldpError("unsupported", "the invitation is of a format that this client predates");
  }
  const front = version === "1" ? 0 : 3;
  const [groups = 0, holder = 0] = decode(rest, front);
  const bytes = decode(rest, 120 + 2 * groups + holder);
  const segment = times(groups, (group) =>
    Number(toInteger(bytes.subarray(56 + 2 * group, 58 + 2 * group))),
  );
  const fits = groups <= MAX_GROUPINGS && segment.every((label) => label < MAX_GROUP_LABELS);
  if (!fits || (holder !== 0 && holder !== 16)) throw damaged();
  const signed = join([utf8(`vldp/${version}/invitation`), bytes.subarray(0, -SIGNATURE_SIZE)]);
  const signature = bytes.subarray(-SIGNATURE_SIZE);
  return {
    token: `vldp${version}_${toWord(bytes)}`,
    format: Number(version),
    digest: bytes.subarray(front, front + 32),
    participant: bytes.subarray(front + 32, front + 48),
    segment,
    holder: bytes.subarray(-SIGNATURE_SIZE - holder, -SIGNATURE_SIZE),
    isSignedBy: (key) => ed25519.verify(signature, signed, key, { zip215: false }),
  };
}

function decode(text: string, size: number): Uint8Array {
  const bytes = fromWord(text, size);
  if (bytes) return bytes;
  throw damaged();
}

function damaged(): VldpError {
  return new VldpError("link", "the link has no whole invitation; copy it again");
}
