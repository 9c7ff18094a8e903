import { VldpError } from "../errors.ts";
import {
  chargeOf,
  discloses,
  type Entry,
  type Held,
  isAccepted,
  readEntries,
  type Stage,
  writeEntries,
} from "./entries.ts";
import { hostOf } from "./hosts.ts";
import type { Store } from "./store.ts";

/** Whose answer, to what, and to whom. */
export type Subject = Omit<Entry, "items">;

/** How the questionnaire's items fall into waves. One without waves has only wave 0. */
export interface Schedule {
  readonly hasWaves: boolean;
  readonly itemsInWave: number;
  readonly open: number;
}

export interface Holdings {
  readonly own: Entry | undefined;
  /** Answers to the same questionnaire under other invitations. */
  readonly others: readonly Entry[];
  /** The ε of all other answers begun with the collector's host. */
  readonly spent: number;
  /** The part of `spent` that a new answer would erase, since it has disclosed nothing. */
  readonly replaceable: number;
  /** The ε of what the own answer has disclosed before the open wave. */
  readonly earlier: number;
  /** The last wave of which the own answer has an item, or −1. */
  readonly latest: number;
  /** What the own answer holds of a wave, by default the open one. */
  itemsIn(wave?: number): Held[];
  /** The ε of all items on each fact, with any collector, by its digest. */
  readonly facts: Readonly<Record<string, number>>;
}

export interface Terms {
  /** The most ε that one wave of the answer can spend. */
  readonly epsilon: number;
  readonly budget: number;
  readonly anotherPerson: boolean;
}

/** The rules that keep a person to one answer, with each wave in it once. Each method is one transaction. */
export class Ledger {
  readonly #store: Store;
  readonly #subject: Subject;
  readonly #schedule: Schedule;

  constructor(store: Store, subject: Subject, schedule: Schedule) {
    this.#store = store;
    this.#subject = subject;
    this.#schedule = schedule;
  }

  holdings(): Promise<Holdings> {
    return this.#transact((holdings) => holdings);
  }

