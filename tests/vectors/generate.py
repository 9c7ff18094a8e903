"""Writes test vectors of whole exchanges: `python -m tests.vectors.generate [GROUP ...]`.

docs/wire-format.md describes the files. Released vectors never change: they are the wire format.
"""

import json
import sys
from pathlib import Path

from tests.support import BACKENDS, body_of, frames_of, replaced, small_survey
from vldp_core.lab.attacks import STRATEGIES
from vldp_core.lab.attacks.provers import hostile
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols import PROTOCOLS, ClientSession, SeededEntropy, verify_batch

FOLDER = Path(__file__).parent
TABLES = KRR(3, 2, 1), OUE(2, 3, 2, 1), OLH(5, 2, 1, 3)
PARTICIPANT, VALUE = b"participant", 1
CLIENT_SEED, COLLECTOR_SEED = b"client", bytes(range(32))


def run(survey, attack=None):
    """Return the frames of one exchange, and the collector's verdict."""
    given = VALUE, PARTICIPANT, SeededEntropy(CLIENT_SEED)
    if attack:
        prover = hostile(STRATEGIES[attack](survey.table, (VALUE,)), survey.engine, *given)
    else:
        prover = survey.engine.prover(*given)
    client, collector = ClientSession(prover), survey.collector(PARTICIPANT, seed=COLLECTOR_SEED)
    frames = [client.start()]
    while not collector.awaits_report:
        frames.append(collector.receive(frames[-1]))
        frames.append(client.receive(frames[-1]))
    (verdict,) = verify_batch([(collector, frames[-1])])
    return [*frames, verdict.receipt], verdict


def alterations(survey, frames):
    """Yield a reason, the number of a message, and an offset and bytes to put in its body."""
    group, last = survey.engine.group, len(frames) - 2
    body = body_of(frames[last])
    if survey.protocol == "plain":
        yield "a digit is out of range", last, 0, b"\xff"
        return
    size, scalar = group.element_size, len(body) - 32
    yield "an element is the identity", 2, 0, group.encode(group.identity)
    yield "an element does not decode", 2, 0, b"\xff" * size
    yield "a scalar is not reduced", last, scalar, group.order.to_bytes(32)
    yield "the last response is wrong", last, len(body) - 1, bytes([body[-1] ^ 1])
    if survey.protocol == "compact":
        yield "W[0,0] is another element", 2, size, group.encode(group.generator)


def vectors(group, backend=None):
    good, bad = [], []
    for protocol in PROTOCOLS:
        for table in TABLES:
            survey = small_survey(protocol, table, group, backend, id="vectors")
            name, (frames, verdict) = f"{protocol}-{table.mechanism}", run(survey)
            good.append(
                {
                    "name": name,
                    "survey": survey.to_dict(),
                    "digest": survey.digest.hex(),
                    "participant": PARTICIPANT.hex(),
                    "value": VALUE,
                    "client_seed": CLIENT_SEED.hex(),
                    "collector_seed": COLLECTOR_SEED.hex(),
                    "messages": [frame.hex() for frame in frames],
                    "key": list(verdict.output.key),
                    "draws": list(verdict.output.draws),
                }
            )
            changes = list(alterations(survey, frames))
            if name == "compact-krr":
                for attack, reason in (
                    ("mga", "every slot holds the value"),
                    ("spoil", "spoiled slots"),
                ):
                    changes.append((reason, 2, 0, body_of(run(survey, attack)[0][2])))
            for reason, turn, offset, part in changes:
                bodies = [body_of(frame) for frame in frames[: turn + 1]]
                bodies[turn] = replaced(bodies[turn], offset, part)
                tag = frames_of(survey, PARTICIPANT, bodies)[turn][-8:]
                patch = {
                    "message": turn,
                    "offset": 2 + offset,
                    "bytes": part.hex(),
                    "tag": tag.hex(),
                }
                bad.append({"from": name, "reason": reason, **patch})
    return {"format": 1, "group": group, "good": good, "bad": bad}


if __name__ == "__main__":
    for group in sys.argv[1:] or dict(BACKENDS):
        (FOLDER / f"{group}.json").write_text(json.dumps(vectors(group), indent=1) + "\n")
