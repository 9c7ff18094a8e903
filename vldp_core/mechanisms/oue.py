"""Optimised unary encoding."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from vldp_core.errors import InputError
from vldp_core.mechanisms.statement import LinearForm, Statement
from vldp_core.mechanisms.table import Key, Output, Table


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

    @property
    def columns(self) -> int:
        return self.categories

    @property
    def outcomes(self) -> int:
        return 2

    @cached_property
    def base(self) -> tuple[int, ...]:
        return tuple(int(slot < self.cold) for slot in range(self.width))

    @cached_property
    def slope(self) -> tuple[int, ...]:
        return tuple(int(self.cold <= slot < self.hot) for slot in range(self.width))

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

    @cached_property
    def statement(self) -> Statement:
        values = tuple(LinearForm((1,), start=column) for column in range(self.categories))
        return Statement(input_bits=self.categories, helper_bits=0, values=values)

    def input_bits(self, value: int) -> list[int]:
        return [int(category == value) for category in range(self.categories)]

    def constraints(self, key: Key) -> tuple[LinearForm, ...]:
        """Exactly one bit is set."""
        return (LinearForm((1,) * self.categories, constant=-1),)
