import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromInteger, toInteger, utf8 } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import { insist, integer } from "../../json.ts";
import { times } from "../../lists.ts";
import { type Kind, PROMPT_KEYS, type Prompt, prompt } from "../question.ts";

const CELLS = 2 ** 15;
/** How many variables hash the whole text. */
const CHECKS = 2;
const MAX_BYTES = 30;
const MOST_READ = 256;
const MS_TO_READ = 10;

const INVISIBLE = /[\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufeff]/g;
const BLANKS = /[\0- \x7f-\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/g;
/** Unicode 14 assigns all of these, so no later version changes their case or their NFC. */
const SETTLED =
  /[ -\u0377\u037a-\u037f\u0384-\u038a\u038c\u038e-\u03a1\u03a3-\u052f\u0531-\u0556\u0591-\u05c7\u0600-\u06ff\u0900-\u097f\u09bc-\u09c4\u09c7\u09d7\u09dc\u09dd\u09df\u0b92\u0bbe\u0bc6\u0bc7\u0bd7\u0d3e\u0d46\u0d47\u0d57\u1100-\u11ff\u1c90-\u1cba\u1e00-\u1eff\u2100-\u218b\u3041-\u3096\u3099-\u30ff\uac00-\ud7a3\uff21-\uff3a]+/g;
/** An engine compiles a pattern for narrow and for wide text, and loads tables as it needs them. */
const SAMPLES = ["\xc9 a\xad\t", "\u03a3e\u0301\u0323 \u1100\u1161\ud800\u200b\u{1f600}"];

/** A short text that nobody listed, sent as one hashed prefix or as a hash of it all. */
export type FreeText = Prompt<"free_text">;

export const freeText: Kind<FreeText> = {
  name: "free_text",
  keys: [...PROMPT_KEYS, "free_text", "keep_case"],
  read(data) {
    const bytes = integer(data.free_text, "free_text", 1, MAX_BYTES);
    const keepCase = data.keep_case === true;
    insist(keepCase || data.keep_case === undefined, "keep_case is not true");
    const normalise = (text: string) => normalised(text, bytes, keepCase);
    for (const sample of SAMPLES) levelsOf(utf8(normalise(sample)), bytes, new Uint8Array());

    // A reading is the text's bytes. So no answer, which has none, is the empty text.
    const compiled = prompt("free_text", data, {
      form: { type: "text", bytes, keepCase, normalise },
      bounds: { low: -Infinity, high: Infinity },
      sizes: [],
      read(answer) {
        if (typeof answer === "object") throw new VldpError("input", "it takes one text");
        return { levels: [...utf8(normalise(String(answer)))], number: 0 };
      },
    });
    return {
      ...compiled,
      sizes: times(bytes + CHECKS, () => CELLS),
      isAlone: true,
      msToRead: MS_TO_READ,
      encode: (answers, readings, digest = new Uint8Array()) =>
        levelsOf(compiled.read(answers, readings).levels, bytes, digest),
    };
  },
};

/** A text as it is counted: in one spelling, and cut to fit. */
function normalised(text: string, bytes: number, keepCase: boolean): string {
  const tidy = Array.from(text.slice(0, 2 * MOST_READ))
    .slice(0, MOST_READ)
    .join("")
    .replace(/\p{Surrogate}/gu, "\ufffd")
    .replace(INVISIBLE, "")
    .replace(BLANKS, " ")
    .replace(/^ /, "")
    .replace(SETTLED, (run) =>
      (keepCase ? run : run.toLowerCase().replaceAll("ς", "σ")).normalize(),
    );
  const { read } = new TextEncoder().encodeInto(tidy, new Uint8Array(bytes));
  return tidy.slice(0, read).replace(/ $/, "");
}

/** The same hashes, of the same lengths, whatever the text. */
function levelsOf(text: ArrayLike<number>, bytes: number, digest: Uint8Array): number[] {
  const padded = new Uint8Array(bytes);
  padded.set(text);
  return times(bytes + CHECKS, (index) => {
    const stem = padded.subarray(0, index);
    const hash = sha256(fields(["vldp/3/text", digest, fromInteger(index, 4), stem]));
    return (Number(toInteger(hash.subarray(0, 2))) + (padded[index] ?? 0)) % CELLS;
  });
}
