"""Each cheat is refused, and is accepted once the one check that stops it is taken out."""

import pytest

from tests.support import Scripted, body_of, frames_of, relay, retagging, small_survey, verdict_on
from vldp import InputError, ProtocolError
from vldp_core.mechanisms import KRR
from vldp_core.protocols.paper.prover import OneOfProof, PaperProver
from vldp_core.protocols.paper.verifier import PaperVerifier


class NotACategory(PaperProver):
    """Moves weight between two slots, so that only the column's sum is right."""

    def plaintexts(self, contents):
        first, second, *rest = super().plaintexts(contents)
        return [first + 100, second - 100, *rest]


class NoNoise(PaperProver):
    def lay_out(self, key):
        return [self.value] * self.table.slots


class LumpyColumns(PaperProver):
    """Has the right number of ones in all, but in the first column."""

    def lay_out(self, key):
        return sorted(super().lay_out(key), reverse=True)


class TwoHotColumns(PaperProver):
    def column_values(self, key):
        return (1, 1, 0)


@pytest.mark.parametrize(
    ("cheat", "mechanism", "guard"),
    [
        (NotACategory, "krr", "check_p1"),
        (NotACategory, "oue", "check_p1"),
        (NotACategory, "olh", "check_p1"),
        (NoNoise, "krr", "check_p2"),
        (NoNoise, "olh", "check_p2"),
        (LumpyColumns, "oue", "check_p2"),
        (TwoHotColumns, "oue", "check_p3"),
    ],
)
def test_cheats(cheat, mechanism, guard, monkeypatch):
    survey = small_survey("paper", mechanism)
    assert "does not verify" in str(verdict_on(survey, cheat).error)
    monkeypatch.setattr(PaperVerifier, guard, lambda *_: None)
    assert verdict_on(survey, cheat).error is None


def test_simulating_every_branch(monkeypatch):
    survey = small_survey("paper", "krr")
    monkeypatch.setattr(OneOfProof, "respond", lambda self, _: self._challenges + self._responses)
    assert "do not add up" in str(verdict_on(survey, NoNoise).error)
    monkeypatch.setattr(PaperVerifier, "check_split", lambda *_: None)
    assert verdict_on(survey, NoNoise).output.draws == (0,)


@pytest.mark.parametrize("mechanism", ["krr", "oue"])
def test_a_spoiled_slot_is_not_counted_and_the_receipt_does_not_tell(mechanism):
    class Spoiler(PaperProver):
        def blind(self, offer, contents):
            handles, blindings = super().blind(offer, contents)
            return [*handles[:-1], self.group.generator], blindings

    survey = small_survey("paper", mechanism)
    spoiled, sound = (verdict_on(survey, Spoiler, 0, Scripted(5, [slot] * 3)) for slot in (4, 0))
    assert (spoiled.output, spoiled.error) == (None, None)
    assert sound.output
    assert body_of(spoiled.receipt) == body_of(sound.receipt)


def test_other_commitments_get_other_challenges_from_the_same_seed():
    survey, challenges = small_survey("paper", "krr"), set()
    for _ in range(2):
        client, collector = survey.client(0), survey.collector(seed=bytes(32))
        commitments = client.receive(collector.receive(client.start()))
        challenges.add(body_of(collector.receive(commitments)))
    assert len(challenges) == 2


def test_a_client_never_answers_two_challenges():
    survey, bodies = small_survey("paper", "krr"), []
    client, collector = survey.client(0), survey.collector()
    frame = client.start()
    for side in collector, client, collector, client:
        bodies.append(body_of(frame))
        frame = side.receive(frame)
    second = frames_of(survey, b"", [*bodies[:3], bytes(len(bodies[3]))])[-1]
    with pytest.raises(ProtocolError):
        client.receive(second)


def test_every_response_is_checked():
    survey = small_survey("paper", "oue")
    for index in range(survey.engine.layouts[4].scalars):

        def change(body, at=32 * index + 31):
            return body[:at] + bytes([body[at] ^ 1]) + body[at + 1 :]

        with pytest.raises(ProtocolError):
            relay(survey, retagging(survey, 4, change))


@pytest.mark.parametrize("other", [4, 9], ids=["one proof", "two proofs"])
def test_errors_in_two_branches_cannot_cancel(other):
    survey = small_survey("paper", "krr")
    codec = survey.engine.codec

    def change(body):
        scalars = codec.decode(survey.engine.layouts[4], body).scalars
        scalars[3] += 1
        scalars[other] -= 1
        return codec.encode_scalars(scalars)

    with pytest.raises(ProtocolError, match="does not verify"):
        relay(survey, retagging(survey, 4, change))


def test_a_client_cannot_work_out_the_challenges():
    survey, challenges = small_survey("paper", "krr"), set()
    client = survey.client(0)
    hello = client.start()
    commitments = body_of(client.receive(survey.collector().receive(hello)))
    for _ in range(2):
        collector = survey.collector()
        offer = body_of(collector.receive(hello))
        frame = frames_of(survey, b"", [b"", offer, commitments])[-1]
        challenges.add(body_of(collector.receive(frame)))
    assert len(challenges) == 2


def test_a_survey_whose_sums_could_wrap_is_refused():
    """Each plaintext of the larger survey is still below the order, but a column's sum is not."""
    assert small_survey("paper", KRR(155, 2, 1)).engine.plaintexts[-1] == 3**154
    with pytest.raises(InputError, match="wrap around"):
        small_survey("paper", KRR(156, 2, 1)).summary()
