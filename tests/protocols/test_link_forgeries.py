"""Each forgery of a link is refused, and is accepted once its guard alone is out."""

from dataclasses import replace
from itertools import count, product

import pytest
from nacl.signing import SigningKey

from tests.protocols.test_coin_forgeries import root_of
from tests.protocols.test_forgeries import AnyEntries, BalancingE0, without_checks
from tests.vouching import HOLDER, KEY, vouched_survey, voucher_for
from vldp_core.facts import holder_of
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols import ClientSession, Entropy, run_to_report, verify_batch
from vldp_core.protocols.base import Submission
from vldp_core.protocols.batch import draw_weights
from vldp_core.protocols.link import verifier
from vldp_core.protocols.link import voucher as vouchers
from vldp_core.protocols.link.parameters import LinkParameters
from vldp_core.protocols.link.polynomial import FactPolynomial
from vldp_core.protocols.link.prover import LinkProver
from vldp_core.protocols.link.voucher import statement
from vldp_core.protocols.sigma import challenges
from vldp_core.protocols.sigma import verifier as weighing
from vldp_core.protocols.sigma.relation import FIRST_ENTRY

TABLES = {"krr": KRR(4, 2, 1), "oue": OUE(4, 3, 2, 1), "olh": OLH(4, 2, 1, 3)}
CUTS = 0, 10, 13, 30, 40
NUMBER, TRUTH, WANTED = 23, 2, 3
WANTED_NUMBER = CUTS[WANTED]
LINK_WEIGHTS = 4
"""No report's own proof has as many."""


class Honest(LinkProver):
    """Holds a true voucher, for the category `TRUTH`, and pledges `pledged`."""

    pledged = TRUTH

    def __init__(self, survey, participant, holder):
        self.survey, engine = survey, survey.engine
        inner = engine.inner.prover(self.pledged, participant, Entropy())
        super().__init__(engine, inner, self.obtain(holder))

    def obtain(self, holder):
        return voucher_for(self.survey, NUMBER if self.survey.vouched.cuts else TRUTH, holder)


class Liar(AnyEntries, Honest):
    pledged = WANTED


class OtherInput(Liar):
    def link(self, *given):
        true = self.table.input_bits(TRUTH)
        self.inner.opening[: len(true)] = true
        return super().link(*given)


class OtherRun(Liar):
    def helper_bits(self):
        return self.protocol.relation.helper_bits(WANTED_NUMBER)


class OtherNumber(Liar):
    def link(self, *given):
        self.voucher = replace(self.voucher, number=WANTED_NUMBER)
        return super().link(*given)


class NegativeOffset(OtherRun):
    def helper_bits(self):
        bits = super().helper_bits()
        bits[len(self.protocol.relation.runs)] = NUMBER - WANTED_NUMBER
        return bits


class TwoRuns(Liar):
    """The categories 1 and 2 add up to the one wanted, and their starts to the number."""

    def helper_bits(self):
        return [0, 1, 1, 0] + [0] * self.protocol.relation.offset_bits


class NegativePick(TwoRuns):
    """Takes the first run away, which adds to neither sum, so that the picks add up to 1."""

    def helper_bits(self):
        return [-1, *super().helper_bits()[1:]]


class Cancelling(Liar):
    """Its category is one too low, and its place in the run is too."""

    def helper_bits(self):
        return self.protocol.relation.helper_bits(NUMBER - 1)


class LateBits(OtherRun):
    """Once x is known, solves for a last "bit" that cancels the check on the fact."""

    def prove(self, challenges, offer, polynomial, witness):
        order, last = self.group.order, self.protocol.relation.entries - 1

        def top(entry):
            return polynomial.evaluate(1, [*witness[:last], entry, *witness[last + 1 :]])

        for other in count():
            witness[last - 1] = other
            if (root := root_of(top, order)) is not None:
                break
        witness[last] = root
        return super().prove(self.settle(challenges, witness), offer, polynomial, witness)

    def settle(self, challenges, witness):
        return challenges


class LateQ(LateBits):
    """Also commits to those bits."""

    def settle(self, challenges, witness):
        relation = self.protocol.relation
        bits = witness[relation.pledged : relation.entries]
        self.late = self.group.encode(self.commit_other(bits, witness[relation.entries + 1]))
        return challenges._replace(claimed=self.late)

    def link(self, pledge, offer, shown):
        proof = super().link(pledge, offer, shown)[len(shown) :]
        return shown + self.late + proof[len(self.late) :]


class LateCoefficient(BalancingE0, Liar):
    pass


