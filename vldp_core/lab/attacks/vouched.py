"""Attacks on a vouched survey, where each fake holds a true voucher and claims another value."""

from collections.abc import Iterable
from dataclasses import replace

from nacl.signing import SigningKey

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Vouching
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Strategy
from vldp_core.surveys import Survey

_LIES = (Strategy, MaximalGain, RandomOutput)


def with_a_fact(survey: Survey) -> Survey:
    """Return the survey, vouched for by a fact that has its categories as labels."""
    issuer = bytes(SigningKey.generate().verify_key)
    fact = Fact(issuer, "answer", survey.group, labels=tuple(survey.categories))
    return replace(survey, vouched=Vouching(fact))


def truth_of_fakes(survey: Survey, kind: type[Strategy], others: Iterable[int]) -> int | None:
    """Return the category that the fakes are vouched to be in: the first possible of `others`."""
    if not survey.vouched:
        return None
    if kind not in _LIES:
        raise InputError(
            f"a voucher stops lies, and {kind.name} is about more than that; "
            "attack a vouched survey with ria, mga or rpa"
        )
    for category in others:
        if survey.vouched.numbers_of(category):
            return category
    raise InputError("every value of the fact is a target, so no fake has to lie; name fewer")
