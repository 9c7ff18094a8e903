import assert from "node:assert/strict";
import { test } from "node:test";
import { fromHex, toHex } from "../../src/bytes.ts";
import { GROUPS } from "../../src/groups/curves.ts";
import { at } from "../../src/lists.ts";
import { Exchange, exchangeSize } from "../../src/protocols/exchange.ts";
import { bodyOf, Transcript } from "../../src/protocols/frames.ts";
import { readItem } from "../../src/questionnaires/item.ts";
import { type Exchanges, vectors } from "../support/vectors.ts";
import { finish, verify } from "../support/verifier.ts";

function load(vector: Exchanges["good"][number]) {
  const survey = readItem(vector.survey);
  const exchange = new Exchange(survey, fromHex(vector.participant));
  const [pledge, offer, report, receipt] = vector.messages.map(fromHex);
  assert(pledge && offer && report && receipt);
  const history = [exchange.context, bodyOf(pledge), bodyOf(offer)] as const;
  return { survey, exchange, history, pledge, offer, report, receipt };
}

const paths = GROUPS.flatMap(({ name }) => [
  `vectors/${name}.json`,
  `vectors/format_2/${name}.json`,
]);

for (const path of paths) {
  const { good, bad } = vectors<Exchanges>(path);
  const ours = good.filter(({ survey }) => ["compact", "coin"].includes(survey.protocol));

  test(`${path}: digests, tags, challenges and proofs agree`, () => {
    assert(ours.length >= 3);
    for (const vector of ours) {
      const { survey, exchange, history, pledge, offer, report, receipt } = load(vector);
      assert.equal(toHex(survey.digest), vector.digest);
      assert.equal(exchange.offerSize, offer.length);
      assert.equal(exchangeSize(survey), vector.messages.join("").length / 2, vector.name);
      exchange.checkReceipt([pledge, offer, report], receipt);
      const { x, c } = verify(survey, history, bodyOf(report));
      if (path.includes("format_2")) {
        assert.deepEqual([x, c], [BigInt(`0x${vector.x}`), BigInt(`0x${vector.c}`)], vector.name);
      }
    }
  });

  test(`${path}: the bad reports fail the same checks`, () => {
    const forgeries = bad.filter(
      ({ from, message }) => message === 2 && ours.some((v) => v.name === from),
    );
    assert(forgeries.length);
    for (const { from, offset, bytes, reason } of forgeries) {
      const { survey, history, report } = load(
        at(
          ours.filter(({ name }) => name === from),
          0,
        ),
      );
      report.set(fromHex(bytes), offset);
      assert.throws(
        () => verify(survey, history, bodyOf(report)),
        /proof|reduced|collector sent/,
        reason,
      );
    }
  });

  test(`${path}: our own reports pass them, at the same length`, () => {
    for (const vector of ours) {
      const { survey, exchange, history, report: theirs } = load(vector);
      const { secrets, pledge } = finish(exchange.pledge(vector.value));
      const transcript = new Transcript(exchange.context, [pledge]);
      const offer = transcript.seal(survey.protocol.kinds.offer, history[2]);
      const report = finish(exchange.report(secrets, pledge, offer));
      assert.equal(report.length, theirs.length);
      verify(survey, [exchange.context, bodyOf(pledge), history[2]], bodyOf(report));
    }
  });

  for (const vector of good.filter((candidate) => !ours.includes(candidate))) {
    test(`${path}: ${vector.name} is refused by name`, () => {
      const message = new RegExp(`'${vector.survey.protocol}'`);
      assert.throws(() => readItem(vector.survey), { reason: "unsupported", message });
    });
  }
}
