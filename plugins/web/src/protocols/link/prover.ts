import { join } from "../../bytes.ts";
import { VldpError } from "../../errors.ts";
import type { Group } from "../../groups/group.ts";
import { randomScalar, scalarSize } from "../../groups/scalars.ts";
import { combine } from "../../groups/sums.ts";
import type { Table } from "../../mechanisms/table.ts";
import type { Work } from "../../work.ts";
import { addBits, generatorsOf } from "../commitments.ts";
import { prove } from "../proof.ts";
import type { History, Protocol, Secrets } from "../protocol.ts";
import { linkRelation, pledgedCount, type Setting } from "./relation.ts";
import { helperBits, runsOf } from "./runs.ts";
import { commitmentOf, HOLDER_SIZE, mockToken, readVoucher, SIGNATURE_SIZE } from "./voucher.ts";

/** `protocol`, with a link at the end of each report. docs/design/link.md */
export function linked(protocol: Protocol, cuts: readonly number[]): Protocol {
  const runs = runsOf(cuts);
  const settingOf = (group: Group, table: Table) => ({ ...runs, protocol, group, table });
  return {
    ...protocol,
    mockVoucher: mockToken(),
    reportSize: (group, table) =>
      protocol.reportSize(group, table) + linkSize(settingOf(group, table)),
    steps: (table) => protocol.steps(table) + 2 * (table.inputCount + 2 * runs.helperCount),
    *report(group, table, secrets, history) {
      const report = yield* protocol.report(group, table, secrets, history);
      return join([report, yield* link(settingOf(group, table), secrets, history)]);
    },
  };
}

export function linkSize(setting: Setting): number {
  const { group, helperCount } = setting;
  const scalars = pledgedCount(setting) + helperCount + 5;
  return HOLDER_SIZE + SIGNATURE_SIZE + 7 * group.elementSize + scalars * scalarSize(group);
}

function* link(setting: Setting, secrets: Secrets, history: History): Work<Uint8Array> {
  const { protocol, group, table } = setting;
  if (!secrets.voucher) throw new VldpError("storage", "the ledger has lost the voucher");
  const voucher = readVoucher(secrets.voucher);
  const shown = join([voucher.holder, voucher.signature, commitmentOf(group, voucher).toBytes()]);

  const rotations = protocol.pledgesRotations ? secrets.rotations : [];
  const pledged = [...table.inputBits(secrets.value), ...rotations];
  const bits = helperBits(setting, voucher.number);
  const generators = yield* generatorsOf(group, protocol.name, pledged.length + bits.length);
  const helperBlinding = randomScalar(group);
  const blinded = combine(group, [[helperBlinding, generators.blinding]]);
  const helpers = addBits(blinded, bits, generators.entries.slice(pledged.length)).toBytes();

  const relation = yield* linkRelation(setting, history, shown, helpers);
  const witness = [
    ...[...pledged, ...bits].map(BigInt),
    ...[secrets.blinding, helperBlinding, BigInt(voucher.number), voucher.blinding],
  ];
  return join([shown, helpers, yield* prove(group, relation, witness)]);
}
