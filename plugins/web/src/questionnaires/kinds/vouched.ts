import { sha256 } from "@noble/hashes/sha2.js";
import { fields, fromHex, fromInteger, join } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import { insist } from "../../json.ts";
import { linked } from "../../protocols/link/prover.ts";
import { type Fact, readFact, voucherIn } from "../fact.ts";
import { numeric, readBins } from "../numbers.ts";
import { type Kind, type Prompt, prompt } from "../question.ts";

/**
 * A fact that an issuer has vouched for, which the respondent proves and cannot choose. Its form
 * opens a voucher, and `encode` takes the value in that.
 */
export type Vouched = Prompt<"vouched">;

export const vouched: Kind<Vouched> = {
  name: "vouched",
  keys: ["optional", "vouched", "bins"],
  read(data) {
    const fact = readFact(data.vouched);
    const { low, size, labels } = fact;
    const high = low + size - 1;
    insist(data.optional === false, "a vouched question is optional");
    insist(!labels === (data.bins !== undefined), "a vouched number needs bins, and a label none");
    const bins = labels ? undefined : readBins(data.bins);
    // Whoever had no bin would be known by their silence.
    insist(!bins || (bins.low <= low && high < bins.high), "a value of a fact has no bin");
    const edges = bins?.edges;
    const cuts = edges?.map((edge) => Math.ceil(Math.min(Math.max(edge, low), high + 1)) - low);

    const compiled = prompt("vouched", data, {
      form: {
        type: "voucher",
        fact: { name: fact.name, issuer: fact.issuer, digest: fact.digest },
        edges,
        open(text, holder) {
          const { token, number } = voucherIn(text, fact, holder);
          const value = labels?.label(number) ?? low + number;
          return { token, value, level: bins?.level(low + number) ?? number };
        },
      },
      bounds: { low, high },
      sizes: [bins?.size ?? size],
      read(answer) {
        const number = labels?.index(answer) ?? numeric(answer);
        if (!Number.isInteger(number) || number < low || number > high) {
          throw new VldpError("input", "it is not a value of the fact");
        }
        return { number, levels: [bins?.level(number) ?? number] };
      },
    });
    return { ...compiled, isAlone: true, fact: fact.digest, bind: binder(fact, cuts ?? []) };
  },
};

/** @internal Its item's digest covers the fact and the cuts, and its report ends with a link. */
export function binder(fact: Fact, cuts: readonly number[]): NonNullable<Prompt["bind"]> {
  const bound = [fromHex(fact.digest), join(cuts.map((cut) => fromInteger(cut, 8)))];
  return (item) => {
    insist(item.group === fact.group, "a fact is on another group than its questionnaire");
    const digest = sha256(fields(["vldp/1/vouched", item.digest, ...bound]));
    return { ...item, digest, protocol: linked(item.protocol, cuts) };
  };
}
