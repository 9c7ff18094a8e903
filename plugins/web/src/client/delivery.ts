import { equalBytes, fromHex, fromInteger, toHex, toInteger } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import { scalarSize } from "../groups/scalars.ts";
import type { Stage } from "../ledger/entries.ts";
import type { Ledger } from "../ledger/ledger.ts";
import { Exchange, type Parameters, RECEIPT_SIZE } from "../protocols/exchange.ts";
import { perform } from "../work.ts";
import { Refusal } from "./collector.ts";

/** How much of an item's work is done at each stage. */
const SHARES = { chosen: 0, pledged: 0.1, reported: 0.9, accepted: 1 };

class ChangedOffer extends VldpError {}

/** One item's way to the collector. */
export interface Delivery {
  readonly item: number;
  readonly parameters: Parameters;
  readonly participant: Uint8Array;
  readonly ledger: Ledger;
  post(frames: Uint8Array[], limit: number): Promise<Uint8Array>;
  /** Told how much is done, from 0 to 1. */
  onProgress(share: number): void;
}

/** Take an item from `start` to "accepted". Only what stands in the ledger is ever sent. */
export async function deliver(delivery: Delivery, start: Stage): Promise<void> {
  const { item, parameters, participant, ledger } = delivery;
  const exchange = new Exchange(parameters, participant);
  let stage = start;
  try {
    while (stage.stage !== "accepted") {
      stage = await ledger.advance(item, stage, await step(delivery, exchange, stage));
      delivery.onProgress(SHARES[stage.stage]);
    }
  } catch (error) {
    if (isDeadEnd(error)) await ledger.withdraw(item, stage);
    throw error;
  }
}

/** Whether the collector has ruled the item out, by a refusal, its receipt or a second offer. */
export function isDeadEnd(error: unknown): boolean {
  if (error instanceof Refusal) return error.isFinal;
  return (
    error instanceof ChangedOffer || (error instanceof VldpError && error.reason === "refused")
  );
}

async function step(
  { parameters, post, onProgress }: Delivery,
  exchange: Exchange,
  from: Exclude<Stage, { stage: "accepted" }>,
): Promise<Stage> {
  if (from.stage === "chosen") {
    const { secrets, pledge } = await perform(exchange.pledge(from.value));
    const blinding = toHex(fromInteger(secrets.blinding, scalarSize(parameters.group)));
    const rotations = [...secrets.rotations];
    return { ...from, stage: "pledged", blinding, rotations, pledge: toHex(pledge) };
  }

  const pledge = fromHex(from.pledge);
  if (from.stage === "pledged") {
    const offer = await post([pledge], exchange.offerSize);
    const secrets = { ...from, blinding: toInteger(fromHex(from.blinding)) };
    const expected = parameters.protocol.steps(parameters.table);
    const report = await perform(exchange.report(secrets, pledge, offer), (steps) =>
      onProgress(
        SHARES.pledged + (SHARES.reported - SHARES.pledged) * Math.min(1, steps / expected),
      ),
    );
    return { stage: "reported", pledge: from.pledge, offer: toHex(offer), report: toHex(report) };
  }

  const [offer, report] = [fromHex(from.offer), fromHex(from.report)];
  const receipt = await post([pledge, report], RECEIPT_SIZE).catch(async (error: unknown) => {
    if (!(error instanceof Refusal && error.invitesReplay)) throw error;
    if (!equalBytes(await post([pledge], exchange.offerSize), offer)) {
      throw new ChangedOffer(
        "protocol",
        "the collector has changed its offer; it gets no new report",
      );
    }
    return post([pledge, report], RECEIPT_SIZE);
  });
  exchange.checkReceipt([pledge, offer, report], receipt);
  return { stage: "accepted" };
}
