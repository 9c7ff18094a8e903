"""Laying out a figure: text, bars and cross-tables, in columns."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from vldp_core.presenting.canvas import LINE, WIDTH, Canvas, Lettering, height
from vldp_core.presenting.labels import shortened
from vldp_core.presenting.trends import COLOURS, Chart
from vldp_core.presenting.writeup import Bounded, CrossTable

_EDGE, _BAR, _LABEL_ROOM, _TURNED_ROOM = 0.2, 0.2, 2.6, 1.8
_LABEL_LENGTH, _HEADING_LENGTH, _TITLE_LENGTH = 96, 40, 240
_COLOURS = ("#56a8dc", "#e69f00")
_BESIDE_COLOUR, _MARKED_COLOUR = "#b5d9f0", "#b580d1"
_TREND, _KEY_ROOM = 2.2, 1.7
_TALLEST = 1.1
"""The height over the width that a figure of several columns aims for."""
_LEGEND: dict[str, Any] = {
    "bbox_to_anchor": (1, 1),
    "fontsize": 8,
    "facecolor": "#f0f0f0",
    "edgecolor": "none",
}
_MARKS = {"consistent": ("D", "#00684a"), "true": ("o", "#d55e00")}
_MARK_STYLE: dict[str, Any] = {"mec": "white", "mew": 0.6, "zorder": 4, "clip_on": False}


class _Strip(NamedTuple):
    """A band across the figure, and how to draw it once its box is known."""

    height: float
    draw: Callable[[Axes], None] | None = None
    left: float = _EDGE
    right: float = _EDGE
    has_axis: bool = False


class Panels:
    """Stacks text and panels, each in a band of its own, so that nothing can overlap."""

    def __init__(self, text: str) -> None:
        self._lettering, self._strips = Lettering(text), [_Strip(_EDGE)]
        self._blocks = [self._strips]

    def block(self) -> None:
        """Begin a block, which stays in one column. What came before the first is above all."""
        self._strips = []
        self._blocks.append(self._strips)

    def gap(self, inches: float) -> None:
        self._strips.append(_Strip(inches))

    def write(self, text: str | None, size: float = 9, colour: str = "#555555") -> None:
        if not text:
            return
        lines = self._lettering.fit(text, WIDTH - 2.5 * _EDGE, size)

        def draw(axes: Axes) -> None:
            axes.set_axis_off()
            axes.text(0, 1, lines, va="top", color=colour, **self._lettering.style(size))

        self._strips.append(_Strip(height(lines, size) + 0.04, draw))

    def title(self, text: str, size: float) -> None:
        self.write(shortened([text], _TITLE_LENGTH)[0], size, "black")

    def bars(
        self,
        labels: Sequence[str],
        series: Mapping[str, Sequence[Bounded]],
        marks: Mapping[str, Sequence[float | None]],
        *,
        axis: Mapping[float, str] | None = None,
        figures: Sequence[str] = (),
        dots: bool = False,
        indents: Sequence[bool] = (),
        marked: Sequence[bool] = (),
    ) -> None:
        """Add bars or `dots` with their intervals, under a legend, with `figures` on the right.

        A line that `indents` names belongs to the one above it, and a `marked` one stands out.
        """
        names, left = self._labels(labels)
        beside = np.array(indents or [False] * len(names))
        pitches = np.array([max(_BAR * len(series), height(name)) + 0.05 for name in names])
        above = np.where(beside, 0, 0.16 if beside.any() else 0.07)
        places = np.cumsum(pitches + above) - pitches / 2 - 0.035
        length = (pitches + above).sum()

        def key(name: str, colour: str) -> Line2D:
            return Line2D([], [], ls="", marker="o" if dots else "s", color=colour, label=name)

        def draw(axes: Axes) -> None:
            keys: list[Any] = []
            for number, (name, bars) in enumerate(series.items()):
                values, _, lows, highs = np.array(bars).T
                at = places + (number - (len(series) - 1) / 2) * _BAR
                colours = np.where(beside, _BESIDE_COLOUR, _COLOURS[number])
                colours = np.where(marked or False, _MARKED_COLOUR, colours)
                if dots:
                    axes.scatter(values, at, 100, colours, clip_on=False, zorder=2)
                else:
                    axes.barh(at, values, _BAR, color=colours)
                keys.append(key(name, _COLOURS[number]))
                reach = (values - lows, highs - values)
                interval = axes.errorbar(
                    values, at, xerr=reach, fmt="none", color="black", lw=1, capsize=3, zorder=3
                )
            interval.set_label("95% interval")
            keys.append(interval)
            for name, points in marks.items():
                shape, colour = _MARKS[name]
                at = np.array(points, float)
                keys += axes.plot(at, places, shape, color=colour, label=name, **_MARK_STYLE)
            self._frame(axes, names, places, (0, length))
            for label, indented in zip(axes.get_yticklabels(), beside, strict=True):
                label.set(**({"color": "#555555", "size": 9} if indented else {}))
            if axis:
                axes.set_xticks(list(axis), list(axis.values()))
                axes.set_xlim(min(axis), max(axis))
                if min(axis) == -max(axis):
                    axes.axvline(0, color="#888888", lw=1, zorder=1)
            axes.grid(axis="x", color="#dddddd")
            for place, text in zip(places, figures, strict=False):
                where = (1, place), (10, 0), axes.get_yaxis_transform(), "offset points"
                axes.annotate(text, *where, va="center", size=9)
            axes.legend(handles=keys, ncols=len(keys), loc="lower right", **_LEGEND)
            if any(marked):  # It goes over the figures, since the legend may have no room left.
                keys, over = [key("clear difference", _MARKED_COLOUR)], axes.transAxes
                axes.figure.legend(handles=keys, loc="lower left", bbox_transform=over, **_LEGEND)

        right = max([2 * _EDGE, *(0.35 + 0.085 * len(text) for text in figures)])
        self.gap(0.36)
        self._strips.append(_Strip(length, draw, left, right, has_axis=True))
        self.gap(0.35)

    def trend(self, chart: Chart) -> None:
        """Add lines over the waves, with their intervals, and their names on the right."""
        labels = shortened(list(chart.lines), _HEADING_LENGTH)
        names = [self._lettering.fit(label, _KEY_ROOM, 9) for label in labels]

        def draw(axes: Axes) -> None:
            keys = []
            for number, points in enumerate(chart.lines.values()):
                at, colour = [point.place for point in points], COLOURS[number]
                values, _, lows, highs = np.array([point.figure for point in points]).T
                axes.vlines(at, lows, highs, colour, lw=1.2)
                keys += axes.plot(at, values, color=colour, lw=1.2)
                for place, figure, mark, _ in points:
                    shape, size = "o^v"[mark], 7 if mark else 4.5
                    axes.plot(place, figure.value, shape, color=colour, ms=size, clip_on=False)
                true = np.array([point.true for point in points], float)
                axes.plot(at, true, "x", color="black", ms=4, mew=0.8, clip_on=False)
            self._frame(
                axes, [*chart.axis.values()], [*chart.axis], (max(chart.axis), min(chart.axis))
            )
            axes.set_xticks(chart.labelled_waves)
            axes.set_xlim(chart.waves[0] - 0.5, chart.waves[-1] + 0.5)
            axes.set_xlabel("wave", size=9)
            axes.grid(axis="y", color="#dddddd")
            legend = axes.legend(
                keys, names, loc="upper left", bbox_to_anchor=(1, 1), frameon=False
            )
            for text in legend.get_texts():
                text.set(**self._lettering.style(9))

        self.gap(0.15)
        left = self._labels(list(chart.axis.values()))[1]
        self._strips.append(_Strip(_TREND, draw, left, _KEY_ROOM + 0.8))
        self.gap(0.55)

    def grid(self, grid: CrossTable, shares: Sequence[float], cells: Sequence[str]) -> None:
        """Add a cross-table, shaded by `shares`."""
        names, left = self._labels(grid.down)
        room = (WIDTH - left - _EDGE) / len(grid.across) - 0.08
        texts, lettering = shortened(grid.across, _HEADING_LENGTH), self._lettering
        turned = any(lettering.width(word, 9) > room for text in texts for word in text.split())
        headings = [lettering.fit(text, _TURNED_ROOM if turned else room, 9) for text in texts]
        headroom = max(lettering.width(h, 9) if turned else height(h, 9) for h in headings)

        def draw(axes: Axes) -> None:
            blues = LinearSegmentedColormap.from_list("", ["#f7fbfe", _COLOURS[0]])
            table = np.reshape(shares, (len(names), -1))
            edges = (np.arange(size + 1) - 0.5 for size in table.shape[::-1])
            axes.pcolormesh(*edges, table, cmap=blues, vmin=0, vmax=max(shares) or 1, ec="white")
            for number, cell in enumerate(cells):
                line, column = divmod(number, len(headings))
                axes.text(column, line, cell, ha="center", va="center", size=9)
            self._frame(axes, names, range(len(names)), (-0.5, len(names) - 0.5))
            axes.xaxis.tick_top()
            axes.set_xticks(
                range(len(headings)), headings, rotation=90 * turned, **lettering.style(9)
            )

        self.gap(headroom + 0.15)
        pitch = max(map(height, [*names, *cells])) + 0.1
        self._strips.append(_Strip(pitch * len(names), draw, left))
        self.gap(0.1)

    def figure(self) -> Canvas:
        head, *blocks = self._blocks
        columns = _columns(_with_equal_axes(blocks))
        width, total = WIDTH * len(columns), _height(head) + max(map(_height, columns)) + _EDGE
        canvas = Canvas(figsize=(width, total))
        canvas.set_layout_engine("none")
        for number, column in enumerate(columns):
            top = total - (_height(head) if number else 0)
            for strip in column if number else head + column:
                top -= strip.height
                if strip.draw:
                    left, room = number * WIDTH + strip.left, WIDTH - strip.left - strip.right
                    box = left / width, top / total, room / width, strip.height / total
                    strip.draw(canvas.add_axes(box))
        return canvas

    def _labels(self, labels: Sequence[str]) -> tuple[list[str], float]:
        """Return labels that fit on the left of a panel, and the room that they take."""
        names = [
            self._lettering.fit(name, _LABEL_ROOM) for name in shortened(labels, _LABEL_LENGTH)
        ]
        widest = max(map(self._lettering.width, names))
        return names, 1.03 * widest + _EDGE + LINE

    def _frame(
        self, axes: Axes, names: Sequence[str], places: ArrayLike, span: tuple[float, float]
    ) -> None:
        axes.set_yticks(places, names, **self._lettering.style())
        axes.set_ylim(span[::-1])
        axes.set_axisbelow(True)
        axes.tick_params(length=0, pad=6)
        axes.tick_params(axis="x", labelsize=9)
        axes.spines[:].set_visible(False)


def _with_equal_axes(blocks: Sequence[Sequence[_Strip]]) -> list[list[_Strip]]:
    """Give every axis the same length, so that equal bars on a shared axis look equal."""
    plots = [strip for block in blocks for strip in block if strip.has_axis]
    left, right = (max((getattr(p, side) for p in plots), default=0) for side in ("left", "right"))
    return [[s._replace(left=left, right=right) if s.has_axis else s for s in b] for b in blocks]


def _columns(blocks: Sequence[Sequence[_Strip]]) -> list[list[_Strip]]:
    """Deal blocks, in order, into columns of about one height that make a page and not a strip."""
    total = sum(map(_height, blocks))
    count = max(1, round(math.sqrt(total / (_TALLEST * WIDTH))))
    columns: list[list[_Strip]] = [[] for _ in range(count)]
    above = 0.0
    for block in blocks:
        columns[int(count * (above + _height(block) / 2) / total)] += block
        above += _height(block)
    return [column for column in columns if column] or [[]]


def _height(strips: Sequence[_Strip]) -> float:
    return sum(strip.height for strip in strips)
