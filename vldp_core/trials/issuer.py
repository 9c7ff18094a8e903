"""A trial has nobody's vouchers, so it plays the issuer too."""

from dataclasses import replace
from typing import Any, cast

from nacl.signing import SigningKey

from vldp_core.facts import Vouching
from vldp_core.protocols import Linked
from vldp_core.protocols.base import Prover
from vldp_core.protocols.link.prover import LinkProver
from vldp_core.surveys import Survey


class TrialIssuer:
    """`protocol` is the survey's, for a fact that differs only in having this issuer's key."""

    def __init__(self, survey: Survey, vouching: Vouching) -> None:
        self._key, self._backend = SigningKey.generate(), survey.backend
        fact = replace(vouching.fact, issuer=bytes(self._key.verify_key))
        self._vouching = replace(vouching, fact=fact)
        self.protocol = cast(Linked, replace(survey, vouched=self._vouching).engine)

    def linked(self, prover: Prover[Any], category: int) -> LinkProver:
        """Vouch that the prover's participant is in `category`, whatever it goes on to pledge."""
        number, holder = self._vouching.numbers_of(category)[0], prover.participant
        voucher = self._vouching.fact.issue(self._key, holder, number, backend=self._backend)
        return LinkProver(self.protocol, prover, voucher)
