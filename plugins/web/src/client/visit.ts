import { toHex } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { discloses, type Held, isAccepted } from "../ledger/entries.ts";
import { checkBudget, type Holdings, Ledger } from "../ledger/ledger.ts";
import type { Store } from "../ledger/store.ts";
import { at } from "../lists.ts";
import { epsilonOf } from "../mechanisms/epsilon.ts";
import { Exchange } from "../protocols/exchange.ts";
import type { Answers } from "../questionnaires/question.ts";
import type { Questionnaire } from "../questionnaires/questionnaire.ts";
import { during, perform } from "../work.ts";
import { Collector } from "./collector.ts";
import { deliver } from "./delivery.ts";
import { encodeEvenly } from "./encoding.ts";
import { type Link, parseLink } from "./link.ts";
import type { Patience } from "./transport.ts";
import { type Served, vet } from "./vetting.ts";

const MAX_TIMEOUT = 86_400;
/** Later rounds find the code compiled, and let the engine optimise it. */
const REHEARSAL = { rounds: 3, ms: 1000 };

export interface Options extends Patience {
  readonly store: Store;
  /** Refuse a questionnaire whose true ε is higher; 5 by default. */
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
  /** How far the answers in this ledger under other invitations to the questionnaire have got. */
  readonly others: "none" | "undisclosed" | "disclosed";
  /** The ε of all other answers in this ledger to the collector's host. */
  readonly spent: number;
}

/** An opened link, whose questionnaire has passed its checks. */
export class Visit {
  readonly questionnaire: Questionnaire;
  /** The true ε of a whole answer. */
  readonly epsilon: number;
  readonly url: string;
  /** The groups that the invitation counts this person in. They are not hidden from the collector. */
  readonly groups: readonly { readonly name: string; readonly label: string }[];
  readonly #participant: Uint8Array;
  readonly #asked: readonly number[];
  readonly #budget: number;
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
    const { questionnaire, key } = served;
    this.questionnaire = questionnaire;
    this.epsilon = epsilonOf(questionnaire.ratio);
    this.url = link.url;
    this.groups = questionnaire.groups.map(({ name, labels }, index) => ({
      name,
      label: labels.label(at(link.invitation.segment, index)),
    }));
    this.#participant = link.invitation.participant;
    this.#asked = questionnaire.asked(this.#participant);
    this.#budget = options.budget ?? Infinity;
    this.#collector = collector;
    this.#ledger = new Ledger(options.store, {
      id: questionnaire.id,
      digest: toHex(questionnaire.digest),
      key,
      url: link.url,
      participant: toHex(this.#participant),
    });
  }

  /** Throws if the link can go no further, so that nobody is asked in vain. */
  async status(): Promise<Status> {
    const holdings = await this.#ledger.holdings();
    const status = this.#statusOf(holdings);
    if (status.answer !== "wanted") return status;

    // An undisclosed answer under another invitation may yet be replaced, and then costs nothing.
    checkBudget(holdings.spent - holdings.replaceable, {
      epsilon: this.epsilon,
      budget: this.#budget,
    });
    const barrier = await this.#collector.barrier();
    if (!barrier || (barrier === "begun" && holdings.own)) return status;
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
    const items = this.#asked.map((item) => at(this.questionnaire.items, item));
    const end = performance.now() + REHEARSAL.ms;
    function* rounds() {
      for (let round = 0; round < Math.max(REHEARSAL.rounds, items.length); round++) {
        yield* new Exchange(at(items, round % items.length), new Uint8Array()).rehearse();
      }
    }
    return perform(during(() => !this.#isAnswered && performance.now() < end, rounds()));
  }

  /** Store the answers, and send nothing. Returns false if earlier ones stand in their place. */
  async answer(answers: Answers, answering: Answering = {}): Promise<boolean> {
    const { anotherPerson = false, language } = answering;
    const values = encodeEvenly(this.questionnaire, answers, language);
    this.#isAnswered = true;
    const items = this.#asked.map(
      (item): Held => ({
        item,
        epsilon: epsilonOf(at(this.questionnaire.items, item).table.ratio),
        state: { stage: "chosen", value: at(values, item) },
      }),
    );
    const terms = { epsilon: this.epsilon, budget: this.#budget, anotherPerson };
    return this.#ledger.begin(items, terms);
  }

  /** Deliver what is stored. Calling again is always safe. `onProgress` goes from 0 to 1. */
  async send(onProgress?: (share: number) => void): Promise<void> {
    const { own } = await this.#ledger.holdings();
    if (own?.items.length !== this.#asked.length) {
      throw new VldpError("storage", "the ledger holds no whole answer; open the link again");
    }
    for (const [done, { item, state }] of own.items.entries()) {
      const route = this.questionnaire.format === 1 ? null : item;
      const progress = (share: number) => onProgress?.((done + share) / own.items.length);
      await deliver(
        {
          item,
          parameters: at(this.questionnaire.items, item),
          participant: this.#participant,
          ledger: this.#ledger,
          post: (frames, limit) => this.#collector.message(route, frames, limit),
          onProgress: progress,
        },
        state,
      );
    }
    // This throws if some items were accepted at the earlier address.
    if (own.url !== this.url) await this.#ledger.holdings();
  }

  #statusOf({ own, others, spent }: Holdings): Status {
    const isWhole = own?.items.length === this.#asked.length;
    const disclosed = others.some((other) => other.items.some(discloses));
    return {
      answer: !isWhole ? "wanted" : own.items.every(isAccepted) ? "accepted" : "unsent",
      others: own || !others.length ? "none" : disclosed ? "disclosed" : "undisclosed",
      spent,
    };
  }
}
