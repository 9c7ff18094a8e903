"""Each forgery of a coin report is refused, and is accepted once its guard alone is out."""

from itertools import count

import pytest
from ecdsa.numbertheory import jacobi, square_root_mod_prime

from tests.protocols.test_forgeries import (
    EVERY,
    AnyEntries,
    BalancingE0,
    without_checks,
    without_equation,
    without_hashing_e,
)
from tests.support import Scripted, Tosser, small_survey, verdict_on
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols import wire
from vldp_core.protocols.coin.polynomial import DrawPolynomial
from vldp_core.protocols.coin.prover import CoinProver, Toss
from vldp_core.protocols.sigma import challenges, verifier
from vldp_core.protocols.sigma.relation import FIRST_ENTRY

TABLES = {"krr": KRR(3, 5, 2), "oue": OUE(3, 7, 4, 2), "olh": OLH(6, 5, 2, 3)}
VALUE, COIN = 1, 1


class OtherInput(CoinProver):
    def commit_input(self, entries, blinding):
        other = self.table.input_bits(self.value + 1)
        return super().commit_input([*other, *entries[len(other) :]], blinding)


class OtherRotation(CoinProver):
    def commit_input(self, entries, blinding):
        return super().commit_input([*entries[:-1], entries[-1] + 1], blinding)


class OtherBits(CoinProver):
    def commit_other(self, bits, blinding):
        return super().commit_other([1 - bit for bit in bits], blinding)


class OtherOutput(CoinProver):
    def toss(self, *given):
        toss = super().toss(*given)
        return toss._replace(draw=(toss.draw + 1) % self.table.outcomes)


class OffsetOfThree(AnyEntries, CoinProver):
    """Reaches slot 3 from the run of two slots that starts at 0."""

    def toss(self, *given):
        zeros = [0] * (self.protocol.relation.offset_bits - 1)
        return Toss(self.table.content(0, 0), truthful=0, wrap=0, offset=[3, *zeros])


class TwoHotBits(CoinProver):
    def input_bits(self):
        return [1, 1, 0]

    def column_values(self, key):
        return 1, 1, 0


class OutcomeD(CoinProver):
    """Reads the start of the truth run as the run of one more outcome."""

    def toss(self, *given):
        return super().toss(*given)._replace(draw=self.table.categories, truthful=0)


class BucketPlusG(CoinProver):
    def helper_bits(self, key):
        assert super().helper_bits(key) == [1, 0]
        return [0, 0]

    def column_values(self, key):
        return (super().column_values(key)[0] + self.table.buckets,)


def root_of(quadratic, order):
    """Return a number at which the function is 0 modulo `order`, if there is one."""
    low, middle, high = map(quadratic, (-1, 0, 1))
    twice_a, twice_b = high + low - 2 * middle, high - low
    discriminant = (twice_b**2 - 8 * twice_a * middle) % order
    if jacobi(discriminant, order) != 1:
        return None
    root = square_root_mod_prime(discriminant, order)
    return int((root - twice_b) * pow(2 * twice_a, -1, order) % order)


class LateBits(AnyEntries, OtherOutput):
    """Once x is known, solves for a last "bit" that cancels the wrong output's checks."""

    def steps(self):
        honest = super().steps()
        report = honest.send((yield next(honest)))
        yield self.late + report[len(self.late) :]

    def prove(self, challenges, offer, polynomial, witness):
        relation, order = self.protocol.relation, self.group.order
        last = relation.entries - 1

        def top(entry):
            return polynomial.evaluate(1, [*witness[:last], entry])

        for wrap in count():
            witness[relation.columns[0].wrap] = wrap
            if (root := root_of(top, order)) is not None:
                break
        witness[last] = root
        later = witness[relation.pledged : relation.entries]
        self.late = self.group.encode(self.commit_other(later, witness[-1]))
        claimed = self.late + challenges.claimed[len(self.late) :]
        return super().prove(challenges._replace(claimed=claimed), offer, polynomial, witness)


class LateCoefficient(BalancingE0, OtherOutput):
    pass


class RotationInP1(OtherRotation):
    """Pledges one rotation, and takes the difference to another out of P1."""

    def commit_other(self, bits, blinding):
        base = self.protocol.generators[FIRST_ENTRY + self.protocol.relation.pledged - 1]
        return self.group.combine([1, -1], [super().commit_other(bits, blinding), base])


def without(name):
    return without_checks(name, DrawPolynomial)


def without_range(monkeypatch, relation):
    unpack = wire._unpack_digits

    def lenient(data, count, base):
        return (int.from_bytes(data),) if count == 1 else unpack(data, count, base)

    monkeypatch.setattr(wire, "_unpack_digits", lenient)


def without_hashing_p1(monkeypatch, relation):
    digest = challenges.hash_to_scalar

    def shortened(order, label, context, pledge, offer, claimed, *rest):
        return digest(order, label, context, pledge, offer, claimed[32:], *rest)

    monkeypatch.setattr(challenges, "hash_to_scalar", shortened)


def with_one_weight_for_l1_and_l2(monkeypatch, relation):
    draw = verifier.draw_weights
    monkeypatch.setattr(verifier, "draw_weights", lambda _: draw(1) * 2 + draw(1))


TRUTHFUL = "the first slot of the truth run"
FORGERIES = [
    (OtherInput, EVERY, 1, without_equation(0)),
    (OtherRotation, EVERY, 1, without_equation(0)),
    (OtherBits, EVERY, 1, without_equation(1)),
    (OtherOutput, EVERY, 1, without_equation(2)),
    (OtherOutput, EVERY, 1, without("position_checks")),
    (OtherOutput, EVERY, TRUTHFUL, without("truth_checks")),
    (OffsetOfThree, EVERY, 3, without("bit_checks")),
    (TwoHotBits, ["oue"], TRUTHFUL, without("constraint_checks")),
    (OutcomeD, ["krr"], TRUTHFUL, without_range),
    (BucketPlusG, ["olh"], TRUTHFUL, without_range),
    (LateBits, EVERY, 1, without_hashing_p1),
    (LateCoefficient, EVERY, 1, without_hashing_e),
    (RotationInP1, EVERY, 1, with_one_weight_for_l1_and_l2),
]


@pytest.mark.parametrize(
    ("forger", "mechanism", "slot", "remove_guard"),
    [
        pytest.param(forger, mechanism, slot, remove, id=f"{number}-{forger.__name__}-{mechanism}")
        for number, (forger, mechanisms, slot, remove) in enumerate(FORGERIES)
        for mechanism in mechanisms
    ],
)
def test_forgery(forger, mechanism, slot, remove_guard, monkeypatch):
    table = TABLES[mechanism]
    survey, slot = small_survey("coin", table), table.truth_run.start if slot is TRUTHFUL else slot

    def verdict(prover):
        rotations = Scripted(table.slots, [slot - COIN] * table.columns)
        return verdict_on(survey, prover, VALUE, Tosser(table, [COIN] * table.columns), rotations)

    refused, true_draw = verdict(forger), verdict(CoinProver).output
    assert ("out of range" if remove_guard is without_range else "not verify") in str(refused.error)
    assert refused.output is None

    remove_guard(monkeypatch, survey.engine.relation)
    accepted = verdict(forger)
    assert accepted.error is None
    if not issubclass(forger, OtherInput | OtherRotation | OtherBits):
        assert accepted.output != true_draw
