"""Variable-time linear combinations, for libraries that offer only one product at a time.

Each method here turns terms into addends, filed under the number of times that they must be
doubled. One chain of doublings then serves them all.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, Generic, TypeVar

Point = TypeVar("Point")

SCALAR_BITS = 256
COMB_TEETH = 8
COMB_SPACING = SCALAR_BITS // COMB_TEETH
# A comb costs some 500 operations to build, and saves from 30 to 250 at each use.
USES_BEFORE_COMB = 8
# From here on, buckets need fewer additions than sliding windows.
FEWEST_TERMS_FOR_BUCKETS = 128

_WINDOW = re.compile("1(?:[01]{0,2}1)?")  # An odd number below 16.


@dataclass(eq=False, slots=True)
class FixedBase(Generic[Point]):
    """A point that gets a table once it has been used enough to pay for one.

    Threads may race to build the table. They build the same one, so no lock is needed.
    """

    point: Point
    uses: int = 0
    comb: list[Point] | None = None


def bare(element: object) -> Any:
    """Return the library's own form of an element."""
    return element.point if isinstance(element, FixedBase) else element


@dataclass(frozen=True, kw_only=True)
class Combiner(Generic[Point]):
    """Sums of products, from a library's basic operations."""

    identity: Point
    add: Callable[[Point, Point], Point]
    double: Callable[[Point], Point]
    multiply: Callable[[int, Point], Point]

    def combine(self, terms: Iterable[tuple[int, Point | FixedBase[Point]]]) -> Point:
        """Return `Σ scalar·element`, for scalars in [0, 2^256)."""
        addends: defaultdict[int, list[Point]] = defaultdict(list)
        plain: list[tuple[int, Point]] = []
        for scalar, element in terms:
            if not scalar:
                continue
            if isinstance(element, FixedBase) and (comb := self._earned_comb(element)):
                self._file_comb(scalar, comb, addends)
            else:
                plain.append((scalar, bare(element)))

        if len(plain) == 1:  # With nothing to share doublings with, the library is faster.
            addends[0].append(self.multiply(*plain[0]))
        elif len(plain) < FEWEST_TERMS_FOR_BUCKETS:
            for scalar, point in plain:
                self._file_windows(scalar, point, addends)
        else:
            self._file_buckets(plain, addends)

        total = self.identity
        for doublings in range(max(addends, default=0), -1, -1):
            total = reduce(self.add, addends.get(doublings, ()), self.double(total))
        return total

    def _earned_comb(self, base: FixedBase[Point]) -> list[Point] | None:
        base.uses += 1
        if base.comb is None and base.uses > USES_BEFORE_COMB:
            base.comb = self._build_comb(base.point)
        return base.comb

    def _build_comb(self, point: Point) -> list[Point]:
        """Return the sum of every subset of the teeth `2^(spacing·i)·point`."""
        comb = [self.identity]
        for index in range(COMB_TEETH):
            tooth = self.multiply(1 << COMB_SPACING * index, point)
            comb += [self.add(entry, tooth) for entry in comb]
        return comb

    def _file_comb(self, scalar: int, comb: list[Point], addends: dict[int, list[Point]]) -> None:
        """Lim and Lee's method: one addend covers a bit under each tooth."""
        bits = f"{scalar:0{SCALAR_BITS}b}"
        for offset in range(COMB_SPACING):
            if subset := int(bits[offset::COMB_SPACING], 2):
                addends[COMB_SPACING - 1 - offset].append(comb[subset])

    def _file_windows(self, scalar: int, point: Point, addends: dict[int, list[Point]]) -> None:
        """Straus's method, with sliding windows over the point's odd multiples."""
        bits = f"{scalar:b}"
        twice = self.double(point)
        odd_multiples = [point]
        for window in _WINDOW.finditer(bits):
            index = int(window[0], 2) // 2
            while len(odd_multiples) <= index:
                odd_multiples.append(self.add(odd_multiples[-1], twice))
            addends[len(bits) - window.end()].append(odd_multiples[index])

    def _file_buckets(
        self, terms: list[tuple[int, Point]], addends: dict[int, list[Point]]
    ) -> None:
        """Pippenger's method: in each window, points with the same digit are summed first."""
        width = min(range(4, 16), key=lambda width: (len(terms) + 2**width) / width)
        for shift in range(0, SCALAR_BITS, width):
            buckets: list[list[Point]] = [[] for _ in range(1 << width)]
            for scalar, point in terms:
                buckets[(scalar >> shift) % len(buckets)].append(point)
            running = self.identity
            for bucket in reversed(buckets[1:]):  # Bucket d ends up in d of the running sums.
                running = reduce(self.add, bucket, running)
                addends[shift].append(running)
