"""Choosing the smallest table that is nearly as accurate as the textbook mechanism."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms import KRR, MECHANISMS, OLH, OUE, Table
from vldp_core.mechanisms.epsilon import ratio_limit
from vldp_core.mechanisms.table import (
    MAX_COLUMN_SLOTS,
    MAX_REPORT_SLOTS,
    most_slots,
    standard_error,
)


class _Candidate(NamedTuple):
    slots: int
    error: float
    build: Callable[[], Table]


def textbook(
    mechanism: str, categories: int, epsilon: float, buckets: int | None = None
) -> tuple[float, float]:
    """Return `p` and `q` of the mechanism with real-valued probabilities."""
    odds = math.exp(epsilon)
    if mechanism == "krr":
        return odds / (odds + categories - 1), 1 / (odds + categories - 1)
    if mechanism == "oue":
        return 1 / 2, 1 / (odds + 1)
    buckets = buckets or best_buckets(epsilon)
    return odds / (odds + buckets - 1), 1 / buckets


def best_buckets(epsilon: float) -> int:
    """Return the whole number of buckets that makes textbook OLH most accurate."""
    below = math.floor(math.exp(epsilon)) + 1
    return min(below, below + 1, key=lambda g: standard_error(*textbook("olh", 2, epsilon, g)))


@lru_cache(maxsize=256)
def plan_table(
    mechanism: str, categories: int, epsilon: float, tolerance: float, buckets: int | None = None
) -> Table:
    """Return the table with the fewest slots, then the least error, of those within `tolerance`.

    If the slot limits allow none that accurate, return the most accurate that they do allow.
    """
    MECHANISMS[mechanism].check_categories(categories)
    limit = ratio_limit(epsilon)
    goal = standard_error(*textbook(mechanism, categories, epsilon, buckets)) * (1 + tolerance)
    if mechanism == "krr":
        candidates = _response_tables(partial(KRR, categories), [categories], limit, goal, False)
    elif mechanism == "olh":
        sizes = [buckets] if buckets else range(2, MAX_COLUMN_SLOTS)
        candidates = _response_tables(partial(OLH, categories), sizes, limit, goal, True)
    else:
        candidates = _unary_tables(categories, limit, goal)

    def rank(candidate: _Candidate) -> tuple[float, ...]:
        if candidate.error <= goal:
            return 0, candidate.slots, candidate.error
        return 1, round(candidate.error, 12), candidate.slots

    best = min(candidates, key=rank, default=None)
    if best is None:
        size = f"{buckets:,} buckets" if buckets else f"{categories:,} categories"
        raise InputError(
            f"no {mechanism} table for {size} at epsilon {epsilon:g} fits in "
            f"{MAX_COLUMN_SLOTS:,} slots a column and {MAX_REPORT_SLOTS:,} a report"
        )
    return best.build()


def _response_tables(
    table: Callable[..., Table], sizes: Iterable[int], limit: Fraction, goal: float, hashed: bool
) -> Iterator[_Candidate]:
    """For each size and `low`, yield the least `high` that meets `goal`, or else the greatest."""
    room = MAX_COLUMN_SLOTS
    for size in sizes:
        for low in range(1, (room - 1) // size + 1):
            others = (size - 1) * low
            highs = range(
                low + 1, min(low * limit.numerator // limit.denominator, room - others) + 1
            )
            if not highs:
                continue

            def error(high: int, size: int = size, low: int = low) -> float:
                slots = high + (size - 1) * low
                return standard_error(high / slots, 1 / size if hashed else low / slots)

            high = highs[-1]
            if error(high) <= goal:
                high = highs[bisect_left(highs, True, key=lambda h: error(h) <= goal)]
                room = high + others
            build = partial(table, high, low, size) if hashed else partial(table, high, low)
            yield _Candidate(high + others, error(high), build)


def _unary_tables(categories: int, limit: Fraction, goal: float) -> Iterator[_Candidate]:
    """Yield ever more accurate tables, narrowest first, up to the width that meets `goal`."""
    odds, least = float(limit), math.inf
    for width in range(3, most_slots(categories) + 1):
        # With `hot` not rounded, the error grows on both sides of this `cold`.
        ideal = math.floor(width / (odds + 1))
        for side in range(ideal, 0, -1), range(ideal + 1, width - 1):
            for cold in side:
                q = cold / width
                if standard_error(odds * q / (1 - q + odds * q), q) > least:
                    break
                weight = cold * limit.numerator
                hot = width * weight // (weight + (width - cold) * limit.denominator)
                if hot > cold and (error := standard_error(hot / width, q)) < least:
                    least = error
                    yield _Candidate(width, error, partial(OUE, categories, width, hot, cold))
        if least <= goal:
            return
