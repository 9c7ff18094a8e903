"""A mechanism as a table: one uniformly chosen slot of each column is the randomised report."""

import math
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import ClassVar, NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms.epsilon import epsilon_of
from vldp_core.mechanisms.statement import LinearForm, Statement

MAX_COLUMN_SLOTS = 4096
MAX_REPORT_SLOTS = 65_536

Key = tuple[int, ...]
"""OLH's hash key. Empty for the other mechanisms."""


class Output(NamedTuple):
    """All that the collector learns from one report: the hash key, and one draw per column."""

    key: Key
    draws: tuple[int, ...]


@dataclass(frozen=True)
class Table(ABC):
    """The integers that fix a mechanism. Building one checks them, so a peer may supply them.

    A column with value `v` holds `base[i] + v·slope[i]` in slot `i`.
    """

    mechanism: ClassVar[str]
    max_categories: ClassVar[int] = 1024

    categories: int

    def __post_init__(self) -> None:
        for name, number in asdict(self).items():
            if type(number) is not int or not 0 < number < 2**32:
                raise InputError(f"the table's {name} must be a positive whole number below 2^32")
        self.check_categories(self.categories)
        self._check_counts()
        if self.slots > most_slots(self.columns):
            raise InputError(
                f"the table has {self.slots:,} slots a column and {self.slots * self.columns:,} "
                f"a report; the limits are {MAX_COLUMN_SLOTS:,} and {MAX_REPORT_SLOTS:,}"
            )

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

    @property
    def columns(self) -> int:
        return 1

    @property
    @abstractmethod
    def outcomes(self) -> int:
        """Column values, slot contents and key digits all lie in `[0, outcomes)`."""

    @property
    def key_length(self) -> int:
        return 0

    @property
    @abstractmethod
    def base(self) -> tuple[int, ...]:
        """The column of the value 0 (u)."""

    @property
    @abstractmethod
    def slope(self) -> tuple[int, ...]:
        """1 in the slots that follow the column's value, 0 in the others (t)."""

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

    @property
    @abstractmethod
    def statement(self) -> Statement:
        """The shape of the secret bits, and the column values as forms in them."""

    @abstractmethod
    def input_bits(self, value: int) -> list[int]:
        """Return the bits that a client pledges."""

    def helper_bits(self, value: int, key: Key) -> list[int]:
        """Return the further bits that the statement's forms need."""
        return []

    def constraints(self, key: Key) -> tuple[LinearForm, ...]:
        """Return the forms that are zero when the bits are right."""
        return ()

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


def most_slots(columns: int) -> int:
    """Return the longest column that a table with this many columns may have."""
    return min(MAX_COLUMN_SLOTS, MAX_REPORT_SLOTS // columns)


def standard_error(p: float, q: float) -> float:
    return math.sqrt(q * (1 - q)) / (p - q)
