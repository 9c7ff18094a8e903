"""Choosing the cheapest table that is nearly as accurate as the textbook mechanism."""

import math
from collections.abc import Iterator
from functools import lru_cache

from vldp_core.errors import InputError
from vldp_core.mechanisms import MECHANISMS, Table
from vldp_core.mechanisms.epsilon import ratio_limit
from vldp_core.mechanisms.sizing import BY_SLOTS, Sizing
from vldp_core.mechanisms.table import Candidate, Requirements, standard_error

NEGLIGIBLE = 1e-6
"""A table whose error is within this share of the goal is near enough: the search by runs
stops there, and nobody is warned."""


def textbook(
    mechanism: str, categories: int, epsilon: float, buckets: int | None = None
) -> tuple[float, float]:
    """Return `p` and `q` of the mechanism with real-valued probabilities."""
    return MECHANISMS[mechanism].textbook(categories, math.exp(epsilon), buckets)


@lru_cache(maxsize=4096)
def plan_table(
    mechanism: str,
    categories: int,
    epsilon: float,
    tolerance: float,
    buckets: int | None = None,
    sizing: Sizing = BY_SLOTS,
) -> Table:
    """Return the cheapest table, then the one with the least error, of those within `tolerance`.

    If the slot limits allow none that accurate, return the most accurate that they do allow.
    """
    kind = MECHANISMS[mechanism]
    kind.check_categories(categories)
    goal = standard_error(*textbook(mechanism, categories, epsilon, buckets)) * (1 + tolerance)
    room = sizing.most_slots(kind.columns_for(categories))
    search = Requirements(categories, ratio_limit(epsilon), goal, room, buckets)

    def rank(candidate: Candidate) -> tuple[float, ...]:
        if candidate.error <= goal:
            return 0, candidate.cost, candidate.error
        return 1, round(candidate.error, 12), candidate.cost

    candidates = _by_runs(kind, search) if sizing.by_runs else kind.by_slots(search)
    best = min(candidates, key=rank, default=None)
    if best is None:
        size = f"{buckets:,} buckets" if buckets else f"{categories:,} categories"
        raise InputError(f"no {mechanism} table for {size} at epsilon {epsilon:g} fits in {sizing}")
    return best.build()


def _by_runs(kind: type[Table], search: Requirements) -> Iterator[Candidate]:
    """Allow an offset one more bit at a time, until a table meets the goal."""
    for bits in range(search.room.bit_length()):
        found = list(kind.by_runs(search, 1 << bits))
        yield from found
        if any(candidate.error <= search.goal * (1 + NEGLIGIBLE) for candidate in found):
            return
