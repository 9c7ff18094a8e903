"""Coq notices each equation or check that is taken out of the product. `make` runs these."""

import os
import shlex
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from export import HEADER, SMALLEST, links, surveys

from vldp_core.protocols import Linked, batch, wire
from vldp_core.protocols.base import Submission
from vldp_core.protocols.batch import Claim
from vldp_core.protocols.coin import Coin
from vldp_core.protocols.coin.polynomial import DrawPolynomial
from vldp_core.protocols.compact import Compact
from vldp_core.protocols.link import verifier as link_verifier
from vldp_core.protocols.link import voucher
from vldp_core.protocols.link.polynomial import FactPolynomial
from vldp_core.protocols.sigma import verifier
from vldp_core.protocols.sigma.challenges import Challenges
from vldp_core.protocols.sigma.polynomial import Polynomial
from vldp_core.protocols.sigma.relation import Relation

PROOFS = Path(__file__).parents[2]


@pytest.fixture
def complaint(tmp_path):
    """Return what Coq says of the product as it is patched, which is nothing if they agree."""

    def run(protocol):
        source = tmp_path / "Patched.v"
        steps = links(SMALLEST[:1], [Coin]) if protocol is Linked else surveys(SMALLEST, [protocol])
        source.write_text("\n".join([HEADER, *steps]), encoding="utf-8")
        command = [*shlex.split(os.environ["COQC"]), source]
        done = subprocess.run(command, cwd=PROOFS, capture_output=True, text=True, check=False)
        said = " ".join(done.stderr.split())
        assert done.returncode == 0 or "differs in" in said, said
        return said.partition("differs in")[2]

    return run


@pytest.mark.parametrize("protocol", [Compact, Coin, Linked])
def test_the_product_as_it_is_agrees(complaint, protocol):
    assert complaint(protocol) == ""


@pytest.mark.parametrize(
    ("protocol", "name"), [*((Compact, f"L{n}") for n in range(1, 7)), (Coin, "L1"), (Coin, "L2")]
)
def test_an_equation_that_both_sides_drop(complaint, monkeypatch, protocol, name):
    equations, layouts = Relation.equations.func, protocol.layouts.func

    def fewer(relation):
        return tuple(equation for equation in equations(relation) if equation.name != name)

    def shorter(self):
        pledge, offer, report, receipt = layouts(self)
        dropped = len(equations(self.relation)) - len(fewer(self.relation))
        return pledge, offer, replace(report, elements=report.elements - dropped), receipt

    monkeypatch.setattr(Relation, "equations", property(fewer))
    monkeypatch.setattr(protocol, "layouts", property(shorter))
    assert '"residues"' in complaint(protocol)


@pytest.mark.parametrize("name", ["V1", "V2", "V3"])
def test_an_equation_of_the_link(complaint, monkeypatch, name):
    equations, layout = Relation.equations.func, Linked.proof_layout.func

    def fewer(relation):
        return tuple(equation for equation in equations(relation) if equation.name != name)

    def shorter(self):
        return replace(layout(self), elements=layout(self).elements - 1)

    monkeypatch.setattr(Relation, "equations", property(fewer))
    monkeypatch.setattr(Linked, "proof_layout", property(shorter))
    assert '"residues"' in complaint(Linked)


@pytest.mark.parametrize(
    ("protocol", "owner", "checks"),
    [
        (Compact, Polynomial, "bit_checks"),
        (Compact, Polynomial, "constraint_checks"),
        (Coin, Polynomial, "bit_checks"),
        (Coin, Polynomial, "constraint_checks"),
        (Coin, DrawPolynomial, "position_checks"),
        (Coin, DrawPolynomial, "truth_checks"),
        *(
            (Linked, FactPolynomial, f"{kind}_checks")
            for kind in ("bit", "one_hot", "category", "fact", "label")
        ),
    ],
)
def test_the_last_check_of_a_kind_in_f(complaint, monkeypatch, protocol, owner, checks):
    whole = getattr(owner, checks)

    def last_always_passes(self, c, z):
        made = whole(self, c, z)
        return [*made[:-1], 0] if made else made

    monkeypatch.setattr(owner, checks, last_always_passes)
    assert '"residues"' in complaint(protocol)


@pytest.mark.parametrize(
    ("protocol", "change"),
    [
        pytest.param(Compact, lambda weights: [*weights[:-1], 0], id="compact without F"),
        pytest.param(Coin, lambda weights: [*weights[:-1], 0], id="coin without F"),
        pytest.param(Coin, lambda weights: [weights[1], *weights[1:]], id="L1 and L2 share"),
        pytest.param(Linked, lambda weights: [*weights[:-1], 0], id="the link without F"),
    ],
)
def test_a_weight(complaint, monkeypatch, protocol, change):
    monkeypatch.setattr(verifier, "draw_weights", lambda count: change(batch.draw_weights(count)))
    assert '"batch"' in complaint(protocol)


@pytest.mark.parametrize(
    ("protocol", "field", "kept", "answer"),
    [
        (Coin, "context", slice(0), "hashed for x"),
        (Compact, "pledge", slice(0), "hashed for x"),
        (Compact, "offer", slice(0), "hashed for x"),
        (Compact, "claimed", slice(-4), "hashed for x"),  # the last Y
        (Coin, "claimed", slice(4, None), "hashed for x"),  # P1
        (Coin, "claimed", slice(4), "outputs hashed"),
        (Linked, "context", slice(0), "hashed for x"),
        (Linked, "pledge", slice(0), "hashed for x"),
        (Linked, "offer", slice(-4), "hashed for x"),  # V
        (Linked, "claimed", slice(0), "hashed for x"),  # Q
    ],
)
def test_a_field_that_is_not_hashed(complaint, monkeypatch, protocol, field, kept, answer):
    whole = Challenges._hash

    def without(self, *more):
        return whole(self._replace(**{field: getattr(self, field)[kept]}), *more)

    monkeypatch.setattr(Challenges, "_hash", without)
    assert f'"{answer}"' in complaint(protocol)


def test_the_last_commitment_is_not_hashed(complaint, monkeypatch):
    whole = Challenges.c
    monkeypatch.setattr(Challenges, "c", lambda self, commitments: whole(self, commitments[:-4]))
    assert '"hashed for c"' in complaint(Compact)


@pytest.mark.parametrize("protocol", [Compact, Coin])
def test_the_range_of_digits(complaint, monkeypatch, protocol):
    def lenient(data, count, base):
        return tuple(int.from_bytes(data) // base**place % base for place in range(count))

    monkeypatch.setattr(wire, "_unpack_digits", lenient)
    assert '"decodes"' in complaint(protocol)


def test_the_signature(complaint, monkeypatch):
    monkeypatch.setattr(link_verifier, "is_signed", lambda *_: True)
    assert '"needs the issuer"' in complaint(Linked)


def test_the_fact_is_not_signed(complaint, monkeypatch):
    whole = voucher.statement
    for module in (voucher, link_verifier):
        monkeypatch.setattr(module, "statement", lambda _, *rest: whole(b"", *rest))
    assert '"needs the fact"' in complaint(Linked)


def test_the_holder(complaint, monkeypatch):
    monkeypatch.setattr(link_verifier, "Submission", lambda *parts, holder: Submission(*parts))
    assert '"needs the holder"' in complaint(Linked)


@pytest.mark.parametrize(("kept", "answer"), [(0, "residues"), (1, "needs the report")])
def test_a_claim_that_is_not_joined(complaint, monkeypatch, kept, answer):
    monkeypatch.setattr(Claim, "joined", lambda *claims: claims[kept])
    assert f'"{answer}"' in complaint(Linked)
