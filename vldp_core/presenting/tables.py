"""A section's figures as cells of text."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import CrossTable, Row, Section, indents, lines_of

MARKS = {1: "▲ higher", -1: "▼ lower", 0: ""}


class TextTable(NamedTuple):
    """Each line starts with a label, which is a user's text, as a cross-table's headings are."""

    headings: list[str]
    lines: list[list[str]]
    caption: str = ""
    indents: Sequence[bool] = ()


def extras(
    lines: Sequence[Row], names: Sequence[str] = ("consistent", "true")
) -> dict[str, list[float | None]]:
    """Return those of the named figures that any line has."""
    columns = {name: [getattr(line, name) for line in lines] for name in names}
    return {name: cells for name, cells in columns.items() if set(cells) != {None}}


def ends(lines: Sequence[Row]) -> dict[str, list[float | None]]:
    return extras(lines, ("before", "after"))


def marks(lines: Sequence[Row]) -> dict[str, list[str]]:
    """Return the column of clear differences, if there are any."""
    cells = [MARKS[line.mark] for line in lines]
    return {"clearly": cells} if any(cells) else {}


def measure(section: Section) -> str:
    """Name the main figure."""
    return "change" if section.scale.signed else "share" if section.scale.percent else "estimate"


def listed(section: Section, rows: Sequence[Row]) -> TextTable:
    """Give a line to each of `rows`, and to each figure beside it."""
    lines = lines_of(rows)
    rounding, figures = Rounding.of(section.scale, lines), list(map(section.scale.bounded, lines))
    columns = {
        **_levels(rounding, ends(lines)),
        measure(section): [rounding.value(figure.value) for figure in figures],
        "margin": list(map(rounding.margin, figures)),
        "95% interval": list(map(rounding.interval, figures)),
    }
    if section.people:
        columns["count"] = [f"{figure.value * section.people:,.0f}" for figure in figures]
    columns |= _levels(rounding, extras(lines)) | marks(lines)
    cells = zip([line.label for line in lines], *columns.values(), strict=True)
    return TextTable([section.noun, *columns], list(map(list, cells)), indents=indents(rows))


def crossed(section: Section, grid: CrossTable) -> list[TextTable]:
    """Return a cross-table of the estimates, and one for each of the `extras`."""
    rounding, width = Rounding.of(section.scale, section.rows), len(grid.across)
    layers = {"": list(map(rounding.with_margin, section.rows))}
    for name, cells in _levels(rounding, extras(section.rows)).items():
        layers[f"{name} shares"] = cells
    return [
        TextTable(
            [grid.corner, *grid.across],
            [[label, *cells[n * width : (n + 1) * width]] for n, label in enumerate(grid.down)],
            caption,
        )
        for caption, cells in layers.items()
    ]


def _levels(
    rounding: Rounding, columns: Mapping[str, Sequence[float | None]]
) -> dict[str, list[str]]:
    return {
        name: ["" if cell is None else rounding.level(cell) for cell in cells]
        for name, cells in columns.items()
    }
