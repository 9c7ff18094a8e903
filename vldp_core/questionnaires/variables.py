"""Variables, which respondents send, and queries, which ask for figures about them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from vldp_core.facts import Vouching
from vldp_core.questionnaires.numbers import interval, written

MAX_VARIABLES = 1024

Source = tuple[str, int]
"""A prompt's name, and one of the numbers in its answer. Only a list of ticks has several."""

DIGEST: Source = ("", 0)
"""The source that is no answer, but the questionnaire's digest."""


class Span(NamedTuple):
    """The numbers from `low` to `high`, in multiples of `step` from `low`, or any if that is 0."""

    low: float
    high: float
    step: Fraction = Fraction(0)

    @classmethod
    def of(cls, values: Collection[float]) -> "Span":
        low = min(values)
        return cls(low, max(values), common_step(exact(value) - exact(low) for value in values))

    def __str__(self) -> str:
        return f"{self.low:,.15g} to {self.high:,.15g}"

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def steps(self) -> int:
        return round(Fraction(self.length) / self.step) if self.step else 0


def exact(number: float) -> Fraction:
    """Return the decimal that was typed, and not the double nearest to it."""
    return Fraction(repr(number))


def common_step(steps: Iterable[Fraction]) -> Fraction:
    tops, bottoms = zip(*(step.as_integer_ratio() for step in steps), strict=True)
    return Fraction(math.gcd(*tops), math.lcm(*bottoms))


@dataclass(frozen=True)
class Variable:
    """A small function of the answers: `place` takes its `sources`, and gives one of `levels`.

    A place between two levels is rounded to one of them at random. If the variable is `optional`,
    one more level stands for no answer.

    With a `span`, the levels are evenly spaced numbers and their mean is wanted, and `levels` is 0
    until the planner has chosen it. With a `category` too, that mean is the category's share.
    Otherwise each of the `labels` gets a share, and `edges` give a median.

    One that is sent `alone` shares an item with no other, and is in one item only. With a
    `vouching` too, that item's report shows a voucher.
    """

    question: str
    levels: int
    optional: bool
    sources: tuple[Source, ...] = field(compare=False)
    place: Callable[..., float] = field(compare=False, repr=False)
    index: int = 0
    labels: Collection[str] = field(default=(), compare=False, repr=False)
    edges: tuple[float, ...] = field(default=(), compare=False)
    span: Span | None = field(default=None, compare=False)
    category: str | tuple[str, ...] | None = field(default=None, compare=False)
    alone: bool = field(default=False, compare=False)
    vouching: Vouching | None = field(default=None, compare=False, repr=False)

    @property
    def size(self) -> int:
        return self.levels + self.optional

    @property
    def answers(self) -> set[str]:
        """The names of the prompts that it depends on."""
        return {name for name, _ in self.sources if name}

    @property
    def rounding(self) -> float:
        """The most variance that rounding adds to a number, with the span's length as 1."""
        if not self.span:
            return 0.0
        gaps, steps = self.levels - 1, self.span.steps
        if not steps:
            return 0.25 / gaps**2
        parts = steps // math.gcd(gaps, steps)  # Every place is a multiple of 1/parts.
        return (parts // 2) * ((parts + 1) // 2) / (parts * gaps) ** 2

    @property
    def categories(self) -> list[str]:
        """A label for each level, be it a number."""
        if self.labels or not self.span:
            return list(self.labels)
        low, high, _ = self.span
        numbers = (low + (high - low) * level / (self.levels - 1) for level in range(self.levels))
        return [f"{'near ' if self.rounding else ''}{written(float(f'{n:.6g}'))}" for n in numbers]

    def level(self, given: Mapping[Source, Any], chance: float) -> int:
        """Return the level to send, given a uniform `chance`. No answer takes the same work."""
        values = [given[source] for source in self.sources]
        below, rest = divmod(self.place(*(value or 0 for value in values)), 1)
        return (int(below) + (chance < rest), self.levels)[values.count(None) > 0]


@dataclass(frozen=True)
class Quantity:
    """A number within `span`, which `value` works out from the `sources`."""

    sources: tuple[Source, ...]
    optional: bool
    span: Span
    value: Callable[..., float] = float

    def rounded(self, question: str, levels: int) -> Variable:
        low, high, _ = self.span

        def place(*values: float) -> float:
            return (self.value(*values) - low) / (high - low) * (levels - 1)

        return Variable(question, levels, self.optional, self.sources, place, span=self.span)

    def binned(self, question: str, edges: tuple[float, ...]) -> Variable:
        """Each bin holds its lower edge, and not its upper one."""

        def place(*values: float) -> float:
            return bisect_right(edges, self.value(*values)) - 1

        labels = [interval(*ends) for ends in pairwise(edges)]
        return Variable(
            question, len(labels), self.optional, self.sources, place, labels=labels, edges=edges
        )


class Query(NamedTuple):
    """Figures among those who answered: one for each combination of the levels of `cells`.

    Each is the mean of the variable `mean` in that combination, or else the combination's share.
    """

    mean: Variable | None = None
    cells: tuple[Variable, ...] = ()

    @classmethod
    def of(cls, variable: Variable) -> "Query":
        return cls(mean=variable) if variable.span else cls(cells=(variable,))

    @property
    def scope(self) -> tuple[Variable, ...]:
        return (self.mean, *self.cells) if self.mean else self.cells

    @property
    def span(self) -> Span:
        """The scale of its figures."""
        return (self.mean and self.mean.span) or Span(0, 1)


def holders_of(scopes: Iterable[Sequence[Variable]]) -> dict[Variable, list[int]]:
    """Return the numbers of the items that hold each variable, given each item's variables."""
    found: dict[Variable, list[int]] = {}
    for number, scope in enumerate(scopes):
        for variable in scope:
            found.setdefault(variable, []).append(number)
    return found


def holding(holders: Mapping[Variable, Sequence[int]], queries: Iterable[Query]) -> list[int]:
    """Return the numbers of the items that hold all the variables of any of the queries."""
    each = ([set(holders.get(variable, ())) for variable in query.scope] for query in queries)
    return sorted({number for sets in each for number in set.intersection(*sets)})


def cell_count(scope: Iterable[Variable]) -> int:
    return math.prod(variable.size for variable in scope)


def cell_of(scope: Sequence[Variable], levels: Mapping[Variable, Any]) -> Any:
    """Number a cell of the joint table, the last variable varying fastest. Arrays will do too."""
    cell = 0
    for variable in scope:
        cell = cell * variable.size + levels[variable]
    return cell
