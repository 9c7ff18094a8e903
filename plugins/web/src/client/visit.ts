import { toHex } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { chargeOf, discloses, type Entry, type Held, isAccepted } from "../ledger/entries.ts";
import { AnsweredElsewhere, checkBudget, type Holdings, Ledger } from "../ledger/ledger.ts";
import type { Store } from "../ledger/store.ts";
import { at } from "../lists.ts";
import { epsilonOf } from "../mechanisms/epsilon.ts";
import { Exchange } from "../protocols/exchange.ts";
import type { Answers, Opened, VoucherForm } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { opening } from "../questionnaires/waves.ts";
import { during, perform } from "../work.ts";
import { Collector } from "./collector.ts";
import { deliver, isDeadEnd } from "./delivery.ts";
import { type Link, parseLink } from "./link.ts";
import { encodeEvenly } from "./pacing.ts";
import type { Patience } from "./transport.ts";
import { type Served, vet } from "./vetting.ts";
import { redeem } from "./vouchers.ts";

const MAX_TIMEOUT = 86_400;
/** Later rounds find the code compiled, and let the engine optimise it. */
const REHEARSAL = { rounds: 3, ms: 1000 };

export interface Options extends Patience {
  readonly store: Store;
  /** Refuse a questionnaire whose true ε, over all a respondent's waves, is higher; 5 by default. */
  readonly maxEpsilon?: number;
  /** Refuse if the total ε with this collector's host would be higher. */
  readonly budget?: number;
  /** Refuse a questionnaire whose messages could take more bytes; 16 MiB by default. */
  readonly maxBytes?: number;
  /** Allow plain HTTP beyond loopback, where others can take the invitation. */
  readonly allowHttp?: boolean;
}

export interface Answering {
  /** Answer beside another invitation's answer in the ledger. */
  readonly anotherPerson?: boolean;
  /** The one of the questionnaire's languages that the answers' labels are in. */
  readonly language?: string;
}

export interface Status {
  /** What is left to do: `answer` and `send`, `send` alone, or nothing. */
  readonly answer: "wanted" | "unsent" | "accepted";
  /** Whether nothing is left to do only because no wave is due. */
  readonly waiting: boolean;
  /** How far the answers in this ledger under other invitations to the questionnaire have got. */
  readonly others: "none" | "undisclosed" | "disclosed";
  /** The ε of all other answers in this ledger to the collector's host. */
  readonly spent: number;
  /** @internal The ε of the items that this answer holds so far. */
  readonly charged: number;
  /** The ε that this ledger has spent on each fact, with any collector, by the fact's digest. */
  readonly facts: Readonly<Record<string, number>>;
  /** When this person's next wave opens, if there is one. */
  readonly next: Date | null;
}

/** An opened link, whose questionnaire has passed its checks. */
export class Visit {
  readonly questionnaire: Questionnaire;
  /** The true ε of a whole answer, with all its waves. */
  readonly epsilon: number;
  /** The wave that was open when the link was, from 1, if it is one of this person's. */
  readonly wave: number | null;
  readonly url: string;
  /** The groups that the invitation counts this person in. They are not hidden from the collector. */
  readonly groups: readonly { readonly name: string; readonly label: string }[];
  readonly #participant: Uint8Array;
  readonly #holder: Uint8Array;
  /** From 0, whether it is this person's or not. */
  readonly #open: number;
  readonly #asked: readonly number[];
  readonly #terms: { readonly epsilon: number; readonly budget: number };
  readonly #collector: Collector;
  readonly #ledger: Ledger;
  #isAnswered = false;

  /** Fetch the questionnaire and check it. The invitation is not shown, and nothing is spent. */
  static async open(address: string, options: Options): Promise<Visit> {
    const { maxEpsilon = 5, maxBytes = 2 ** 24, budget = Infinity, timeout = 1 } = options;
    if (!(maxEpsilon > 0 && maxBytes > 0 && budget > 0 && timeout > 0 && timeout <= MAX_TIMEOUT)) {
      throw new VldpError(
        "input",
        "maxEpsilon, maxBytes, budget and timeout (a day at most) must be above 0",
      );
    }
    const link = parseLink(address, options.allowHttp);
    const collector = new Collector(link, options);
    const served = vet(await collector.survey(), link.invitation, { maxEpsilon, maxBytes });
    return new Visit(link, collector, served, options);
  }

