"""The part of a section that a form has room for: its rows, their figures and their notes."""

import heapq
from collections.abc import Sequence
from functools import cached_property

from vldp_core.presenting import sentences, trends
from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import CrossTable, Row, Section, lines_of

MARKS = {1: "▲ higher", -1: "▼ lower", 0: ""}
_LONG_LIST = 32
"""More rows than this are sorted by size. Hours of the day and days of the month are not."""
_LINES_A_ROW = 4
_CROSS_ROWS, _CROSS_COLUMNS = 20, 8

Columns = dict[str, list[float | None]]
TextTable = list[list[str]]
"""Headings, and then lines. The first column is users' text, as a cross-table's headings are."""


class Excerpt:
    """A whole `cross`-table, or else a list of at most `most` rows.

    Each row has a line, and then an indented line for each figure beside it.
    """

    def __init__(self, section: Section, most: int, *, as_list: bool = False) -> None:
        self.section, self.scale = section, section.scale
        self.cross = None if as_list else _cross_table(section)
        self.rows = section.rows if self.cross else _largest(section, most)
        self.lines = lines_of(self.rows)
        self.labels = [line.label for line in self.lines]
        self.indents = [number > 0 for row in self.rows for number in range(1 + len(row.beside))]

        self.figures = list(map(self.scale.bounded, self.lines))
        self.ends = self._columns("before", "after")
        self.extras = self._columns("consistent", "true")
        marks = [MARKS[line.mark] for line in self.lines]
        self.marks = {"clearly": marks} if any(marks) else {}

        self.warning = sentences.on_margins(section)
        self.notes = sentences.on_section(section, self.rows)

    @cached_property
    def rounding(self) -> Rounding:
        return Rounding.of(self.scale, self.lines)

    @cached_property
    def charts(self) -> list[trends.Chart]:
        return trends.charts_of(self.section)

    def listed(self) -> TextTable:
        rounding, figures = self.rounding, self.figures
        columns = {
            **self._written(self.ends),
            self.scale.measure: [rounding.value(figure.value) for figure in figures],
            "margin": list(map(rounding.margin, figures)),
            "95% interval": list(map(rounding.interval, figures)),
        }
        if people := self.section.people:
            columns["count"] = [f"{figure.value * people:,.0f}" for figure in figures]
        columns |= self._written(self.extras) | self.marks
        lines = zip(self.labels, *columns.values(), strict=True)
        return [[self.section.noun, *columns], *map(list, lines)]

    def crossed(self, cross: CrossTable) -> dict[str, TextTable]:
        """Return a cross-table of the estimates, and one for each of the `extras`, by caption."""
        layers = {"": list(map(self.rounding.with_margin, self.rows))}
        layers |= {f"{name} shares": cells for name, cells in self._written(self.extras).items()}
        headings = [cross.corner, *cross.across]
        return {caption: [headings, *cross.filled(cells)] for caption, cells in layers.items()}

    def _columns(self, *names: str) -> Columns:
        """Return those of the named figures that any line has."""
        columns = {name: [getattr(line, name) for line in self.lines] for name in names}
        return {name: cells for name, cells in columns.items() if set(cells) != {None}}

    def _written(self, columns: Columns) -> dict[str, list[str]]:
        return {
            name: ["" if cell is None else self.rounding.level(cell) for cell in cells]
            for name, cells in columns.items()
        }


def _cross_table(section: Section) -> CrossTable | None:
    """A large one, or one with segments, reads better as a list."""
    cross = section.cross
    if not cross or not section.rows or any(row.beside for row in section.rows):
        return None
    return cross if len(cross.down) <= _CROSS_ROWS and len(cross.across) <= _CROSS_COLUMNS else None


def _largest(section: Section, most: int) -> Sequence[Row]:
    """Return the rows in their order, or the largest of a long list, by size."""
    lines = 1 + max((len(row.beside) for row in section.rows), default=0)
    most = min(most, max(1, _LINES_A_ROW * most // lines))
    if section.size <= (most if section.ordered else min(most, _LONG_LIST)):
        return section.rows
    size = abs if section.scale.signed else float
    return heapq.nlargest(most, section.rows, key=lambda row: size(row.value))
