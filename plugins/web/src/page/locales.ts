/** Which language suits a reader, and which way a text runs. */

export type Direction = "ltr" | "rtl";

const RTL_SCRIPTS = ["Adlm", "Arab", "Hebr", "Nkoo", "Rohg", "Syrc", "Thaa"];
const RTL_LETTER = new RegExp(RTL_SCRIPTS.map((script) => `\\p{sc=${script}}`).join("|"), "u");
/** Names of products and firms are in Latin letters, so they may outnumber a sentence's own words. */
const RTL_SHARE = 0.4;

/** A tag that is well formed can still be one that `Intl` throws at. */
export function localeOf(tag: string): Intl.Locale | undefined {
  try {
    return new Intl.Locale(tag);
  } catch {
    return undefined;
  }
}

/** The one of `offered` for the earliest of `wanted` that has one, in its region if it can be. */
export function bestLanguage(
  offered: readonly string[],
  wanted: readonly string[],
): string | undefined {
  const likely = (tag: string) => localeOf(tag)?.maximize();
  const written = (tag: string) => `${likely(tag)?.language ?? tag}-${likely(tag)?.script}`;
  for (const tag of wanted) {
    const readable = offered.filter((each) => written(each) === written(tag));
    const best =
      readable.find((each) => each === tag) ??
      readable.find((each) => likely(each)?.region === likely(tag)?.region) ??
      readable[0];
    if (best) return best;
  }
  return undefined;
}

export function directionOfLanguage(tag: string): Direction {
  return RTL_SCRIPTS.includes(localeOf(tag)?.maximize().script ?? "") ? "rtl" : "ltr";
}

/**
 * Which way `text` runs, on a page that runs the way `around` does. A browser's own rule goes by
 * the first letter alone, which turns an Arabic question round if it starts with a Latin word.
 */
export function directionOf(text: string, around: Direction): Direction {
  const words = text.split(/\s+/).filter((word) => /\p{L}/u.test(word));
  if (!words.length) return around;
  const share = words.filter((word) => RTL_LETTER.test(word)).length / words.length;
  const isRtl = share >= RTL_SHARE || (share > 0 && (around === "rtl" || text.endsWith("؟")));
  return isRtl ? "rtl" : "ltr";
}