class InputInQ(OtherInput):
    """Takes the difference between the two inputs out of Q."""

    def commit_other(self, bits, blinding):
        true, wanted = map(self.table.input_bits, (TRUTH, WANTED))
        bases = self.protocol.generators[FIRST_ENTRY:][: len(true)]
        change = self.group.combine([a - b for a, b in zip(true, wanted, strict=True)], bases)
        return self.group.add(super().commit_other(bits, blinding), change)


class OwnSignature(Liar):
    def obtain(self, holder):
        voucher = voucher_for(self.survey, WANTED_NUMBER, holder)
        signed = statement(voucher.fact, holder, voucher.commitment(self.survey.engine.group))
        return replace(voucher, signature=SigningKey.generate().sign(signed).signature)


class OwnCommitment(Liar):
    def obtain(self, holder):
        return replace(super().obtain(holder), number=WANTED_NUMBER)


class OtherFact(Liar):
    def obtain(self, holder):
        return replace(self.survey.vouched.fact, name="bonus").issue(KEY, holder, WANTED_NUMBER)


class Borrowed(Liar):
    def obtain(self, holder):
        return voucher_for(self.survey, WANTED_NUMBER, holder_of("a friend"))


class BorrowedAndRenamed(Borrowed):
    def obtain(self, holder):
        return replace(super().obtain(holder), holder=holder)


class Moved(Honest):
    """Sends the link of another report, which has the same pledge."""

    def link(self, *given):
        engine, participant = self.source()
        other = LinkProver(engine, engine.inner.prover(TRUTH, participant, Entropy()), self.voucher)
        other.inner.opening = self.inner.opening
        return other.link(*given)


class FromOtherParticipant(Moved):
    def source(self):
        return self.protocol, bytes(byte ^ 1 for byte in self.participant)


class FromOtherItem(Moved):
    def source(self):
        return replace(self.survey, id="another").engine, self.participant


class FromOtherPledge(Honest):
    """Sends the link of a pledge whose blinding is one less, and mends the response for that."""

    def link(self, pledge, offer, shown):
        *entries, blinding = self.inner.opening
        self.inner.opening[-1] -= 1
        other = self.group.encode(self.inner.commit_input(entries, blinding - 1))
        return super().link(other, offer, shown)

    def prove(self, challenges, *given):
        proof, at = super().prove(challenges, *given), 32 * (5 + self.protocol.relation.entries)
        mended = int.from_bytes(proof[at : at + 32]) + challenges.c(proof[: 32 * 5])
        return proof[:at] + self.protocol.codec.encode_scalars([mended]) + proof[at + 32 :]


def without(name):
    return without_checks(name, FactPolynomial)


def without_powers(monkeypatch, relation):
    whole = LinkParameters.polynomial
    monkeypatch.setattr(LinkParameters, "polynomial", lambda self, x: whole(self, 1))


def with_weights(change):
    def remove(monkeypatch, relation):
        def weights(count):
            drawn = draw_weights(count)
            return change(drawn) if count == LINK_WEIGHTS else drawn

        monkeypatch.setattr(weighing, "draw_weights", weights)

    return remove


def without_equation(position):
    return with_weights(lambda drawn: [*drawn[:position], 0, *drawn[position + 1 :]])


def without_signature(monkeypatch, relation):
    monkeypatch.setattr(verifier, "is_signed", lambda *_: True)


def without_signing(position):
    """Issuer and collector leave the fact's digest, the holder or V out of what is signed."""

    def shorter(*parts):
        return statement(*parts[:position], b"", *parts[position + 1 :])

    def remove(monkeypatch, relation):
        for module in vouchers, verifier:
            monkeypatch.setattr(module, "statement", shorter)

    return remove


def without_holder(monkeypatch, relation):
    monkeypatch.setattr(verifier, "Submission", lambda *given, holder: Submission(*given))


def without_hashing(part):
    """`part` takes what the link's challenges hash, and gives the fields to cut short."""

    def remove(monkeypatch, relation):
        whole = LinkParameters.challenges

        def shorter(*given):
            hashed = whole(*given)
            return hashed._replace(**part(hashed))

        monkeypatch.setattr(LinkParameters, "challenges", shorter)

    return remove


def without_hashing_q(monkeypatch, relation):
    digest = challenges.hash_to_scalar

    def shorter(order, label, *fields):
        return digest(order, label, *(fields[:3] + fields[4:] if b"link" in label else fields))

    monkeypatch.setattr(challenges, "hash_to_scalar", shorter)


def without_hashing_e(monkeypatch, relation):
    digest = challenges.Challenges.c

    def shorter(self, sent):
        return digest(self, sent[: -32 * relation.degree] if self.protocol == "link" else sent)

    monkeypatch.setattr(challenges.Challenges, "c", shorter)


