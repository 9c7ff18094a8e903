"""k-ary randomised response."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from vldp_core.errors import InputError
from vldp_core.mechanisms.statement import LinearForm, Statement, range_bits, range_weights
from vldp_core.mechanisms.table import Key, Table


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

    @cached_property
    def base(self) -> tuple[int, ...]:
        even_share = (outcome for outcome in range(self.outcomes) for _ in range(self.low))
        return (*even_share, *[0] * (self.high - self.low))

    @cached_property
    def slope(self) -> tuple[int, ...]:
        return (0,) * (self.outcomes * self.low) + (1,) * (self.high - self.low)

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

    @cached_property
    def statement(self) -> Statement:
        weights = range_weights(self.categories)
        return Statement(input_bits=len(weights), helper_bits=0, values=(LinearForm(weights),))

    def input_bits(self, value: int) -> list[int]:
        return range_bits(value, self.categories)
