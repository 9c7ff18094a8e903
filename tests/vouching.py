"""An issuer, and small vouched surveys."""

from dataclasses import replace

from nacl.signing import SigningKey

from tests.support import small_survey
from vldp_core.facts import Fact, Vouching, holder_of

KEY = SigningKey(bytes(range(32)))
HOLDER = holder_of("ada")


def fact_of(values, group="ristretto255", name="pay"):
    """`values` is a `range` of numbers, or labels."""
    if isinstance(values, range):
        return Fact(bytes(KEY.verify_key), name, group, range=(values[0], values[-1]))
    return Fact(bytes(KEY.verify_key), name, group, labels=tuple(values))


def vouched_survey(protocol, table, cuts=(), group="ristretto255", backend=None, id="test"):
    """Without `cuts`, the fact has a label for each category."""
    survey = small_survey(protocol, table, group, backend, id)
    values = range(cuts[-1]) if cuts else [f"label {label}" for label in survey.categories]
    return replace(survey, vouched=Vouching(fact_of(values, group), tuple(cuts)))


def voucher_for(survey, number, holder=HOLDER):
    return survey.vouched.fact.issue(KEY, holder, number, backend=survey.backend)