DIGEST_AT, PARTICIPANT_AT = 10 + 36, 10 + 36 + 36
"""Where those fields of the context start."""

PROOF, SIGNATURE, PERSON = "does not verify", "not signed", "another person"
FORGERIES = {
    "V1": (OtherInput, PROOF, without_equation(0)),
    "V2": (LateBits, PROOF, without_equation(1)),
    "V3": (OtherNumber, PROOF, without_equation(2)),
    "F": (Liar, PROOF, without_equation(3)),
    "offset bits": (NegativeOffset, PROOF, without("bit_checks")),
    "picks": (NegativePick, PROOF, without("bit_checks")),
    "one hot": (TwoRuns, PROOF, without("one_hot_checks")),
    "category": (Liar, PROOF, without("category_checks")),
    "fact": (OtherRun, PROOF, without("fact_checks")),
    "label": (Liar, PROOF, without("label_checks")),
    "powers of x": (Cancelling, PROOF, without_powers),
    "signature": (OwnSignature, SIGNATURE, without_signature),
    "signed digest": (OtherFact, SIGNATURE, without_signing(0)),
    "signed holder": (BorrowedAndRenamed, SIGNATURE, without_signing(1)),
    "signed V": (OwnCommitment, SIGNATURE, without_signing(2)),
    "holder": (Borrowed, PERSON, without_holder),
    "hashed participant": (
        FromOtherParticipant,
        PROOF,
        without_hashing(lambda hashed: {"context": hashed.context[:PARTICIPANT_AT]}),
    ),
    "hashed item": (
        FromOtherItem,
        PROOF,
        without_hashing(
            lambda hashed: {"context": hashed.context[:DIGEST_AT] + hashed.context[PARTICIPANT_AT:]}
        ),
    ),
    "hashed pledge": (FromOtherPledge, PROOF, without_hashing(lambda _: {"pledge": b""})),
    "hashed Q": (LateQ, PROOF, without_hashing_q),
    "hashed E": (LateCoefficient, PROOF, without_hashing_e),
    "weights": (InputInQ, PROOF, with_weights(lambda drawn: [drawn[1], *drawn[1:]])),
}
ON_THE_INPUT = "V1", "category", "label", "weights"
"""The guards that read the input bits, which differ between mechanisms."""


def submit(survey, forger):
    client = ClientSession(forger(survey, b"participant", HOLDER))
    collector = survey.collector(b"participant", holder=HOLDER)
    return collector, run_to_report(client, collector)


def survey_for(guard, protocol, mechanism="krr"):
    return vouched_survey(protocol, TABLES[mechanism], () if guard == "label" else CUTS)


@pytest.mark.parametrize("protocol", ["compact", "coin"])
@pytest.mark.parametrize(
    ("guard", "mechanism"), [*product(FORGERIES, ["krr"]), *product(ON_THE_INPUT, ["oue", "olh"])]
)
def test_forgery(guard, mechanism, protocol, monkeypatch):
    survey = survey_for(guard, protocol, mechanism)
    forger, complaint, remove_guard = FORGERIES[guard]

    (refused,) = verify_batch([submit(survey, forger)])
    assert complaint in str(refused.error)
    assert refused.output is None

    remove_guard(monkeypatch, survey.engine.relation)
    (accepted,) = verify_batch([submit(survey, forger)])
    assert accepted.output


@pytest.mark.parametrize("protocol", ["compact", "coin"])
def test_in_a_batch_a_forged_link_refuses_only_its_own_report(protocol):
    reports = [
        submit(survey_for(guard, protocol), prover)
        for guard, (forger, *_) in FORGERIES.items()
        for prover in (Honest, forger)
    ]
    verdicts = verify_batch(reports)
    assert [verdict.output is not None for verdict in verdicts] == [True, False] * len(FORGERIES)


def test_errors_in_a_report_and_in_its_link_cannot_cancel(monkeypatch):
    class Shifted(Honest):
        """Adds 1 to the report's z_δ, and takes 1 from the link's."""

        def steps(self):
            steps = super().steps()
            report = steps.send((yield next(steps)))
            for end, amount in (len(report) - self.protocol.layouts[2].tail, 1), (len(report), -1):
                last = int.from_bytes(report[end - 32 : end]) + amount
                report = (
                    report[: end - 32] + self.protocol.codec.encode_scalars([last]) + report[end:]
                )
            yield report

    survey = survey_for("weights", "compact")
    assert verify_batch([submit(survey, Shifted)])[0].error
    monkeypatch.setattr(weighing, "draw_weights", lambda count: [1] * count)
    assert verify_batch([submit(survey, Shifted)])[0].output
