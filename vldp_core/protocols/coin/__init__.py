"""The coin protocol. docs/design/coin.md gives the equations and the reason for each."""

from fractions import Fraction

from vldp_core.mechanisms import Table
from vldp_core.mechanisms.sizing import BY_RUNS
from vldp_core.protocols.base import CollectorSteps, Withholding
from vldp_core.protocols.coin.parameters import CoinParameters
from vldp_core.protocols.coin.prover import CoinProver
from vldp_core.protocols.coin.verifier import collect
from vldp_core.protocols.entropy import Entropy


class Coin(CoinParameters):
    name = "coin"
    shows_draw = True
    sizing = BY_RUNS

    @classmethod
    def withholding(cls, table: Table) -> Withholding:
        """The client sees its output. It gains most by hiding those that support a rival."""
        p, q = table.p, table.q
        least, most = -q / (p - q), Fraction(1 - q, p - q)
        return Withholding(q * most, least, most)

    def prover(self, value: int, participant: bytes, entropy: Entropy) -> CoinProver:
        return CoinProver(self, value, participant, entropy)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        return collect(self, context, entropy)
