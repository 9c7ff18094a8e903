"""What there is to show, whatever the form."""

import heapq
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

MOST_ROWS = 1024
"""The most rows of a section that any form shows."""
_GRID_ROWS, _GRID_COLUMNS = 20, 8


class Row(NamedTuple):
    """An unbiased share or mean, and the half-width of its 95% interval."""

    label: str
    value: float
    margin: float
    consistent: float | None = None
    true: float | None = None


class Scale(NamedTuple):
    """The values that are possible."""

    low: float = 0
    high: float = 1
    percent: bool = True

    def clip(self, value: float) -> float:
        return min(max(self.low, value), self.high)

    def bounded(self, row: Row) -> "Bounded":
        """Move an impossible estimate to the nearest end, and take the interval from there.

        That brings it no further from the truth, so the interval covers at least as often.
        """
        value, margin = self.clip(row.value), min(row.margin, self.high - self.low)
        return Bounded(value, margin, self.clip(value - margin), self.clip(value + margin))


SHARES = Scale()


class Bounded(NamedTuple):
    value: float
    margin: float
    low: float
    high: float


class CrossTable(NamedTuple):
    """The labels of a cross-table. A section's rows fill it line by line."""

    corner: str
    down: Sequence[str]
    across: Sequence[str]

    @property
    def fits(self) -> bool:
        """A larger one reads better as a list of pairs."""
        return len(self.down) <= _GRID_ROWS and len(self.across) <= _GRID_COLUMNS


@dataclass(frozen=True)
class Section:
    """One question's result. Without `rows`, its `notes` say why there is none.

    `exclusive` shares add up to 1. `people` turns them into counts. `omitted` counts the rows
    left out as too small to be among the `MOST_ROWS`.
    """

    rows: Sequence[Row]
    name: str = ""
    title: str = ""
    basis: str = ""
    scale: Scale = SHARES
    exclusive: bool = True
    people: int | None = None
    grid: CrossTable | None = None
    notes: Sequence[str] = ()
    omitted: int = 0

    @property
    def size(self) -> int:
        return len(self.rows) + self.omitted

    def largest(self, most: int) -> Sequence[Row]:
        """Return the rows in their order, or if there are too many, the largest by size."""
        if self.size <= most:
            return self.rows
        return heapq.nlargest(most, self.rows, key=lambda row: row.value)


@dataclass(frozen=True)
class Writeup:
    """A survey's results. `records` gives the unrounded figures, under the keys `columns`."""

    title: str
    respondents: int
    epsilon: float
    method: str
    verified: bool
    simulated: bool
    min_reports: int
    counts: Mapping[str, int]
    sections: Sequence[Section]
    columns: Sequence[str]
    records: Callable[[], Iterable[Mapping[str, object]]]
    intro: str = ""
    notes: Sequence[str] = ()
