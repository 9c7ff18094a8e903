/** The one form that a survey's texts must have, and what makes two labels the same. */

import { insist, text } from "../json.ts";

// biome-ignore lint/suspicious/noControlCharactersInRegex: the four separators count as spaces
const SPACES = /[\p{White_Space}\x1c-\x1f]+/gu;
const INVISIBLE = /[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]/g;
const FULL_WIDTH = /[\uff01-\uff5e]/g;
/** All but the dotless ı, and the capitals that Unicode 14 lacks, which no client may fold. */
const FOLDED =
  /[^ı\u1c89\ua7cb\ua7cc\ua7ce\ua7d2\ua7d4\ua7da\ua7dc\u{10d50}-\u{10d65}\u{16ea0}-\u{16eb8}]+/gu;

const TIDY_ASCII = /^(?! |.* {2}|.* $)[ -~]*$/;

function tidy(line: string): string {
  if (TIDY_ASCII.test(line)) return line;
  return line.replace(SPACES, " ").replace(/^ | $/g, "").normalize("NFC");
}

/** Text in NFC, with single spaces and none at either end. */
export function tidyText(data: unknown, what: string, most: number): string {
  const line = text(data, what, most);
  insist(line === tidy(line), `${what} is not in NFC, or has stray spaces`);
  return line;
}

/** As `tidyText`, line by line, and with no control character. */
export function prose(data: unknown, what: string, most: number, multiline = false): string {
  const whole = text(data, what, most);
  insist(!/^\n|\n$/.test(whole), `${what} starts or ends with an empty line`);
  for (const line of multiline ? whole.split("\n") : [whole]) {
    insist(!/\p{Cc}/u.test(tidyText(line, what, most)), `${what} has a control character`);
  }
  return whole;
}

/** A label with its spacing, case, letter width and invisible marks set aside. */
export function matchKey(label: string): string {
  if (TIDY_ASCII.test(label)) return label.toLowerCase();
  const narrow = (wide: string) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0);
  return tidy(label).replace(INVISIBLE, "").replace(FULL_WIDTH, narrow).replace(FOLDED, foldCase);
}

/** A `matchKey`, with typographic quotes and dashes made plain too. */
export function plainKey(key: string): string {
  if (/^[ -_a-~]*$/.test(key)) return key;
  return key
    .replace(/[‘’‚‛′ʼ´`‹›]/g, "'")
    .replace(/[“”„‟″«»]/g, '"')
    .replace(/[‐‑‒–—―−]/g, "-")
    .replaceAll("…", "...");
}

/** Joins the same texts as Unicode's full case folding does. */
function foldCase(run: string): string {
  return run.toLowerCase().toUpperCase().toLowerCase().replaceAll("ς", "σ");
}
