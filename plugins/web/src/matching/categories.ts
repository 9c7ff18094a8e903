import { VldpError } from "../errors.ts";
import { insist, integer, list } from "../json.ts";
import { at } from "../lists.ts";
import { likeliest, readings } from "./numerals.ts";
import { matchKey, plainKey, tidyText } from "./spelling.ts";

export const MAX_CATEGORIES = 2 ** 20;
const MAX_LABEL_LENGTH = 1000;
/** In place of the position, under a key that several labels have. */
const SHARED = -1;

/**
 * The answers that a question allows. Without labels, they are the numbers from 0.
 *
 * Every index is built here and now. One built on demand would let a collector, which chooses the
 * labels, tell from the delay which answer had needed it.
 */
export class Categories {
  readonly count: number;
  readonly labels: readonly string[];
  readonly #exact = new Map<unknown, number>();
  readonly #folded = new Map<string, number>();
  readonly #plain = new Map<string, number>();
  readonly #numbers = new Map<string | undefined, number>();

  /** Takes a count, or a list of labels. */
  constructor(data: unknown) {
    if (typeof data === "number") {
      this.count = integer(data, "the count of categories", 2, MAX_CATEGORIES);
      this.labels = [];
      return;
    }
    this.labels = list(data, "the categories", 2, MAX_CATEGORIES).map((entry, index) => {
      const label = tidyText(entry, "a label", MAX_LABEL_LENGTH);
      const key = matchKey(label);
      insist(label !== "", "a label is empty");
      insist(this.#folded.set(key, index).size > index, "a label is listed twice");
      this.#exact.set(label, index);
      const plain = plainKey(key);
      const number = likeliest(plain);
      this.#plain.set(plain, this.#plain.has(plain) ? SHARED : index);
      if (number) this.#numbers.set(number, this.#numbers.has(number) ? SHARED : index);
      return label;
    });
    this.count = this.labels.length;
  }

  label(index: number): string {
    return this.labels.length ? at(this.labels, index) : String(index);
  }

  /** @internal The position of a label that the survey itself names, spelt exactly. */
  place(label: unknown): number {
    insist(typeof label === "string", "a label is not text");
    const index = this.labels.length ? (this.#exact.get(label) ?? SHARED) : Number(label);
    const isKnown = Number.isInteger(index) && index >= 0 && index < this.count;
    insist(isKnown && this.label(index) === label, "a label is not one of the choices");
    return index;
  }

  /** The position of the one category that `answer` names. The closest kind of match decides. */
  index(answer: unknown): number {
    // Folding takes longer for some labels than for others, and this does not.
    const exact = this.#exact.get(answer);
    if (exact !== undefined) return exact;
    const isStored = typeof answer === "number";
    const typed = isStored ? String(answer) : answer;
    if (typeof typed === "string" && typed.length <= 8 * MAX_LABEL_LENGTH) {
      const key = matchKey(typed);
      const plain = plainKey(key);
      const byNumber = this.#byNumber(plain, isStored);
      const index = this.#folded.get(key) ?? this.#plain.get(plain) ?? byNumber;
      if (index !== SHARED) return index;
    }
    throw new VldpError("input", "it is not one of the choices");
  }

  /** The point in a number that was stored as one can only mark decimals. */
  #byNumber(plain: string, isStored: boolean): number {
    const find = (numeral: string | undefined) => {
      if (this.labels.length) return this.#numbers.get(numeral) ?? SHARED;
      const number = /^\d+(e\d+)?$/.test(numeral ?? "") ? Number(numeral) : this.count;
      return number < this.count ? number : SHARED;
    };
    const index = find(likeliest(plain));
    // `1.000` names neither of the categories 1 and 1000.
    const rivals = readings(plain).map(find);
    return isStored || rivals.every((rival) => rival === SHARED || rival === index)
      ? index
      : SHARED;
  }
}
