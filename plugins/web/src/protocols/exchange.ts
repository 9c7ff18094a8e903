import { fields } from "../bytes.ts";
import { VldpError } from "../errors.ts";
import type { Group } from "../groups/group.ts";
import { randomScalar } from "../groups/scalars.ts";
import { times } from "../lists.ts";
import type { Table } from "../mechanisms/table.ts";
import { randomIndex } from "../random.ts";
import type { Work } from "../work.ts";
import { bodyOf, frameSize, Transcript } from "./frames.ts";
import type { Protocol, Secrets } from "./protocol.ts";

const RECEIPT = 0x01;
export const RECEIPT_SIZE = frameSize(1);

/** All that an exchange needs to know of an item. */
export interface Parameters {
  readonly digest: Uint8Array;
  readonly protocol: Protocol;
  readonly group: Group;
  readonly table: Table;
}

/** What the four frames of an exchange take. */
export function exchangeSize({ protocol, group, table }: Parameters): number {
  const bodies = [
    group.elementSize,
    protocol.offerSize(group, table),
    protocol.reportSize(group, table),
  ];
  return bodies.reduce((sum, body) => sum + frameSize(body), RECEIPT_SIZE);
}

/**
 * One participant's frames for one item, with no I/O and no state. Whoever calls it must store
 * each frame before sending it, and never make a second report.
 */
export class Exchange {
  readonly context: Uint8Array;
  readonly offerSize: number;
  readonly #parameters: Parameters;

  constructor(parameters: Parameters, participant: Uint8Array) {
    const { digest, protocol, group, table } = parameters;
    this.context = fields(["vldp/1", group.generator.toBytes(), digest, participant]);
    this.offerSize = frameSize(protocol.offerSize(group, table));
    this.#parameters = parameters;
  }

  *pledge(value: number): Work<{ secrets: Secrets; pledge: Uint8Array }> {
    const { protocol, group, table } = this.#parameters;
    this.#check(value);
    const rotations = times(table.columns, () => randomIndex(table.slots));
    const secrets = { value, blinding: randomScalar(group), rotations };
    const body = yield* protocol.pledge(group, table, secrets);
    return { secrets, pledge: new Transcript(this.context).seal(protocol.kinds.pledge, body) };
  }

  *report(secrets: Secrets, pledge: Uint8Array, offer: Uint8Array): Work<Uint8Array> {
    const { protocol, group, table } = this.#parameters;
    const transcript = new Transcript(this.context, [pledge]);
    const offered = transcript.open(protocol.kinds.offer, protocol.offerSize(group, table), offer);
    const history = [this.context, bodyOf(pledge), offered] as const;
    const body = yield* protocol.report(group, table, secrets, history);
    return transcript.seal(protocol.kinds.report, body);
  }

  /** A whole report of the value 0, on a mock offer, to be thrown away. */
  *rehearse(): Work<void> {
    const { protocol, group, table } = this.#parameters;
    const { secrets, pledge } = yield* this.pledge(0);
    const transcript = new Transcript(this.context, [pledge]);
    const offer = transcript.seal(protocol.kinds.offer, protocol.mockOffer(group, table));
    yield* this.report({ ...secrets, voucher: protocol.mockVoucher }, pledge, offer);
  }

  /** `frames` are the pledge, the offer and the report. Throws unless the report is accepted. */
  checkReceipt(frames: readonly Uint8Array[], receipt: Uint8Array): void {
    const [verdict] = new Transcript(this.context, frames).open(RECEIPT, 1, receipt);
    if (verdict === 0) throw new VldpError("refused", "the collector refused the report");
    if (verdict !== 1) throw new VldpError("protocol", "the collector's receipt has no verdict");
  }

  #check(value: number): void {
    if (!Number.isInteger(value) || value < 0 || value >= this.#parameters.table.categories) {
      throw new VldpError("input", "the value is not the position of a category");
    }
  }
}
