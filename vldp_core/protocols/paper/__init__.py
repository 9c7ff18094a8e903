"""Secure kRR, OUE and OLH of Kato, Cao and Yoshikawa (arXiv:2104.06569).

See docs/design/protocols.md.
"""

from vldp_core.protocols.base import CollectorSteps
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.paper.parameters import PaperParameters
from vldp_core.protocols.paper.prover import PaperProver
from vldp_core.protocols.paper.verifier import PaperVerifier


class Paper(PaperParameters):
    name = "paper"
    one_attempt = True
    caveat = (
        "a client can spoil the slots it dislikes, so that every counted report supports its "
        "target, and under olh it can pick its bucket after seeing the hash key"
    )

    def prover(self, value: int, participant: bytes, entropy: Entropy) -> PaperProver:
        return PaperProver(self, value, participant, entropy)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        return PaperVerifier(self, entropy).steps()
