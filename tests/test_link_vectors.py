import json
from dataclasses import replace

import pytest

from tests.support import BACKENDS, replaced
from tests.vectors.generate_link import path_of, vectors
from vldp import ProtocolError, Survey
from vldp_core.facts import Fact, Vouching

every_backend = pytest.mark.parametrize(
    ("group", "backend"), [pair for pair in BACKENDS if path_of(pair[0]).exists()]
)


@every_backend
def test_both_sides_produce_the_committed_bytes(group, backend):
    assert vectors(group, backend) == json.loads(path_of(group).read_text())


@every_backend
def test_bad_vectors_are_refused(group, backend):
    file = json.loads(path_of(group).read_text())
    good = {vector["name"]: vector for vector in file["good"]}
    for bad in file["bad"]:
        source = good[bad["from"]]
        vouched = Vouching(Fact.from_dict(source["fact"]), tuple(source["cuts"]))
        survey = replace(Survey.from_dict(source["survey"], backend=backend), vouched=vouched)
        participant, seed, holder = (
            bytes.fromhex(source[key]) for key in ("participant", "collector_seed", "holder")
        )
        collector = survey.collector(participant, seed=seed, holder=holder)
        pledge, _, report, _ = map(bytes.fromhex, source["messages"])
        collector.receive(pledge)
        report = replaced(report, bad["offset"], bytes.fromhex(bad["bytes"]))
        with pytest.raises(ProtocolError, match=r"malformed|does not verify|not signed"):
            collector.receive(report[:-8] + bytes.fromhex(bad["tag"]))
