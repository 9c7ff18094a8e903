"""The fact that `vldp bench --vouched` measures: a number up to a million, in bins."""

import math
from dataclasses import replace

from nacl.signing import SigningKey

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher, Vouching, holder_of
from vldp_core.questionnaires.numbers import MAX_BINS
from vldp_core.surveys import Survey

HOLDER = holder_of("bench")
_ISSUER = SigningKey.generate()
_HIGHEST = 1_000_000


def with_bins(survey: Survey) -> Survey:
    """Make the categories bins. The last has most of the range, so offsets are at their longest."""
    bins = len(survey.categories)
    if bins > MAX_BINS:
        raise InputError(f"a vouched number has at most {MAX_BINS:,} bins")
    fact = Fact(bytes(_ISSUER.verify_key), "pay", survey.group, range=(0, _HIGHEST))
    edges = [*(_HIGHEST / 10 * edge / (bins - 1) for edge in range(bins)), math.inf]
    return replace(survey, vouched=Vouching.of(fact, edges))


def answer_to(survey: Survey) -> str | Voucher:
    """Return a value that a survey takes, be it one from `with_bins`."""
    if survey.vouched:
        return survey.vouched.fact.issue(_ISSUER, HOLDER, 0, backend=survey.backend)
    return next(iter(survey.categories))
