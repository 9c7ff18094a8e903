/** Numbers as people and programs write them, with a decimal point or a decimal comma. */

const MAX_LENGTH = 100;

function pattern(mark: string, rival: string): RegExp {
  const thousands = `(?!0)\\d{1,3}([${rival} '])\\d{3}(?:\\3\\d{3})*`;
  const lakhs = `(?!0)\\d\\d?(?:[${rival}]\\d\\d)+[${rival}]\\d{3}`;
  const whole = `([-+]?)(?=[${mark}]?\\d)(\\d*|${thousands}|${lakhs})`;
  return new RegExp(
    `^${whole}(?:[${mark}](\\d+))?(?:e([-+]?\\d{1,3}))?$`.replaceAll("\\d", "\\p{Nd}"),
    "u",
  );
}

const PATTERNS = [pattern(".", ","), pattern(",", ".")];

/**
 * The number that a `plainKey` is with a decimal point, and the one with a decimal comma. Each is
 * exact, and in the one form that all its spellings share, such as `-25e-1`.
 */
export function readings(key: string): (string | undefined)[] {
  if (key.length > MAX_LENGTH) return [];
  if (/^\d+$/.test(key)) return [canonical("", key, 0)];
  return PATTERNS.map((numeral) => {
    const parts = numeral.exec(key)?.map((part) => part?.replace(/[^ -~]/gu, asciiDigit));
    if (!parts) return undefined;
    const [, sign = "", whole = "", , fraction = "", exponent = 0] = parts;
    const digits = whole.replace(/\D/g, "") + fraction;
    return canonical(sign.replace("+", ""), digits, Number(exponent) - fraction.length);
  });
}

/** The likelier reading: `72.000` is 72, and `72,000` is no number, since either is likely. */
export function likeliest(key: string): string | undefined {
  const [point, comma] = readings(key);
  return point && comma && point !== comma && key.includes(",") ? undefined : (point ?? comma);
}

function canonical(sign: string, digits: string, power: number): string {
  const [, kept, zeros = ""] = /([1-9](?:\d*[1-9])?)(0*)$/.exec(digits) ?? [];
  return kept ? `${sign}${kept}e${power + zeros.length}` : "0";
}

/** Unicode keeps each script's digits together, in rows of ten from its zero. */
export function asciiDigit(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}
