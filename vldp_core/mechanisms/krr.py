"""k-ary randomised response."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from vldp_core.errors import InputError
from vldp_core.mechanisms.sizing import best_fraction
from vldp_core.mechanisms.statement import LinearForm, Statement, range_bits, range_weights
from vldp_core.mechanisms.table import Candidate, Key, Requirements, Table, standard_error

if TYPE_CHECKING:
    from vldp_core.mechanisms.table import Integers

Error = Callable[[int, float, int], float]
"""The standard error of the table with this many outcomes, this `high` and this `low`."""


@dataclass(frozen=True)
class RandomisedResponse(Table):
    """One column, with the true outcome in `high` slots (l) and every other in `low` (m)."""

    high: int
    low: int

    def _check_counts(self) -> None:
        if self.high <= self.low or self.outcomes < 2:
            raise InputError(f"a {self.mechanism} table needs high > low and two outcomes or more")

    @cached_property
    def slots(self) -> int:
        return self.high + (self.outcomes - 1) * self.low

    def run_of(self, outcome: int) -> range:
        return range(outcome * self.low, (outcome + 1) * self.low)

    @cached_property
    def truth_run(self) -> range:
        return range(self.outcomes * self.low, self.slots)

    def _fixed_content(self, slot: int) -> int:
        return slot // self.low

    @property
    def longest_run(self) -> int:
        return max(self.low, self.high - self.low)

    @property
    def p(self) -> Fraction:
        return Fraction(self.high, self.slots)

    @property
    def ratio(self) -> Fraction:
        return Fraction(self.high, self.low)


@dataclass(frozen=True)
class KRR(RandomisedResponse):
    """Randomised response over the categories themselves."""

    mechanism = "krr"

    @property
    def outcomes(self) -> int:
        return self.categories

    @property
    def q(self) -> Fraction:
        return Fraction(self.low, self.slots)

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        return (value,)

    def support(self, keys: "Integers", draws: "Integers") -> "Integers":
        import numpy as np

        return np.bincount(draws[:, 0], minlength=self.categories)

    @cached_property
    def statement(self) -> Statement:
        weights = range_weights(self.categories)
        return Statement(input_bits=len(weights), helper_bits=0, values=(LinearForm(weights),))

    def input_bits(self, value: int) -> list[int]:
        return range_bits(value, self.categories)

    @property
    def input_form(self) -> LinearForm:
        return LinearForm(range_weights(self.categories))

    @classmethod
    def textbook(cls, categories: int, odds: float, buckets: int | None) -> tuple[float, float]:
        return odds / (odds + categories - 1), 1 / (odds + categories - 1)

    @classmethod
    def by_slots(cls, search: Requirements) -> Iterator[Candidate]:
        for size, high, low in short_columns(search, [search.categories], _error):
            build = partial(cls, size, high, low)
            yield Candidate(high + (size - 1) * low, _error(size, high, low), build)

    @classmethod
    def by_runs(cls, search: Requirements, longest: int) -> Iterator[Candidate]:
        size = search.categories
        high, low = best_odds(search, size, longest)
        if high > low:
            yield Candidate(longest, _error(size, high, low), partial(cls, size, high, low))

    @classmethod
    def of_width(cls, categories: int, odds: Fraction, width: int, buckets: int | None) -> Self:
        return cls(categories, *algorithm_1(categories, odds, width))


def _error(size: int, high: float, low: int) -> float:
    slots = high + (size - 1) * low
    return standard_error(high / slots, low / slots)


def short_columns(
    search: Requirements, sizes: Iterable[int], error: Error
) -> Iterator[tuple[int, int, int]]:
    """For each size and `low`, yield the least `high` that meets the goal, or else the greatest.

    Once a column has met the goal, none that is longer follows.
    """
    room, (above, below) = search.room, search.odds.as_integer_ratio()
    for size in sizes:
        if size >= room:
            return
        for low in range(1, (room - 1) // size + 1):
            others = (size - 1) * low
            highs = range(low + 1, min(low * above // below, room - others) + 1)
            if not highs:
                continue

            def meets(high: int, size: int = size, low: int = low) -> bool:
                return error(size, high, low) <= search.goal

            high = highs[-1]
            if meets(high):
                high = highs[bisect_left(highs, True, key=meets)]
                room = high + others
            yield size, high, low
            if high + others == room:  # A greater `low` would only take slots from `high`.
                break


def best_odds(search: Requirements, size: int, longest: int) -> tuple[int, int]:
    """Return the `high` and `low` with the greatest ratio whose runs and column fit."""
    bounds = (1, 0, longest), (0, 1, longest), (1, size, search.room)
    truthful, low = best_fraction(search.odds - 1, *bounds)
    return truthful + low, low


def algorithm_1(outcomes: int, odds: Fraction, width: int) -> tuple[int, int]:
    """Give the truth as many slots as ε allows, and share the rest out evenly."""
    most = math.floor(width * odds / (outcomes - 1 + odds))
    low = -((most - width) // (outcomes - 1))
    high = width - low * (outcomes - 1)
    if high <= low:
        raise InputError("the truth would be no likelier than a lie")
    common = math.gcd(high, low)
    return high // common, low // common
