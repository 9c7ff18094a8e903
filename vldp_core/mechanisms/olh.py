"""Optimised local hashing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Self

from vldp_core.mechanisms.krr import RandomisedResponse, algorithm_1, best_odds, short_columns
from vldp_core.mechanisms.statement import (
    LinearForm,
    Statement,
    binary_digits,
    range_bits,
    range_weights,
)
from vldp_core.mechanisms.table import Candidate, Key, Requirements, standard_error

if TYPE_CHECKING:
    from vldp_core.mechanisms.table import Integers

_BLOCK_CELLS = 2**20
_BYTE_MAX = 255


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

    def support(self, keys: "Integers", draws: "Integers") -> "Integers":
        """Count, for every category, the outputs whose key hashes it to the reported bucket.

        The hash is a sum over bits, so it matches where the low bits' part equals the bucket less
        the high bits' part. That takes two tables of √d entries, and one comparison per category.
        """
        import numpy as np

        support, digits = np.zeros(self.categories, np.int64), self.key_length - 1
        split, step = (digits + 1) // 2, max(1, _BLOCK_CELLS >> digits)
        for first in range(0, len(keys), _BYTE_MAX):
            key, draw = keys[first : first + _BYTE_MAX], draws[first : first + _BYTE_MAX]
            low = _subset_sums(key[:, -1:], key[:, :split], self.buckets)
            high = _subset_sums(draw, -key[:, split:-1], self.buckets)
            hits = np.zeros((high.shape[1], low.shape[1]), np.uint8)
            for row in range(0, len(key), step):
                match = high[row : row + step, :, None] == low[row : row + step, None, :]
                cells = match.view(np.uint8)
                hits += cells[0] if step == 1 else cells.sum(axis=0, dtype=np.uint8)
            support += hits.ravel()[: self.categories]
        return support

    @cached_property
    def statement(self) -> Statement:
        digits = self.key_length - 1
        bucket = LinearForm(range_weights(self.buckets), start=digits)
        return Statement(digits, helper_bits=len(self._helper_weights), values=(bucket,))

    def input_bits(self, value: int) -> list[int]:
        return binary_digits(value, self.key_length - 1)

    @property
    def input_form(self) -> LinearForm:
        return LinearForm(tuple(1 << place for place in range(self.key_length - 1)))

    def helper_bits(self, value: int, key: Key) -> list[int]:
        (bucket,) = self.column_values(value, key)
        return range_bits(bucket, self.buckets) + self.clear_helper_bits(value, key)

    @cached_property
    def _quotient_weights(self) -> tuple[int, ...]:
        """The coefficients of `−g·quotient`."""
        return tuple(-self.buckets * weight for weight in range_weights(self.key_length))

    @cached_property
    def _helper_weights(self) -> tuple[int, ...]:
        """The coefficients of `−bucket − g·quotient`."""
        return (*(-weight for weight in range_weights(self.buckets)), *self._quotient_weights)

    def constraints(self, key: Key) -> tuple[LinearForm, ...]:
        """The unreduced hash equals `bucket + g·quotient`."""
        return (LinearForm(key[:-1] + self._helper_weights, constant=key[-1]),)

    @property
    def clear_helpers(self) -> int:
        return len(self._quotient_weights)

    def clear_helper_bits(self, value: int, key: Key) -> list[int]:
        return range_bits(self._unreduced_hash(value, key) // self.buckets, self.key_length)

    def clear_values(self, key: Key) -> tuple[LinearForm, ...]:
        """The unreduced hash less `g·quotient`, which only the right quotient puts in `[0, g)`."""
        return (LinearForm(key[:-1] + self._quotient_weights, constant=key[-1]),)

    @classmethod
    def textbook(cls, categories: int, odds: float, buckets: int | None) -> tuple[float, float]:
        buckets = buckets or _best_buckets(odds)
        return odds / (odds + buckets - 1), 1 / buckets

    @classmethod
    def by_slots(cls, search: Requirements) -> Iterator[Candidate]:
        sizes = [search.buckets] if search.buckets else _promising_sizes(search)
        for size, high, low in short_columns(search, sizes, _error):
            build = partial(cls, search.categories, high, low, size)
            yield Candidate(high + (size - 1) * low, _error(size, high, low), build)

    @classmethod
    def by_runs(cls, search: Requirements, longest: int) -> Iterator[Candidate]:
        size = search.buckets or _best_buckets(min(float(search.odds), longest + 1))
        for nearby in [size] if search.buckets else range(max(2, size - 1), size + 1):
            high, low = best_odds(search, nearby, longest)
            if high > low:
                build = partial(cls, search.categories, high, low, nearby)
                yield Candidate(longest, _error(nearby, high, low), build)

    @classmethod
    def of_width(cls, categories: int, odds: Fraction, width: int, buckets: int | None) -> Self:
        size = buckets or _best_buckets(float(odds))
        return cls(categories, *algorithm_1(size, odds, width), size)


def _error(buckets: int, high: float, low: int) -> float:
    return standard_error(high / (high + (buckets - 1) * low), 1 / buckets)


def _best_buckets(odds: float) -> int:
    """Return the whole number of buckets that is most accurate at this ratio."""
    below = math.floor(odds) + 1
    return min(below, below + 1, key=lambda buckets: _error(buckets, odds, 1))


def _promising_sizes(search: Requirements) -> Iterator[int]:
    """Yield the numbers of buckets that might meet the goal, or beat a table sure to fit."""
    odds, room = float(search.odds), search.room
    sure = min(math.floor(odds), room * 2 // 3)
    bar = (
        max(search.goal, _error(min(sure + 1, room + 1 - sure), sure, 1)) if sure > 1 else math.inf
    )
    within = False
    for size in range(2, room):
        if _error(size, min(odds, room + 1 - size), 1) <= bar * (1 + 1e-9):
            within = True
            yield size
        elif within:
            return


def _subset_sums(start: "Integers", terms: "Integers", modulus: int) -> "Integers":
    """For each row, list `start` plus every subset of `terms`, indexed by the subset's bits."""
    import numpy as np

    sums = start
    for place in range(terms.shape[1]):
        sums = np.concatenate([sums, sums + terms[:, place, None]], axis=1)
    return (sums % modulus).astype(np.min_scalar_type(modulus))
