import json

import pytest

from tests.support import BACKENDS, replaced
from tests.vectors.generate import FOLDER, vectors
from vldp import ProtocolError, Survey

every_backend = pytest.mark.parametrize(
    ("group", "backend"), [pair for pair in BACKENDS if (FOLDER / f"{pair[0]}.json").exists()]
)


def committed(group):
    return json.loads((FOLDER / f"{group}.json").read_text())


@every_backend
def test_both_sides_produce_the_committed_bytes(group, backend):
    assert vectors(group, backend) == committed(group)


@every_backend
def test_bad_vectors_are_refused(group, backend):
    file = committed(group)
    good = {vector["name"]: vector for vector in file["good"]}
    for bad in file["bad"]:
        source = good[bad["from"]]
        survey = Survey.from_dict(source["survey"], backend=backend)
        participant, seed = (
            bytes.fromhex(source[key]) for key in ("participant", "collector_seed")
        )
        collector = survey.collector(participant, seed=seed)
        *earlier, frame = map(bytes.fromhex, source["messages"][: bad["message"] + 1 : 2])
        for message in earlier:
            collector.receive(message)
        frame = replaced(frame, bad["offset"], bytes.fromhex(bad["bytes"]))
        with pytest.raises(ProtocolError, match=r"malformed|does not verify"):
            collector.receive(frame[:-8] + bytes.fromhex(bad["tag"]))
