"""Exact comparisons with e^ε, so that rounding never costs privacy."""

from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

from vldp_core.errors import InputError

MIN_EPSILON = 0.05
MAX_EPSILON = 10
MAX_TOTAL_EPSILON = 100
"""The most that all of a respondent's budgets may add up to."""

_PRECISE = Context(prec=50)


def check_epsilon(epsilon: object, most: float = MAX_EPSILON) -> float:
    """Return `epsilon` as a float, or raise `InputError` if it is not a supported budget."""
    if isinstance(epsilon, bool) or not isinstance(epsilon, int | float):
        quotes = "; take the quotes off it" if isinstance(epsilon, str) else ""
        raise InputError(f"epsilon must be a number from {MIN_EPSILON} to {most}{quotes}")
    if not MIN_EPSILON <= epsilon <= most:
        raise InputError(f"epsilon must be from {MIN_EPSILON} to {most}, not {epsilon}")
    return float(epsilon)


@lru_cache(maxsize=256)
def ratio_limit(epsilon: float) -> Fraction:
    """Return a fraction just below e^ε: a likelihood ratio up to it is ε-LDP."""
    # The float and the decimal that was typed differ slightly. Respect both.
    budget = min(Decimal(epsilon), Decimal(repr(epsilon)))
    return Fraction(_PRECISE.next_minus(_PRECISE.exp(budget)))


def epsilon_of(ratio: Fraction) -> float:
    """Return the float nearest to ln(ratio)."""
    return float(_PRECISE.ln(_PRECISE.divide(ratio.numerator, ratio.denominator)))
