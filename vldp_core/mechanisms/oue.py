"""Optimised unary encoding."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from vldp_core.errors import InputError
from vldp_core.mechanisms.statement import LinearForm, Statement
from vldp_core.mechanisms.table import Candidate, Key, Output, Requirements, Table, standard_error

if TYPE_CHECKING:
    from vldp_core.mechanisms.table import Integers


@dataclass(frozen=True)
class OUE(Table):
    """A column of `width` bits per category: `hot` ones in the true one, `cold` in the others."""

    mechanism = "oue"

    width: int
    hot: int
    cold: int

    def _check_counts(self) -> None:
        if not self.cold < self.hot < self.width:
            raise InputError("an oue table needs cold < hot < width")

    @property
    def slots(self) -> int:
        return self.width

    @classmethod
    def columns_for(cls, categories: int) -> int:
        return categories

    @property
    def outcomes(self) -> int:
        return 2

    def run_of(self, outcome: int) -> range:
        return (range(self.hot, self.width), range(self.cold))[outcome]

    @cached_property
    def truth_run(self) -> range:
        return range(self.cold, self.hot)

    def _fixed_content(self, slot: int) -> int:
        return int(slot < self.cold)

    @property
    def longest_run(self) -> int:
        return max(self.cold, self.hot - self.cold, self.width - self.hot)

    @property
    def p(self) -> Fraction:
        return Fraction(self.hot, self.width)

    @property
    def q(self) -> Fraction:
        return Fraction(self.cold, self.width)

    @property
    def ratio(self) -> Fraction:
        return self.p * (1 - self.q) / (self.q * (1 - self.p))

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        return tuple(self.input_bits(value))

    def supports(self, output: Output, category: int) -> bool:
        return output.draws[category] == 1

    def support(self, keys: "Integers", draws: "Integers") -> "Integers":
        ones: Integers = draws.sum(axis=0)
        return ones

    @cached_property
    def statement(self) -> Statement:
        values = tuple(LinearForm((1,), start=column) for column in range(self.categories))
        return Statement(input_bits=self.categories, helper_bits=0, values=values)

    def input_bits(self, value: int) -> list[int]:
        return [int(category == value) for category in range(self.categories)]

    @property
    def input_form(self) -> LinearForm:
        return LinearForm(tuple(range(self.categories)))

    @cached_property
    def input_constraints(self) -> tuple[LinearForm, ...]:
        """Exactly one bit is set."""
        return (LinearForm((1,) * self.categories, constant=-1),)

    @classmethod
    def textbook(cls, categories: int, odds: float, buckets: int | None) -> tuple[float, float]:
        return 1 / 2, 1 / (odds + 1)

    @classmethod
    def by_slots(cls, search: Requirements) -> Iterator[Candidate]:
        """Yield ever more accurate tables, narrowest first, up to the width that meets the goal."""
        odds, least = float(search.odds), math.inf
        for width in _promising_widths(search):
            # With `hot` not rounded, the error grows on both sides of this `cold`.
            ideal = math.floor(width / (odds + 1))
            for side in range(ideal, 0, -1), range(ideal + 1, width - 1):
                for cold in side:
                    if _unrounded_error(odds, cold / width) > least:
                        break
                    hot = _hottest(search.odds, width, cold)
                    if hot > cold and (error := standard_error(hot / width, cold / width)) < least:
                        least = error
                        build = partial(cls, search.categories, width, hot, cold)
                        yield Candidate(width, error, build)
            if least <= search.goal:
                return

    @classmethod
    def by_runs(cls, search: Requirements, longest: int) -> Iterator[Candidate]:
        """Try each `cold` with the truth runs nearest its ideal, and the fewest zeros ε allows."""
        odds, least = float(search.odds), math.inf
        above, below = (search.odds - 1).as_integer_ratio()

        def floor_on_error(cold: int, truthful: float) -> float:
            """With the run of zeros not rounded, the error depends on `truthful/cold` alone."""
            spare = truthful * ((odds - 1) * cold - truthful)
            return cold * math.sqrt(odds / spare) if spare > 0 else math.inf

        for cold in range(1, longest + 1):
            ideal, span = cold * (odds - 1) / 2, cold + longest
            # A truth run longer than this would need too long a run of zeros.
            most = min(longest, math.sqrt(span**2 / 4 + longest * cold * (odds - 1)) - span / 2)
            if most < ideal and floor_on_error(cold, most) > least:
                return
            start = math.floor(min(ideal, most))
            for side in range(start, 0, -1), range(start + 1, min(longest, int(most) + 1) + 1):
                for truthful in side:
                    if floor_on_error(cold, truthful) >= least:
                        break
                    hot, spare = cold + truthful, cold * above - truthful * below
                    width = hot - (-truthful * hot * below // spare)
                    error = standard_error(hot / width, cold / width)
                    if error < least and hot < width <= min(hot + longest, search.room):
                        least = error
                        build = partial(cls, search.categories, width, hot, cold)
                        yield Candidate(longest, error, build)

    @classmethod
    def of_width(cls, categories: int, odds: Fraction, width: int, buckets: int | None) -> Self:
        """Step 1 of Protocol 2: p is ½, and q is rounded up."""
        if width % 2:
            raise InputError("it must be even")
        cold = math.ceil(width / (1 + odds))
        if cold >= width // 2:
            raise InputError("the true bit would be no likelier than the others")
        return cls(categories, width, width // 2, cold)


def _hottest(odds: Fraction, width: int, cold: int) -> int:
    """Return the greatest `hot` whose ratio is within `odds`."""
    weight = cold * odds.numerator
    return width * weight // (weight + (width - cold) * odds.denominator)


def _unrounded_error(odds: float, q: float) -> float:
    return standard_error(odds * q / (1 - q + odds * q), q)


def _promising_widths(search: Requirements) -> range:
    """Leave out the widths at which even one cold slot is too many to meet the goal or to win."""
    odds = float(search.odds)
    sure = min(search.room, math.floor(odds + 1))
    if sure < 4:
        return range(3, search.room + 1)
    bar = max(search.goal, standard_error(_hottest(search.odds, sure, 1) / sure, 1 / sure))
    hopeless = bisect_left(
        range(3, sure), True, key=lambda n: _unrounded_error(odds, 1 / n) <= bar * (1 + 1e-9)
    )
    return range(3 + hopeless, search.room + 1)
