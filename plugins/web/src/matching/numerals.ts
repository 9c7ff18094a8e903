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
  return PATTERNS.map((numeral) => {
    const parts = key.length <= MAX_LENGTH && numeral.exec(key);
    if (!parts) return undefined;
    const [, sign, whole, , fraction = "", exponent = 0] = Array.from(parts, (part) =>
      part?.replace(/\p{Nd}/gu, digitOf),
    );
    const digits = (whole + fraction).replace(/\D/g, "").replace(/^0+/, "");
    const kept = digits.replace(/0+$/, "");
    const power = Number(exponent) - fraction.length + digits.length - kept.length;
    return kept ? `${sign === "-" ? sign : ""}${kept}e${power}` : "0";
  });
}

/** The likelier reading: `72.000` is 72, and `72,000` is no number, since either is likely. */
export function likeliest(key: string): string | undefined {
  const [point, comma] = readings(key);
  return point && comma && point !== comma && key.includes(",") ? undefined : (point ?? comma);
}

/** Unicode keeps each script's digits together, in rows of ten from its zero. */
function digitOf(digit: string): string {
  const code = digit.codePointAt(0) ?? 0;
  let first = code;
  while (/\p{Nd}/u.test(String.fromCodePoint(first - 1))) first--;
  return String((code - first) % 10);
}
