"""A section's figures as cells of text."""

from collections.abc import Sequence
from typing import NamedTuple

from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import CrossTable, Row, Section


class TextTable(NamedTuple):
    """Each line starts with a label, which is a user's text, as a cross-table's headings are."""

    headings: list[str]
    lines: list[list[str]]
    caption: str = ""


def extras(rows: Sequence[Row]) -> dict[str, list[float]]:
    """Return the consistent and the true figures, where there are any."""
    columns = {"consistent": [r.consistent for r in rows], "true": [r.true for r in rows]}
    known = {name: [cell for cell in cells if cell is not None] for name, cells in columns.items()}
    return {name: cells for name, cells in known.items() if len(cells) == len(rows)}


def listed(section: Section, rows: Sequence[Row]) -> TextTable:
    """Give each of `rows` a line."""
    rounding = Rounding.of(section.scale, rows)
    figures = [section.scale.bounded(row) for row in rows]
    label, value = ("answer", "share") if section.scale.percent else ("", "estimate")
    columns = {
        label: [row.label for row in rows],
        value: [rounding.value(figure.value) for figure in figures],
        "margin": list(map(rounding.margin, figures)),
        "95% interval": list(map(rounding.interval, figures)),
    }
    if section.people:
        columns["count"] = [f"{figure.value * section.people:,.0f}" for figure in figures]
    columns |= {name: list(map(rounding.value, cells)) for name, cells in extras(rows).items()}
    return TextTable(list(columns), [list(line) for line in zip(*columns.values(), strict=True)])


def crossed(section: Section, grid: CrossTable) -> list[TextTable]:
    """Return a cross-table of the estimates, and one for each of the `extras`."""
    rounding, width = Rounding.of(section.scale, section.rows), len(grid.across)
    layers = {"": list(map(rounding.with_margin, section.rows))}
    for name, values in extras(section.rows).items():
        layers[f"{name} shares"] = list(map(rounding.value, values))
    return [
        TextTable(
            [grid.corner, *grid.across],
            [[label, *cells[n * width : (n + 1) * width]] for n, label in enumerate(grid.down)],
            caption,
        )
        for caption, cells in layers.items()
    ]
