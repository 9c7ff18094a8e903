"""A write-up as a picture, with a panel for each section."""

from vldp_core.presenting import trends
from vldp_core.presenting.canvas import Canvas
from vldp_core.presenting.excerpts import MARKS, Excerpt
from vldp_core.presenting.numbers import Rounding, ticks
from vldp_core.presenting.panels import Panels
from vldp_core.presenting.writeup import Row, Section, Writeup

MOST_BARS = 32
_MOST_PANELS = 24
_WARNING = "#b34700"


def plot(writeup: Writeup, only: Section | None = None) -> Canvas:
    """Draw every section, or `only` one, on the axis that it has among the others."""
    chosen = [only] if only else writeup.sections
    excerpts = [Excerpt(section, MOST_BARS) for section in chosen[:_MOST_PANELS]]
    texts = [writeup.title, writeup.headline, *writeup.preface, *writeup.notes]
    for excerpt in excerpts:
        texts += [excerpt.section.title, excerpt.section.basis, *excerpt.notes, *excerpt.labels]
        texts += [name for chart in excerpt.charts for name in (chart.title, *chart.lines)]
    panels = Panels("".join(texts))
    panels.title(writeup.title, 14)
    panels.write(writeup.headline, 10)
    panels.write(writeup.warning, 10, _WARNING)
    for sentence in writeup.preface:
        panels.write(sentence)
    if len(excerpts) < len(chosen):
        panels.write(f"The first {len(excerpts)} of {len(chosen)} questions.", 10, _WARNING)
    for excerpt in excerpts:
        _section(panels, writeup, excerpt)
    for sentence in writeup.notes if excerpts else ():
        panels.gap(0.15)
        panels.write(sentence)
    return panels.figure()


def _section(panels: Panels, writeup: Writeup, excerpt: Excerpt) -> None:
    section, scale, notes = excerpt.section, excerpt.scale, excerpt.notes
    panels.block()
    panels.gap(0.25 if section.title else 0.01)
    panels.title(section.title, 12)
    panels.write(section.basis)
    panels.write(excerpt.warning, colour=_WARNING)
    figures = [_figures(line, excerpt.rounding) for line in excerpt.lines]
    if charts := excerpt.charts:
        for chart in charts:
            panels.title(chart.title, 10)
            panels.trend(chart)
        notes = [trends.on_charts(section, charts), *section.notes]
    elif excerpt.cross:
        cells = [figure.replace(" ", "\n") for figure in figures]
        panels.grid(excerpt.cross, [figure.value for figure in excerpt.figures], cells)
    elif excerpt.rows:
        panels.bars(
            excerpt.labels,
            {"change" if scale.signed else "estimate": excerpt.figures},
            excerpt.extras,
            axis=ticks(scale, writeup.on_axis_with(section)),
            figures=figures,
            dots=not scale.has_bars,
            indents=excerpt.indents,
            marked=[bool(line.mark) for line in excerpt.lines],
        )
    for sentence in notes:
        panels.write(sentence)


def _figures(line: Row, rounding: Rounding) -> str:
    text = f"{rounding.with_margin(line)} {MARKS[line.mark]}".rstrip()
    if line.before is None or line.after is None:
        return text
    return f"{rounding.level(line.before)} → {rounding.level(line.after)}:  {text}"
