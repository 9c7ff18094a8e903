"""What both sides work out from the protocol, the fact and the cuts, before any message."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from vldp_core.protocols.link.polynomial import FactPolynomial
from vldp_core.protocols.link.relation import LinkRelation, relation_of
from vldp_core.protocols.link.voucher import HOLDER_SIZE, SIGNATURE_SIZE, voucher_bases
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.sigma.challenges import Challenges
from vldp_core.protocols.wire import HEADER_SIZE, TAG_SIZE, Layout


class LinkParameters(SigmaProtocol):
    """It goes by the name of the `inner` protocol, so it has the same generators and batches.

    `issuer` is a public key, and `fact` a digest.
    """

    def __init__(
        self, inner: SigmaProtocol, digest: bytes, issuer: bytes, fact: bytes, cuts: tuple[int, ...]
    ) -> None:
        super().__init__(inner.group, inner.table, digest)
        self.name, self.shows_draw = inner.name, inner.shows_draw
        self.inner = inner
        self.issuer = issuer
        self.fact = fact
        self._cuts = cuts

    def warm_up(self) -> None:
        super().warm_up()
        self.inner.warm_up()

    @cached_property
    def relation(self) -> LinkRelation:
        return relation_of(self.inner.relation.input_bits, self.inner.relation.pledged, self._cuts)

    @cached_property
    def proof_layout(self) -> Layout:
        """What follows the holder and the signature: V, Q, K1, K2, K3, E0 and E1; the responses."""
        return Layout(self.inner.layouts[2].kind, 7, self.relation.witnesses + 1)

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        pledge, offer, report, receipt = self.inner.layouts
        proof = self.codec.frame_size(self.proof_layout) - HEADER_SIZE - TAG_SIZE
        return pledge, offer, replace(report, tail=HOLDER_SIZE + SIGNATURE_SIZE + proof), receipt

    @cached_property
    def generators(self) -> list[Any]:
        """Enough for the report's proof, and for the link."""
        return self.family.between(0, max(self.inner.relation.generators, self.relation.generators))

    @cached_property
    def bases(self) -> list[Any]:
        return [*self.generators[: self.relation.generators], *voucher_bases(self.group)]

    def challenges(self, context: bytes, pledge: bytes, shown: bytes, helpers: bytes) -> Challenges:
        """`shown` is the holder, the signature and V, which take the offer's place."""
        return Challenges("link", self.group.order, context, pledge, shown, helpers)

    def polynomial(self, x: int) -> FactPolynomial:
        return FactPolynomial(self.relation, self.table.input_form, x, self.group.order)
