"""A part is some items with a budget, of which each respondent sends a few."""

import hashlib
import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from vldp_core.limits import check_count
from vldp_core.mechanisms.epsilon import MIN_EPSILON, check_epsilon
from vldp_core.protocols.hashing import SPARE_BYTES, split_integers

MAX_PARTS = 32
MAX_ITEMS = 1024
MAX_WEIGHT = 2**16


@dataclass(frozen=True)
class Part:
    """The items from number `first` on, with their `weights`. These differ only if `ask` is 1."""

    epsilon: float
    ask: int
    first: int
    weights: tuple[int, ...]

    def __post_init__(self) -> None:
        check_count("ask", self.ask, 1, most_asked(check_epsilon(self.epsilon), len(self.weights)))
        for weight in self.weights:
            check_count("an item's weight", weight, 1, MAX_WEIGHT if self.ask == 1 else 1)

    @property
    def numbers(self) -> range:
        return range(self.first, self.first + len(self.weights))

    @property
    def chances(self) -> list[float]:
        """How likely a respondent is to be asked each item."""
        total = sum(self.weights)
        return [self.ask * weight / total for weight in self.weights]

    def ratio(self, ratios: Iterable[Fraction]) -> Fraction:
        """Return the most that the items with these ratios can come to for one respondent."""
        return math.prod(sorted(ratios)[-self.ask :], start=Fraction(1))

    def asked(self, seed: bytes) -> Sequence[int]:
        """Return the numbers of the items that `seed` picks, ascending."""
        if self.ask > 1:
            return [self.first + number for number in sample(seed, self.ask, len(self.weights))]
        sums = list(accumulate(self.weights))
        return [self.first + bisect_right(sums, _draws(seed, 1)[0] % sums[-1])]


def sample(seed: bytes, count: int, among: int) -> list[int]:
    """Return `count` numbers below `among`, ascending, by Floyd's sampling."""
    chosen: set[int] = set()
    for last, draw in enumerate(_draws(seed, count), among - count):
        number = draw % (last + 1)
        chosen.add(last if number in chosen else number)
    return sorted(chosen)


def _draws(seed: bytes, count: int) -> Sequence[int]:
    return split_integers(hashlib.shake_256(seed).digest(SPARE_BYTES * count), SPARE_BYTES)


def most_asked(epsilon: float, items: int) -> int:
    """Return the greatest `ask` that leaves each item the least ε that a survey may have."""
    return max(ask for ask in range(1, items + 1) if epsilon / ask >= MIN_EPSILON)


def overlap(ask: int, items: int) -> float:
    """Return how often two items are asked together, where 1 is as often as if drawn apart."""
    return items * (ask - 1) / (ask * (items - 1)) if items > 1 else 0.0