  /** Store each of the open wave's `items` that has no value yet. Return whether there was any. */
  begin(items: readonly Held[], terms: Terms): Promise<boolean> {
    const { open } = this.#schedule;
    return this.#transact(({ own, others, earlier, latest }, entries) => {
      if (!items.length || open < latest) throw new VldpError("wave", "no answer is due just now");
      const missing = items.filter(({ item }) => !own?.items.some((held) => held.item === item));
      if (!missing.length) return false;
      if (!own && !terms.anotherPerson) {
        if (others.some((other) => other.items.some(discloses))) throw secondAnswer();
        for (const other of others) other.items = [];
      }
      checkBudget(this.#holdingsIn(entries).spent + earlier, terms);
      // Otherwise a collector could stall pledges, and call them all in later.
      this.#erase(own, open - 1);
      if (own) own.items = [...own.items, ...missing].sort((a, b) => a.item - b.item);
      else entries.push({ ...this.#subject, items: missing });
      return true;
    });
  }

  /** Move an item on from `old`, unless another tab has. Return the stage that stands. */
  advance(item: number, old: Stage, next: Stage): Promise<Stage> {
    return this.#transact(({ own }) => {
      const held = own?.items.find((candidate) => candidate.item === item);
      if (!own || !held) {
        throw new VldpError("storage", "the answer has gone from the ledger; open the link again");
      }
      if (!own.items.some(isAccepted)) own.url = this.#subject.url;
      if (isSame(held.state, old)) held.state = next;
      return held.state;
    });
  }

  /** After a final refusal of `item` at `stage`, forget every value that was never disclosed. */
  withdraw(item: number, stage: Stage): Promise<void> {
    return this.#transact(({ own }) => {
      if (own?.items.some((held) => held.item === item && isSame(held.state, stage))) {
        this.#erase(own, this.#waveOf(item));
      }
    });
  }

  /** Forget every value that was never disclosed, in the waves up to `last`. */
  abandon(last: number): Promise<void> {
    return this.#transact(({ own }) => this.#erase(own, last));
  }

  #erase(own: Entry | undefined, last: number): void {
    if (own)
      own.items = own.items.filter((held) => discloses(held) || this.#waveOf(held.item) > last);
  }

  #waveOf(item: number): number {
    return Math.floor(item / this.#schedule.itemsInWave);
  }

  async #transact<T>(action: (holdings: Holdings, entries: Entry[]) => T): Promise<T> {
    let outcome: { result: T } | undefined;
    try {
      await this.#store.update((text) => {
        const entries = text === undefined ? [] : readEntries(text);
        outcome = { result: action(this.#holdingsIn(entries), entries) };
        return writeEntries(entries.filter((entry) => entry.items.length));
      });
      if (outcome) return outcome.result;
      throw new Error("the store made no update");
    } catch (error) {
      if (error instanceof VldpError) throw error;
      // A parser's message quotes the text, which may hold a value.
      const cause = error instanceof Error && !(error instanceof SyntaxError) && error.message;
      throw new VldpError("storage", `cannot use the ledger (${cause || "it is damaged"})`);
    }
  }

  #holdingsIn(entries: readonly Entry[]): Holdings {
    const { id, digest, key, url, participant } = this.#subject;
    // Anyone can copy an id, but not sign with another's key, nor serve at another's URL.
    const same = entries.filter((e) => e.id === id && (e.key === key || e.url === url));
    if (same.some((entry) => entry.digest !== digest)) {
      throw new VldpError("changed", "the survey has changed since it was answered here");
    }
    const own = same.find((entry) => entry.participant === participant);
    const { hasWaves, open } = this.#schedule;
    if (own && own.url !== url) {
      // An answer goes on at any port or path of its host, and one with waves may always have more.
      const isOver = !hasWaves && own.items.every(isAccepted);
      if (isOver || hostOf(own.url) !== hostOf(url)) throw new AnsweredElsewhere(own);
    }
    const charged = (some: readonly Entry[]) =>
      chargeOf(
        some
          .filter((entry) => entry !== own && hostOf(entry.url) === hostOf(url))
          .flatMap((entry) => entry.items),
      );
    const others = same.filter((entry) => entry !== own);
    const stay = own || others.some((other) => other.items.some(discloses));
    const held = own?.items ?? [];
    const facts: Record<string, number> = {};
    for (const { fact, epsilon } of entries.flatMap(({ items }) => items)) {
      if (fact) facts[fact] = (facts[fact] ?? 0) + epsilon;
    }
    return {
      own,
      others,
      facts,
      spent: charged(entries),
      replaceable: stay ? 0 : charged(others),
      earlier: chargeOf(held.filter((one) => this.#waveOf(one.item) < open && discloses(one))),
      latest: this.#waveOf(held.at(-1)?.item ?? -1),
      itemsIn: (wave = open) => held.filter(({ item }) => this.#waveOf(item) === wave),
    };
  }
}

export function checkBudget(
  spent: number,
  { epsilon, budget }: Omit<Terms, "anotherPerson">,
): void {
  if (spent + epsilon > budget) {
    const total = (spent + epsilon).toPrecision(4);
    throw new VldpError("budget", `this answer would bring ε to ${total}, above ${budget}`);
  }
}

export function secondAnswer(): VldpError {
  const remedy = "if you are someone else, say so with anotherPerson";
  return new VldpError("second", `the survey was answered here with another invitation; ${remedy}`);
}

/** Anyone can serve a copy of a survey and call a report accepted, so the address matters. */
export class AnsweredElsewhere extends VldpError {
  readonly url: string;

  constructor({ url }: Entry) {
    super("elsewhere", `this invitation's answer went to ${url}, not to this address`);
    this.url = url;
  }
}

/** A pledge is blinded afresh each time that one is made, so it tells all attempts apart. */
function isSame(left: Stage, right: Stage): boolean {
  const mark = (state: Stage) =>
    "pledge" in state ? state.pledge : "value" in state ? state.value : undefined;
  return left.stage === right.stage && mark(left) === mark(right);
}