  private constructor(link: Link, collector: Collector, served: Served, options: Options) {
    const { questionnaire, key, wave } = served;
    this.questionnaire = questionnaire;
    this.epsilon = epsilonOf(questionnaire.ratio);
    this.url = link.url;
    this.groups = questionnaire.groups.map(({ name, labels }, index) => ({
      name,
      label: labels.label(at(link.invitation.segment, index)),
    }));
    this.#participant = link.invitation.participant;
    this.#holder = link.invitation.holder;
    this.#open = wave;
    this.#asked = questionnaire.asked(this.#participant, wave);
    this.wave = questionnaire.waves && this.#asked.length ? wave + 1 : null;
    this.#terms = {
      epsilon: epsilonOf(questionnaire.waveRatio),
      budget: options.budget ?? Infinity,
    };
    this.#collector = collector;
    const subject = {
      id: questionnaire.id,
      digest: toHex(questionnaire.digest),
      key,
      url: link.url,
      participant: toHex(this.#participant),
    };
    const schedule = {
      hasWaves: !!questionnaire.waves,
      itemsInWave: questionnaire.items.length,
      open: wave,
    };
    this.#ledger = new Ledger(options.store, subject, schedule);
  }

  /**
   * Deliver what is left of the wave before the open one, and erase the unsent answers of older
   * waves. Call it before `status`. Returns that wave's number, from 1, if it is now accepted.
   */
  async catchUp(): Promise<number | null> {
    if (!this.questionnaire.waves) return null;
    const { own, latest, itemsIn } = await this.#ledger.holdings();
    const items = itemsIn(latest);
    if (latest >= this.#open || items.every(isAccepted)) return null;
    if (latest < this.#open - 1) return this.#ledger.abandon(latest).then(() => null);
    try {
      await this.#deliver(items);
    } catch (error) {
      if (isDeadEnd(error)) return null;
      throw error;
    }
    // The collector speaks only of the open wave, so it cannot confirm a split one.
    const isWhole = items.length === this.questionnaire.ask && !this.#mayBeSplit(own, items);
    return isWhole ? latest + 1 : null;
  }

  /** Throws if the link can go no further, so that nobody is asked in vain. */
  async status(): Promise<Status> {
    const holdings = await this.#ledger.holdings();
    const status = this.#statusOf(holdings);
    if (status.answer !== "wanted") return status;

    // An undisclosed answer under another invitation may yet be replaced, and then costs nothing.
    checkBudget(holdings.spent + holdings.earlier - holdings.replaceable, this.#terms);
    const barrier = await this.#collector.barrier();
    if (this.questionnaire.waves) {
      const idle = { ...status, answer: "accepted", waiting: true } as const;
      if (barrier === "waiting") return idle;
      if (barrier === "closed") return { ...idle, next: null };
    }
    const isBegunHere = holdings.itemsIn().length > 0;
    if (!barrier || barrier === "waiting" || (barrier === "begun" && isBegunHere)) return status;
    const latest = this.#statusOf(await this.#ledger.holdings());
    if (latest.answer !== "wanted") return latest;
    const subject = barrier === "closed" ? "the survey" : "the invitation";
    throw new VldpError(barrier, `the collector says that ${subject} is ${barrier}`);
  }

  /**
   * Make reports to throw away, for a second at most, so that the real ones come sooner. Call it
   * while a form is open. It uses no answer, no storage and no request, and `answer` ends it.
   */
  rehearse(): Promise<void> {
    const items = this.#asked.map((item) => this.questionnaire.item(item));
    const end = performance.now() + REHEARSAL.ms;
    function* rounds() {
      const count = items.length && Math.max(REHEARSAL.rounds, items.length);
      for (let round = 0; round < count; round++) {
        yield* new Exchange(at(items, round % items.length), new Uint8Array()).rehearse();
      }
    }
    return perform(during(() => !this.#isAnswered && performance.now() < end, rounds()));
  }

  /** Check the voucher in `text`, and say what it holds. Nothing is stored or sent. */
  openVoucher(form: VoucherForm, text: string): Opened {
    return form.open(text, this.#holder);
  }

  /** Throws whatever `answer` would of the answers themselves. Nothing is stored or sent. */
  check(answers: Answers, { language }: Answering = {}): void {
    this.#encode(answers, language);
  }

  /** Store the answers, and send nothing. Returns false if earlier ones stand in their place. */
  async answer(answers: Answers, answering: Answering = {}): Promise<boolean> {
    const { anotherPerson = false, language } = answering;
    const { values, tokens } = this.#encode(answers, language);
    this.#isAnswered = true;
    const items = this.#asked.map((item): Held => {
      const { table, variables } = this.questionnaire.item(item);
      const { fact } = at(variables, 0).question;
      const [value, voucher] = [at(values, item % values.length), tokens.get(fact)];
      return {
        item,
        epsilon: epsilonOf(table.ratio),
        fact,
        state: { stage: "chosen", value, voucher },
      };
    });
    return this.#ledger.begin(items, { ...this.#terms, anotherPerson });
  }

  /** Deliver what is stored. Calling again is always safe. `onProgress` goes from 0 to 1. */
  async send(onProgress?: (share: number) => void): Promise<void> {
    const { own, itemsIn } = await this.#ledger.holdings();
    const items = itemsIn();
    if (!own || items.length !== this.questionnaire.ask) {
      throw new VldpError("storage", "the ledger holds no whole answer; open the link again");
    }
    await this.#deliver(items, onProgress);
    // Without waves, this throws if some items were accepted at the earlier address.
    if (own.url !== this.url) await this.#ledger.holdings();
    if (this.#mayBeSplit(own, items) && (await this.#collector.barrier()) !== "used") {
      throw new AnsweredElsewhere(own);
    }
  }

  /** Whether some of a wave's `items` may have been accepted by a copy at another port or path. */
  #mayBeSplit(own: Entry | undefined, items: readonly Held[]): boolean {
    return own?.url !== this.url && items.some(isAccepted);
  }

  #encode(given: Answers, language: string | undefined) {
    const { answers, tokens } = redeem(this.questionnaire.prompts, given, this.#holder);
    return { values: encodeEvenly(this.questionnaire, answers, language), tokens };
  }

  async #deliver(items: Held[], onProgress?: (share: number) => void): Promise<void> {
    for (const [done, { item, state }] of items.entries()) {
      const route = this.questionnaire.format === 1 ? null : item;
      const progress = (share: number) => onProgress?.((done + share) / items.length);
      await deliver(
        {
          item,
          parameters: this.questionnaire.item(item),
          participant: this.#participant,
          ledger: this.#ledger,
          post: (frames, limit) => this.#collector.message(route, frames, limit),
          onProgress: progress,
        },
        state,
      );
    }
  }

  #statusOf({ own, others, spent, latest, facts, itemsIn }: Holdings): Status {
    const { waves, ask } = this.questionnaire;
    const items = itemsIn();
    const progress =
      items.length < ask ? "wanted" : items.every(isAccepted) ? "accepted" : "unsent";
    const passed = Math.max(this.#open, latest);
    const next = this.questionnaire.wavesOf(this.#participant).find((wave) => wave > passed);
    const disclosed = others.some((other) => other.items.some(discloses));
    const waiting = !this.#asked.length || this.#open < latest;
    return {
      answer: waiting ? "accepted" : progress,
      waiting,
      others: own || !others.length ? "none" : disclosed ? "disclosed" : "undisclosed",
      spent,
      facts,
      charged: chargeOf(own?.items ?? []),
      next: waves && next !== undefined ? opening(waves, next) : null,
    };
  }
}
