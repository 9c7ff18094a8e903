"""The compact protocol. docs/design/compact.md gives the equations and the reason for each."""

from fractions import Fraction

from vldp_core.mechanisms import Table
from vldp_core.protocols.base import CollectorSteps, Withholding
from vldp_core.protocols.compact.parameters import CompactParameters
from vldp_core.protocols.compact.prover import CompactProver
from vldp_core.protocols.compact.verifier import CompactVerifier
from vldp_core.protocols.entropy import Entropy


class Compact(CompactParameters):
    name = "compact"

    @classmethod
    def withholding(cls, table: Table) -> Withholding:
        """The client sees a hash key at most, never its draw, so the range is an expected one."""
        if not table.key_length:
            return Withholding(Fraction(0), Fraction(0), Fraction(1))
        buckets = table.outcomes
        return Withholding(Fraction(1, buckets), Fraction(-1, buckets - 1), Fraction(1))

    def prover(self, value: int, participant: bytes, entropy: Entropy) -> CompactProver:
        return CompactProver(self, value, participant, entropy)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        return CompactVerifier(self, context, entropy).steps()
