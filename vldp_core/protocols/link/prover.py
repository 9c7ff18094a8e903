"""The client's side of the link."""

from typing import Any

from vldp_core.protocols.base import ClientSteps, Prover
from vldp_core.protocols.link.parameters import LinkParameters
from vldp_core.protocols.link.voucher import Voucher
from vldp_core.protocols.sigma.prover import SigmaProver
from vldp_core.protocols.wire import Message


class LinkProver(SigmaProver[LinkParameters]):
    """Runs a prover of the inner protocol, and links whatever that one pledged to the voucher."""

    def __init__(self, protocol: LinkParameters, inner: Prover[Any], voucher: Voucher) -> None:
        if not isinstance(inner, SigmaProver):
            raise TypeError("only a prover of compact or coin has a pledge to link")
        super().__init__(protocol, inner.value, inner.participant, inner.entropy)
        self.inner = inner
        self.voucher = voucher

    def steps(self) -> ClientSteps:
        steps, shown = self.inner.steps(), self.show()
        pledge = next(steps)
        offer = yield pledge
        yield steps.send(offer) + self.link(pledge, offer, shown)

    def show(self) -> bytes:
        """Return all that the collector sees of the voucher."""
        voucher = self.voucher
        return voucher.holder + voucher.signature + voucher.commitment(self.group)

    def link(self, pledge: bytes, offer: Message, shown: bytes) -> bytes:
        *pledged, pledge_blinding = self.inner.opening
        bits = self.helper_bits()
        (helper_blinding,) = self.scalars(1)  # γ_Q
        helpers = self.group.encode(self.commit_other(bits, helper_blinding))  # Q

        challenges = self.protocol.challenges(self.context, pledge, shown, helpers)
        polynomial = self.protocol.polynomial(challenges.x())
        vouched = self.voucher.number, int.from_bytes(self.voucher.blinding)
        witness = [*pledged, *bits, pledge_blinding, helper_blinding, *vouched]
        return shown + helpers + self.prove(challenges, offer, polynomial, witness)

    def helper_bits(self) -> list[int]:
        return self.protocol.relation.helper_bits(self.voucher.number)

    def bases(self, offer: Message) -> list[Any]:
        return self.protocol.bases
