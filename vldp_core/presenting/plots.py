"""A write-up as a picture, with a panel for each section."""

from collections.abc import Sequence

from vldp_core.presenting import sentences, tables, trends
from vldp_core.presenting.canvas import Canvas
from vldp_core.presenting.numbers import Rounding, ticks
from vldp_core.presenting.panels import Panels
from vldp_core.presenting.writeup import Row, Section, Writeup, indents, lines_of

MOST_BARS = 32
_MOST_PANELS = 24
_WARNING = "#b34700"


def plot(writeup: Writeup, only: Section | None = None) -> Canvas:
    """Draw every section, or `only` one, on the axis that it has among the others."""
    chosen = [only] if only else writeup.sections
    sections = [(s, s.rows if s.table else s.listed(MOST_BARS)) for s in chosen[:_MOST_PANELS]]
    texts = [writeup.title, writeup.headline, *writeup.preface, *writeup.notes]
    for section, rows in sections:
        texts += [section.title, section.basis, *section.notes]
        texts += [line.label for line in lines_of(rows)]
    panels = Panels("".join(texts))
    panels.title(writeup.title, 14)
    panels.write(writeup.headline, 10)
    panels.write(writeup.warning, 10, _WARNING)
    for sentence in writeup.preface:
        panels.write(sentence)
    if len(sections) < len(chosen):
        panels.write(f"The first {len(sections)} of {len(chosen)} questions.", 10, _WARNING)
    for section, rows in sections:
        panels.block()
        panels.gap(0.25 if section.title else 0.01)
        panels.title(section.title, 12)
        panels.write(section.basis)
        panels.write(sentences.on_margins(section), colour=_WARNING)
        if charts := trends.charts_of(section):
            for chart in charts:
                panels.title(chart.title, 10)
                panels.trend(chart)
            panels.write(trends.on_charts(section, charts))
        elif rows:
            _panel(panels, writeup, section, rows)
        for sentence in section.notes if charts else sentences.on_section(section, rows):
            panels.write(sentence)
    for sentence in writeup.notes if sections else ():
        panels.gap(0.15)
        panels.write(sentence)
    return panels.figure()


def _panel(panels: Panels, writeup: Writeup, section: Section, rows: Sequence[Row]) -> None:
    scale, lines = section.scale, lines_of(rows)
    bounded, rounding = list(map(scale.bounded, lines)), Rounding.of(scale, lines)
    figures = [_figures(line, rounding) for line in lines]
    if section.table:
        cells = [figure.replace(" ", "\n") for figure in figures]
        panels.grid(section.table, [figure.value for figure in bounded], cells)
    else:
        panels.bars(
            [line.label for line in lines],
            {"change" if scale.signed else "estimate": bounded},
            tables.extras(lines),
            axis=ticks(scale, writeup.on_axis_with(section)),
            figures=figures,
            dots=not scale.has_bars,
            indents=indents(rows),
            marked=[bool(line.mark) for line in lines],
        )


def _figures(line: Row, rounding: Rounding) -> str:
    text = f"{rounding.with_margin(line)} {tables.MARKS[line.mark]}".rstrip()
    if line.before is None or line.after is None:
        return text
    return f"{rounding.level(line.before)} → {rounding.level(line.after)}:  {text}"
