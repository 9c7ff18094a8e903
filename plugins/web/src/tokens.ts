/** What invitations and vouchers share: bytes written as one word, which may have been wrapped. */

/** What a mail program may put in a word that it wraps. */
export const BLANK = "\t-\r \u00a0\u00ad\u200b-\u200d\u2060\ufeff";

export function unwrapped(text: string): string {
  return text.replace(new RegExp(`[${BLANK}]`, "g"), "");
}

/** URL-safe base64, without padding. */
export function toWord(bytes: Uint8Array): string {
  const standard = btoa(String.fromCharCode(...bytes));
  return standard.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** The `size` bytes whose word `text` starts with, if there are any. */
export function fromWord(text: string, size: number): Uint8Array | undefined {
  const length = Math.ceil((4 * size) / 3);
  const word = text.slice(0, length);
  if (word.length < length || /[^\w-]/.test(word)) return undefined;
  const binary = atob(word.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  // A spare bit may be set.
  return toWord(bytes) === word ? bytes : undefined;
}
