"""A mechanism as a table: one uniformly chosen slot of each column is the randomised report."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from vldp_core.errors import InputError
from vldp_core.mechanisms.epsilon import epsilon_of
from vldp_core.mechanisms.statement import LinearForm, Statement

if TYPE_CHECKING:  # A respondent never loads numpy.
    import numpy as np
    from numpy.typing import NDArray

    Integers = NDArray[np.int64]

Key = tuple[int, ...]
"""OLH's hash key. Empty for the other mechanisms."""


class Output(NamedTuple):
    """All that the collector learns from one report: the hash key, and one draw per column."""

    key: Key
    draws: tuple[int, ...]


class Requirements(NamedTuple):
    """A table is wanted with a ratio up to `odds`, up to `room` slots, and an error of `goal`."""

    categories: int
    odds: Fraction
    goal: float
    room: int
    buckets: int | None


class Candidate(NamedTuple):
    cost: int
    error: float
    build: Callable[[], "Table"]


@dataclass(frozen=True)
class Table(ABC):
    """The integers that fix a mechanism. Building one checks them, so a peer may supply them.

    A column is made of runs of slots: one for each outcome, which holds it whatever the value, and
    the truth run, which holds the column's value. How many slots are too many is a protocol's say.
    """

    mechanism: ClassVar[str]
    max_categories: ClassVar[int] = 1024

    categories: int

    def __post_init__(self) -> None:
        for name, number in vars(self).items():
            if type(number) is not int or not 0 < number < 2**32:
                raise InputError(f"the table's {name} must be a positive whole number below 2^32")
        self.check_categories(self.categories)
        self._check_counts()

    @classmethod
    def check_categories(cls, categories: int) -> None:
        """Raise `InputError` unless the mechanism supports that many categories."""
        if not 2 <= categories <= cls.max_categories:
            raise InputError(
                f"{cls.mechanism} takes 2 to {cls.max_categories:,} categories, not {categories:,}"
            )

    @abstractmethod
    def _check_counts(self) -> None:
        """Raise `InputError` unless every outcome is possible and the truth is the likeliest."""

    @property
    @abstractmethod
    def slots(self) -> int:
        """The length of a column (n)."""

    @classmethod
    def columns_for(cls, categories: int) -> int:
        return 1

    @cached_property
    def columns(self) -> int:
        return self.columns_for(self.categories)

    @property
    @abstractmethod
    def outcomes(self) -> int:
        """Column values, slot contents and key digits all lie in `[0, outcomes)`."""

    @property
    def key_length(self) -> int:
        return 0

    @abstractmethod
    def run_of(self, outcome: int) -> range:
        """Return the slots that hold `outcome` whatever the value."""

    @property
    @abstractmethod
    def truth_run(self) -> range:
        """The slots that hold the column's value."""

    @abstractmethod
    def _fixed_content(self, slot: int) -> int:
        """Invert `run_of`. In the truth run, any number will do."""

    @property
    @abstractmethod
    def longest_run(self) -> int:
        """The most slots in any one run."""

    @property
    @abstractmethod
    def p(self) -> Fraction:
        """The chance that a report supports its own category."""

    @property
    @abstractmethod
    def q(self) -> Fraction:
        """The chance that a report supports a given other category."""

    @property
    @abstractmethod
    def ratio(self) -> Fraction:
        """The most by which one input makes an output likelier than another input does."""

    @abstractmethod
    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        """Encode a category as the value of each column: its report, were there no noise."""

    def supports(self, output: Output, category: int) -> bool:
        """Tell whether `output` counts towards `category`."""
        return output.draws == self.column_values(category, output.key)

    @abstractmethod
    def support(self, keys: "Integers", draws: "Integers") -> "Integers":
        """Count, for every category, the outputs that support it. Each is a row of both."""

    # What a proof about the table needs.

    @property
    @abstractmethod
    def statement(self) -> Statement:
        """The shape of the secret bits, and the column values as forms in them."""

    @abstractmethod
    def input_bits(self, value: int) -> list[int]:
        """Return the bits that a client pledges."""

    @property
    @abstractmethod
    def input_form(self) -> LinearForm:
        """The value, as a form in its input bits."""

    def helper_bits(self, value: int, key: Key) -> list[int]:
        """Return the further bits that the statement's forms need."""
        return []

    @property
    def input_constraints(self) -> tuple[LinearForm, ...]:
        """The forms that are zero when the input bits spell a value."""
        return ()

    def constraints(self, key: Key) -> tuple[LinearForm, ...]:
        """Return the forms that are zero when the input and helper bits are right."""
        return self.input_constraints

    # A value that is only compared with a public outcome needs no range of its own, so a proof
    # about an output in the clear can do with fewer helper bits, and with `input_constraints`.

    @property
    def clear_helpers(self) -> int:
        return 0

    def clear_helper_bits(self, value: int, key: Key) -> list[int]:
        return []

    def clear_values(self, key: Key) -> tuple[LinearForm, ...]:
        """Return a form for each column. If it equals an outcome, that is the column's value."""
        return self.statement.values

    # What the planner needs.

    @classmethod
    @abstractmethod
    def textbook(cls, categories: int, odds: float, buckets: int | None) -> tuple[float, float]:
        """Return `p` and `q` of the mechanism with real-valued probabilities, at `odds = e^ε`."""

    @classmethod
    @abstractmethod
    def by_slots(cls, search: Requirements) -> Iterator[Candidate]:
        """Yield tables, costed in slots: among them the best at the goal, or else the closest."""

    @classmethod
    @abstractmethod
    def by_runs(cls, search: Requirements, longest: int) -> Iterator[Candidate]:
        """Yield tables with no run above `longest`, the most accurate among them."""

    @classmethod
    @abstractmethod
    def of_width(cls, categories: int, odds: Fraction, width: int, buckets: int | None) -> Self:
        """Return the table that the paper makes of a width, or raise `InputError`."""

    # What follows from the above.

    def content(self, slot: int, value: int) -> int:
        """Return what one slot holds in a column that has this value."""
        return (self._fixed_content(slot), value)[slot in self.truth_run]

    @cached_property
    def base(self) -> tuple[int, ...]:
        """The column of the value 0 (u)."""
        return tuple(self.content(slot, 0) for slot in range(self.slots))

    @cached_property
    def slope(self) -> tuple[int, ...]:
        """1 in the truth run, 0 in the other slots (t)."""
        return tuple(int(slot in self.truth_run) for slot in range(self.slots))

    def column(self, value: int) -> list[int]:
        """Return the slots of a column that has this value, unshuffled."""
        return [u + value * t for u, t in zip(self.base, self.slope, strict=True)]

    @property
    def true_epsilon(self) -> float:
        return epsilon_of(self.ratio)

    @property
    def error(self) -> float:
        """The standard error of a rare category's count, per square root of a report."""
        return standard_error(float(self.p), float(self.q))


def standard_error(p: float, q: float) -> float:
    return math.sqrt(q * (1 - q)) / (p - q)
