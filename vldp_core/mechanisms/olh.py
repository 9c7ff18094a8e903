"""Optimised local hashing."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from vldp_core.mechanisms.krr import RandomisedResponse
from vldp_core.mechanisms.statement import (
    LinearForm,
    Statement,
    binary_digits,
    range_bits,
    range_weights,
)
from vldp_core.mechanisms.table import Key


@dataclass(frozen=True)
class OLH(RandomisedResponse):
    """Randomised response over `buckets` (g), after hashing the category to one of them.

    The hash is `(key[-1] + Σ key[b]·bit_b(value)) mod g`. It is three-wise independent for every
    `g`, so `q = 1/g` is exact, and it is linear in the bits, so a proof can cover it.
    """

    mechanism = "olh"
    max_categories = 2**20

    buckets: int

    @property
    def outcomes(self) -> int:
        return self.buckets

    @cached_property
    def key_length(self) -> int:
        return (self.categories - 1).bit_length() + 1

    @property
    def q(self) -> Fraction:
        return Fraction(1, self.buckets)

    def _unreduced_hash(self, value: int, key: Key) -> int:
        return LinearForm(key[:-1], constant=key[-1]).at(self.input_bits(value))

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        return (self._unreduced_hash(value, key) % self.buckets,)

    @cached_property
    def statement(self) -> Statement:
        digits = self.key_length - 1
        bucket = LinearForm(range_weights(self.buckets), start=digits)
        return Statement(digits, helper_bits=len(self._helper_weights), values=(bucket,))

    def input_bits(self, value: int) -> list[int]:
        return binary_digits(value, self.key_length - 1)

    def helper_bits(self, value: int, key: Key) -> list[int]:
        quotient, bucket = divmod(self._unreduced_hash(value, key), self.buckets)
        return range_bits(bucket, self.buckets) + range_bits(quotient, self.key_length)

    @cached_property
    def _helper_weights(self) -> tuple[int, ...]:
        """The coefficients of `−bucket − g·quotient`."""
        bucket = (-weight for weight in range_weights(self.buckets))
        quotient = (-self.buckets * weight for weight in range_weights(self.key_length))
        return (*bucket, *quotient)

    def constraints(self, key: Key) -> tuple[LinearForm, ...]:
        """The unreduced hash equals `bucket + g·quotient`."""
        return (LinearForm(key[:-1] + self._helper_weights, constant=key[-1]),)
