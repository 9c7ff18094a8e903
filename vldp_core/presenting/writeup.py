"""What there is to show, whatever the form."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

MOST_ROWS = 1024
"""The most rows of a section that any form shows."""


class Row(NamedTuple):
    """An unbiased share or mean, and the half-width of its 95% interval.

    `beside` holds the same figure for each segment, to be shown on the same axis. `mark` is 1 or
    −1 for a figure that is clearly higher or lower than what it was compared with. A change has
    the figures `before` and `after` it. One of a trend has its `wave`, from 1, and any `group`.
    """

    label: str
    value: float
    margin: float
    consistent: float | None = None
    true: float | None = None
    beside: Sequence["Row"] = ()
    mark: int = 0
    before: float | None = None
    after: float | None = None
    wave: int = 0
    group: str = ""


def lines_of(rows: Iterable[Row]) -> list[Row]:
    """Return each row, followed by those beside it."""
    return [line for row in rows for line in (row, *row.beside)]


class Scale(NamedTuple):
    """The values that are possible."""

    low: float = 0
    high: float = 1
    percent: bool = True
    signed: bool = False

    @property
    def length(self) -> float:
        """The length of the scale that the answers are on."""
        return self.high if self.signed else self.high - self.low

    @property
    def has_bars(self) -> bool:
        """A share is drawn as a bar from zero. A mean or a change is a dot."""
        return self.percent and not self.signed

    @property
    def measure(self) -> str:
        """What a figure on it is called."""
        return "change" if self.signed else "share" if self.percent else "estimate"

    def changes(self) -> "Scale":
        """Return the scale of a difference between two figures on this one."""
        return Scale(-self.length, self.length, self.percent, signed=True)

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

    def filled(self, cells: Sequence[object]) -> list[list[Any]]:
        """Return each line's label, followed by its part of `cells`."""
        width = len(self.across)
        return [[label, *cells[n * width : (n + 1) * width]] for n, label in enumerate(self.down)]


@dataclass(frozen=True)
class Section:
    """One question's result. Without `rows`, its `notes` say why there is none.

    `exclusive` shares add up to 1. `people` turns them into counts. `omitted` counts the rows
    left out as too small to be among the `MOST_ROWS`. `noun` says what a row is. `ordered` rows
    keep their order however many they are. Rows that are questions have `row_names`.
    """

    rows: Sequence[Row]
    name: str = ""
    title: str = ""
    basis: str = ""
    scale: Scale = SHARES
    exclusive: bool = True
    people: int | None = None
    cross: CrossTable | None = None
    notes: Sequence[str] = ()
    omitted: int = 0
    noun: str = "answer"
    ordered: bool = False
    row_names: Sequence[str] = ()

    @property
    def size(self) -> int:
        return len(self.rows) + self.omitted


@dataclass(frozen=True)
class Writeup:
    """Results to show. `records` gives the unrounded figures, under the keys `columns`.

    The organiser's `intro`, the `preface` and any `warning` come before the sections. After them
    come the `notes`, and then the `small_print`, which a plot leaves out.
    """

    title: str
    headline: str
    sections: Sequence[Section]
    glossary: Mapping[str, str]
    columns: Sequence[str]
    records: Callable[[], Iterable[Mapping[str, object]]]
    intro: str = ""
    preface: Sequence[str] = ()
    warning: str | None = None
    notes: Sequence[str] = ()
    small_print: Sequence[str] = ()

    def on_axis_with(self, section: Section) -> list[Row]:
        """Return all that a section's axis must hold: questions with the same choices share one."""
        return self._lines_by_axis[_axis_key(section)]

    @cached_property
    def _lines_by_axis(self) -> dict[object, list[Row]]:
        lines: dict[object, list[Row]] = {}
        for section in self.sections:
            lines.setdefault(_axis_key(section), []).extend(lines_of(section.rows))
        return lines


def _axis_key(section: Section) -> object:
    if section.scale.signed:
        return section.scale if math.isfinite(section.scale.high) else section.name
    return section.scale, frozenset(row.label for row in section.rows)
