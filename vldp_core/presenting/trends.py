"""Figures by wave as charts of lines, for a picture or a page to draw."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from vldp_core.presenting.numbers import ticks
from vldp_core.presenting.writeup import Bounded, Row, Section

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
"""One for each line, told apart by most who are colour-blind."""
_MOST_CHARTS, _MOST_LABELS = 4, 13


class Point(NamedTuple):
    """`place` is near its wave. Lines are set apart, so that no interval hides another."""

    place: float
    figure: Bounded
    mark: int
    true: float | None


class Chart(NamedTuple):
    """`axis` labels some heights. Each of the `lines` has a point for some of the `waves`."""

    title: str
    axis: Mapping[float, str]
    waves: range
    lines: Mapping[str, Sequence[Point]]

    @property
    def labelled_waves(self) -> range:
        return self.waves[:: math.ceil(len(self.waves) / _MOST_LABELS)]


def charts_of(section: Section) -> list[Chart]:
    """Return one chart with a line for each row, or with groups, a chart for each row."""
    rows = [row for row in section.rows if any(each.wave for each in row.beside)]
    if not rows:
        return []
    if any(each.group for row in rows for each in row.beside):
        found = {row.label: _by_group(row) for row in _largest(rows, _MOST_CHARTS)}
    else:
        found = {"": {row.label: row.beside for row in _largest(rows, len(COLOURS))}}
    shown = [row for lines in found.values() for line in lines.values() for row in line]
    axis, numbers = ticks(section.scale, shown), [row.wave for row in shown]
    waves = range(min(numbers), max(numbers) + 1)

    def points(lines: Mapping[str, Sequence[Row]]) -> Iterator[tuple[str, list[Point]]]:
        for number, (name, line) in enumerate(lines.items()):
            shift, bounded = 0.05 * (number - (len(lines) - 1) / 2), section.scale.bounded
            yield name, [Point(row.wave + shift, bounded(row), row.mark, row.true) for row in line]

    return [Chart(title, axis, waves, dict(points(lines))) for title, lines in found.items()]


def on_charts(section: Section, charts: Sequence[Chart]) -> str:
    """Say how to read them, and what they leave out."""
    lines = [line for chart in charts for line in chart.lines.values()]
    words = "Each dot is one wave's estimate, and its whisker the 95% interval."
    if any(point.true is not None for line in lines for point in line):
        words += " A cross is the true figure."
    if sum(map(len, lines)) < sum(len(row.beside) for row in section.rows):
        words += " Only the largest are drawn."
    return words


def _largest(rows: Sequence[Row], most: int) -> Sequence[Row]:
    return rows if len(rows) <= most else heapq.nlargest(most, rows, key=lambda row: row.value)


def _by_group(row: Row) -> dict[str, Sequence[Row]]:
    """The largest groups have the narrowest margins."""
    lines = defaultdict(list)
    for each in row.beside:
        lines[each.group].append(each)
    kept = heapq.nsmallest(len(COLOURS), lines, key=lambda g: min(r.margin for r in lines[g]))
    return {group: line for group, line in lines.items() if group in kept}
