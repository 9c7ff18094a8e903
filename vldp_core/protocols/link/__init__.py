"""The link, which shows that a pledged input is the one that an issuer vouched for.

docs/design/link.md gives the equations and the reason for each.
"""

from vldp_core.protocols.base import CollectorSteps
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.link.parameters import LinkParameters
from vldp_core.protocols.link.prover import LinkProver
from vldp_core.protocols.link.verifier import collect
from vldp_core.protocols.link.voucher import Voucher, VoucherError


class Linked(LinkParameters):
    """`compact` or `coin`, with a link at the end of each report."""

    def prover(self, value: Voucher, participant: bytes, entropy: Entropy) -> LinkProver:
        """The voucher's signature is left to `Fact.check`, which a client runs first."""
        if not isinstance(value, Voucher) or value.fact != self.fact:
            raise VoucherError("foreign", "this question needs a voucher for its own fact")
        category = self.relation.category_of(value.number)
        return LinkProver(self, self.inner.prover(category, participant, entropy), value)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        return collect(self, context, entropy)
