"""A write-up as a picture, with a panel for each section."""

from collections.abc import Sequence

from vldp_core.presenting import sentences, tables
from vldp_core.presenting.canvas import Canvas
from vldp_core.presenting.numbers import Rounding, ticks
from vldp_core.presenting.panels import Panels
from vldp_core.presenting.writeup import Row, Section, Writeup

MOST_BARS = 32
_MOST_PANELS = 24
_WARNING = "#b34700"


def plot(writeup: Writeup) -> Canvas:
    sections = [(s, _shown(s)) for s in writeup.sections[:_MOST_PANELS]]
    texts = [writeup.title, *(s.title + s.basis + "".join(s.notes) for s, _ in sections)]
    panels = Panels("".join(texts + [row.label for _, rows in sections for row in rows]))
    panels.title(writeup.title, 14)
    panels.write(sentences.headline(writeup), 10)
    panels.write(sentences.absence(writeup), 10, _WARNING)
    for section, rows in sections:
        if section.title:
            panels.gap(0.25)
            panels.title(section.title, 12)
        panels.write(section.basis)
        panels.write(sentences.swamping(section), colour=_WARNING)
        if rows:
            _panel(panels, section, rows)
        for sentence in sentences.on_section(section, rows):
            panels.write(sentence)
    if len(sections) < len(writeup.sections):
        panels.write(
            f"The first {len(sections)} of {len(writeup.sections)} questions.", 10, _WARNING
        )
    for sentence in writeup.notes if sections else ():
        panels.gap(0.15)
        panels.write(sentence)
    return panels.figure()


def _shown(section: Section) -> Sequence[Row]:
    return section.rows if section.grid and section.grid.fits else section.largest(MOST_BARS)


def _panel(panels: Panels, section: Section, rows: Sequence[Row]) -> None:
    scale = section.scale
    bounded = [scale.bounded(row) for row in rows]
    figures = list(map(Rounding.of(scale, rows).with_margin, rows))
    if section.grid and section.grid.fits:
        cells = [figure.replace(" ", "\n") for figure in figures]
        panels.grid(section.grid, [figure.value for figure in bounded], cells)
    else:
        panels.bars(
            [row.label for row in rows],
            {"estimate": bounded},
            tables.extras(rows),
            axis=ticks(scale, rows),
            figures=figures,
            dots=not scale.percent,
        )
