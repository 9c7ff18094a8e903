/** Reading a number as people type it, in any script, without guessing what a comma means. */

import { asciiDigit } from "../matching/numerals.ts";

const MAX_LENGTH = 100;
const PLAIN = /^(\d*)(?:[.,](\d*))?$/;
const GROUPED = /^([1-9]\d{0,2}([.,' ])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,](\d+))?$/;

/**
 * Every number that `typed` could be, smallest in size first: none, one, or two for the likes of
 * `1,500`. `mark` is the decimal mark, where that is known, and settles those.
 */
export function readings(typed: string, mark?: string): number[] {
  if (typed.length > MAX_LENGTH) return [];
  const text = typed
    .replace(/\s/g, " ")
    .replace(/[＋-．]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\p{Cf}/gu, "")
    .replace(/\p{Nd}/gu, asciiDigit)
    .replace(/[’٬]/g, "'")
    .trim();
  const [, sign = "", written = ""] = /^([-−+]?)(.*)$/s.exec(text) ?? [];
  const body = written.replace("٫", ".");
  const known = body === written ? mark : ".";

  const [plain, grouped] = [PLAIN.exec(body), GROUPED.exec(body)];
  const decimal = plain && /\d/.test(body) ? [`0${plain[1]}.${plain[2] ?? ""}`] : [];
  const whole = grouped ? [`${grouped[1]?.replace(/\D/g, "")}.${grouped[3] ?? ""}`] : [];
  let found = [...decimal, ...whole];
  if (found.length > 1 && known) found = body.includes(known) ? decimal : whole;
  return found.map((digits) => (sign && sign !== "+" ? -Number(digits) : Number(digits)));
}

/** The decimal mark of `locales`, if they agree on one. */
export function decimalMark(locales: readonly string[]): string | undefined {
  try {
    const marks = new Set(locales.map((locale) => (0.5).toLocaleString(locale).charAt(1)));
    return marks.size === 1 ? [...marks].find((mark) => ".,".includes(mark)) : undefined;
  } catch {
    return undefined;
  }
}
