"""Writes test vectors of vouched exchanges: `python -m tests.vectors.generate_link [GROUP ...]`.

docs/reference/wire-format.md describes the files. Released vectors never change.
"""

import json
import math
import sys
from dataclasses import replace
from pathlib import Path

from tests.support import BACKENDS, body_of, frames_of, replaced, small_survey
from tests.vectors.generate import CLIENT_SEED, COLLECTOR_SEED, PARTICIPANT
from tests.vouching import KEY, fact_of
from vldp_core.facts import Vouching, holder_of
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols import ClientSession, SeededEntropy, verify_batch

ID, LABELS = "zoë 17", ("low", "middling", "très élevé")
PAY = range(1_000_001), (0, 20_000, 40_000, 60_000, 100_000, math.inf), 54_321
EVERYWHERE = {
    "coin-krr-bins": ("coin", KRR(5, 8, 3), *PAY),
    "compact-oue-labels": ("compact", OUE(3, 3, 2, 1), LABELS, (), 2),
    "compact-olh-empty-runs": (
        *("compact", OLH(5, 2, 1, 3), range(-3, 7)),
        *((-math.inf, -3, -2.5, -2.25, 1.5, 99), 8),
    ),
}
ON_THE_DEFAULT_GROUP = {
    "compact-krr-bins": ("compact", KRR(5, 2, 1), *PAY),
    "compact-krr-labels": ("compact", KRR(3, 2, 1), LABELS, (), 0),
    "coin-oue-no-offset": ("coin", OUE(3, 11, 5, 3), range(3), (0, 1, 2, 3), 1),
    "coin-olh-labels": ("coin", OLH(3, 8, 3, 4), LABELS, (), 1),
    "coin-krr-one-widest-run": ("coin", KRR(2, 8, 3), range(2**40), (-1, 0, 2**40), 2**40 - 1),
}


def run(survey, voucher):
    """Return the frames of one exchange, and the collector's verdict."""
    client = ClientSession(survey.engine.prover(voucher, PARTICIPANT, SeededEntropy(CLIENT_SEED)))
    collector = survey.collector(PARTICIPANT, seed=COLLECTOR_SEED, holder=voucher.holder)
    pledge = client.start()
    offer = collector.receive(pledge)
    report = client.receive(offer)
    (verdict,) = verify_batch([(collector, report)])
    return [pledge, offer, report, verdict.receipt], verdict


def challenges_of(engine, frames):
    size, link = engine.group.element_size, body_of(frames[2])[-engine.layouts[2].tail :]
    shown, helpers = link[: 80 + size], link[80 + size : 80 + 2 * size]
    challenges = engine.challenges(engine.context(PARTICIPANT), body_of(frames[0]), shown, helpers)
    c = challenges.c(link[80 + 2 * size : 80 + 7 * size])
    return {"x": f"{challenges.x():064x}", "c": f"{c:064x}"}


def bad_vectors(name, survey, frames):
    group, bodies = survey.engine.group, [body_of(frame) for frame in frames[:3]]
    report, size = bodies[2], group.element_size
    link, another = len(report) - survey.engine.layouts[2].tail, group.encode(group.generator)
    for reason, offset, part in (
        ("another holder", link, holder_of("another")),
        ("the signature is wrong", link + 16, bytes([report[link + 16] ^ 1])),
        ("V is another element", link + 80, another),
        ("Q is another element", link + 80 + size, another),
        ("Q is the identity", link + 80 + size, group.encode(group.identity)),
        ("a scalar is not reduced", len(report) - 32, group.order.to_bytes(32)),
        ("the last response is wrong", len(report) - 1, bytes([report[-1] ^ 1])),
    ):
        tag = frames_of(survey, PARTICIPANT, [*bodies[:2], replaced(report, offset, part)])[2][-8:]
        patch = {"message": 2, "offset": 2 + offset, "bytes": part.hex(), "tag": tag.hex()}
        yield {"from": name, "reason": reason, **patch}


def vectors(group, backend=None):
    good, bad = [], []
    cases = EVERYWHERE | (ON_THE_DEFAULT_GROUP if group == "ristretto255" else {})
    for name, (protocol, table, values, edges, number) in cases.items():
        fact, bare = (
            fact_of(values, group),
            small_survey(protocol, table, group, backend, "vectors"),
        )
        survey = replace(bare, vouched=Vouching.of(fact, edges))
        voucher = fact.issue(
            KEY, holder_of(ID), number, backend=backend, entropy=SeededEntropy(b"issuer")
        )
        frames, verdict = run(survey, voucher)
        good.append(
            {
                "name": name,
                "fact": fact.to_dict(),
                "fact_digest": fact.digest.hex(),
                "id": ID,
                "holder": voucher.holder.hex(),
                "voucher": voucher.token,
                "number": number,
                "commitment": voucher.commitment(survey.engine.group).hex(),
                "bins": [edge if math.isfinite(edge) else str(edge) for edge in edges],
                "cuts": list(survey.vouched.cuts),
                "survey": bare.to_dict(),
                "digest": survey.digest.hex(),
                "participant": PARTICIPANT.hex(),
                "value": survey.engine.relation.category_of(number),
                "client_seed": CLIENT_SEED.hex(),
                "collector_seed": COLLECTOR_SEED.hex(),
                "messages": [frame.hex() for frame in frames],
                "key": list(verdict.output.key),
                "draws": list(verdict.output.draws),
                **challenges_of(survey.engine, frames),
            }
        )
        if name == "compact-oue-labels":
            bad += bad_vectors(name, survey, frames)
    return {"group": group, "issuer_seed": bytes(KEY).hex(), "good": good, "bad": bad}


def path_of(group):
    return Path(__file__).parent / "link" / f"{group}.json"


if __name__ == "__main__":
    for group in sys.argv[1:] or dict(BACKENDS):
        path_of(group).write_text(json.dumps(vectors(group), indent=1) + "\n")
