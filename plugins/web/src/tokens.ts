/** What invitations and vouchers share: bytes written as one word, which may have been wrapped. */

/** What a mail program may put in a word that it wraps. */
export const BLANK = "\t-\r \u00a0\u00ad\u200b-\u200d\u2060\ufeff";

export const MAX_TOKEN_LENGTH = 512;

/** Each token in `text`, which may be wrapped. `read` is given what follows its `PREFIXversion_`. */
export function* findTokens<T extends { readonly token: string }>(
  text: string,
  prefix: string,
  read: (version: string | undefined, rest: string) => T,
): Generator<T> {
  const joined = text.replace(new RegExp(`[${BLANK}]`, "g"), "");
  const start = new RegExp(`${prefix}(\\d{1,4})_`, "g");
  for (let match = start.exec(joined); match; match = start.exec(joined)) {
    const found = read(match[1], joined.slice(start.lastIndex, match.index + MAX_TOKEN_LENGTH));
    yield found;
    start.lastIndex = match.index + found.token.length;
  }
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
