"""A write-up as HTML that needs no script, font or file besides itself."""

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import resources
from itertools import pairwise

from vldp_core.presenting import trends
from vldp_core.presenting.excerpts import MARKS, Excerpt, TextTable
from vldp_core.presenting.labels import legible
from vldp_core.presenting.numbers import ticks
from vldp_core.presenting.writeup import MOST_ROWS, Row, Scale, Section, Writeup

_NOTEBOOK_ROWS = 32
_DETAILS = ("95% interval", "count", "before", "after", "true")
"""The columns that a narrow screen leaves out."""
_SHORTENED = {
    "clearly": '<span class="detail">clearly</span>',
    **{m: f'{m[0]}<span class="detail">{m[1:]}</span>' for m in MARKS.values() if m},
}
"""There, a mark is its triangle alone."""
_DOCUMENT = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; print-color-adjust: exact; }}
body {{ font-family: system-ui, sans-serif; max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }}
{style}</style>
</head>
<body>
<main class="vldp">
{body}
</main>
</body>
</html>
"""


def report(writeup: Writeup) -> str:
    """Return a document to send to somebody who has not met local differential privacy."""
    body = [*_body(writeup, MOST_ROWS), "<h2>How to read this</h2>", _glossary(writeup)]
    return _DOCUMENT.format(title=_text(writeup.title), style=_style(), body="\n".join(body))


def fragment(writeup: Writeup) -> str:
    """Return what a notebook shows. The classes keep MathJax from reading `$` in a label."""
    body = "\n".join(_body(writeup, _NOTEBOOK_ROWS))
    return (
        f'<div class="vldp tex2jax_ignore mathjax_ignore"><style>{_style()}</style>\n{body}\n'
        f"<details><summary>How to read this</summary>{_glossary(writeup)}</details></div>"
    )


def _body(writeup: Writeup, most: int) -> Iterator[str]:
    yield f"<h1>{_own(writeup.title)}</h1>"
    yield from _paragraphs([writeup.headline], "quiet")
    yield from (f'<p dir="auto">{_text(part)}</p>' for part in writeup.intro.split("\n\n") if part)
    yield from _paragraphs([writeup.warning], "warning")
    yield from _paragraphs(writeup.preface)
    for section in writeup.sections:
        yield from ("<section>", *_section(writeup, section, most), "</section>")
    if writeup.notes or writeup.small_print:
        yield "<h2>Notes</h2>"
    yield from _paragraphs(writeup.notes)
    yield from _paragraphs(writeup.small_print, "quiet")


def _section(writeup: Writeup, section: Section, most: int) -> Iterator[str]:
    if section.title:
        yield f"<h2>{_own(section.title)}</h2>"
    yield from _paragraphs([section.basis], "quiet")
    excerpt = Excerpt(section, most)
    yield from _paragraphs([excerpt.warning], "warning")
    if charts := excerpt.charts:
        yield from map(_trend, charts)
        yield from _paragraphs([trends.on_charts(section, charts)], "quiet")
    if excerpt.cross:
        for caption, table in excerpt.crossed(excerpt.cross).items():
            yield _grid(table, caption, iter(()) if caption else _shading(excerpt))
    elif excerpt.rows:
        yield _list(excerpt, ticks(section.scale, writeup.on_axis_with(section)))
    yield from _paragraphs(excerpt.notes)


def _trend(chart: trends.Chart) -> str:
    """Return a chart whose figures are in the table below it."""
    low, high = min(chart.axis), max(chart.axis)

    def x(wave: float) -> str:
        return f"{(wave - chart.waves[0] + 0.5) / len(chart.waves):.2%}"

    def y(value: float) -> str:
        return f"{(high - value) / (high - low):.2%}"

    def line(x1: str, y1: str, x2: str, y2: str, more: str = "") -> str:
        return f'<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"{more}/>'

    shapes, keys = [], []
    for at, text in chart.axis.items():
        shapes.append(line("0", y(at), "100%", y(at), ' class="tick"'))
        shapes.append(f'<text class="level" x="-6" y="{y(at)}" dy="4">{text}</text>')
    shapes += [f'<text x="{x(n)}" y="100%" dy="20">{n}</text>' for n in chart.labelled_waves]
    shapes.append('<text x="50%" y="100%" dy="38">wave</text>')
    for number, (name, points) in enumerate(chart.lines.items()):
        colour = trends.COLOURS[number]
        dots = [(x(point.place), y(point.figure.value)) for point in points]
        shapes.append(f'<g stroke="{colour}" fill="{colour}" stroke-width="1.5">')
        shapes += [line(*one, *other) for one, other in pairwise(dots)]
        for (across, up), point in zip(dots, points, strict=True):
            shapes.append(line(across, y(point.figure.low), across, y(point.figure.high)))
            shapes.append(f'<circle cx="{across}" cy="{up}" r="3"/>')
            if point.true is not None:
                shapes.append(
                    f'<text x="{across}" y="{y(point.true)}" dy="4" stroke="none">×</text>'
                )
        shapes.append("</g>")
        keys.append(f'<span><span style="color: {colour}">●</span> {_own(name)}</span>')
    title = f"<b>{_own(chart.title)}:</b> " if chart.title else ""
    return (
        f'<figure class="trend"><figcaption>{title}{" ".join(keys)}</figcaption>'
        f'<svg aria-hidden="true">{"".join(shapes)}</svg></figure>'
    )


def _list(excerpt: Excerpt, marks: Mapping[float, str]) -> str:
    """Return a table whose second column is the plot, so that a bar is beside its figures."""
    (headings, *lines), scale = excerpt.listed(), excerpt.scale
    axis = scale._replace(low=min(marks), high=max(marks))
    roles = dict.fromkeys(_DETAILS, "detail") | {scale.measure: "main"}
    columns = [f' class="{roles[name]}"' if name in roles else "" for name in headings[1:]]

    def line(tag: str, chart: str, texts: Sequence[str], role: str = "") -> str:
        plot = f'<{tag} class="chart"><svg aria-hidden="true">{chart}</svg></{tag}>'
        figures = zip(columns, texts[1:], strict=True)
        cells = (f"<{tag}{c}>{_SHORTENED.get(text, text)}</{tag}>" for c, text in figures)
        return f'<tr class="{role}"><th>{_own(texts[0])}</th>{plot}{"".join(cells)}</tr>'

    labels = (f'<text x="{_place(axis, at)}" y="21">{text}</text>' for at, text in marks.items())
    body = [line("th", "".join(labels), headings)]
    for row, texts, indented in zip(excerpt.lines, lines, excerpt.indents, strict=True):
        role = "beside" if indented else "whole" if row.beside else ""
        chart = _chart(scale, axis, marks, row)
        body.append(line("td", chart, texts, f"{role} marked" if row.mark else role))
    key = f"The {'bar' if axis.has_bars else 'dot'} is the estimate, and the line its 95% interval."
    if excerpt.marks:
        key += " Purple marks a clear difference."
    if "true" in excerpt.extras:
        key += " The small orange dot is the true figure."
    return _scrolling(body, "list") + f'<p class="quiet">{key}</p>'


def _chart(scale: Scale, axis: Scale, marks: Iterable[float], row: Row) -> str:
    def line(kind: str, left: float, right: float, top: int, bottom: int) -> str:
        ends = f'x1="{_place(axis, left)}" x2="{_place(axis, right)}" y1="{top}" y2="{bottom}"'
        return f'<line class="{kind}" {ends}/>'

    def dot(kind: str, at: float, radius: float) -> str:
        return f'<circle class="{kind}" cx="{_place(axis, at)}" cy="14" r="{radius}"/>'

    value, _, low, high = scale.bounded(row)
    bar = f'<rect class="bar" y="5" height="18" width="{_place(axis, value)}"/>'
    shapes = [line("zero" if scale.signed and not at else "tick", at, at, 0, 28) for at in marks]
    shapes.append(bar if scale.has_bars else dot("bar", value, 8))
    shapes.append(line("interval", low, high, 14, 14))
    shapes += [line("interval", end, end, 10, 18) for end in (low, high)]
    if row.true is not None:
        shapes.append(dot("true", row.true, 4.5))
    return "".join(shapes)


def _place(axis: Scale, value: float) -> str:
    return f"{(value - axis.low) / (axis.high - axis.low):.2%}"


def _shading(excerpt: Excerpt) -> Iterator[str]:
    shares = [figure.value for figure in excerpt.figures]
    top = max(shares) or 1
    return (f' style="background: rgb(86 168 220 / {0.6 * share / top:.2f})"' for share in shares)


def _grid(table: TextTable, caption: str, styles: Iterator[str]) -> str:
    lines = ["".join(f"<th>{_own(heading)}</th>" for heading in table[0])]
    for label, *cells in table[1:]:
        figures = "".join(f"<td{next(styles, '')}>{cell}</td>" for cell in cells)
        lines.append(f"<th>{_own(label)}</th>{figures}")
    return _scrolling([f"<tr>{line}</tr>" for line in lines], "grid", caption)


def _scrolling(lines: Sequence[str], kind: str, caption: str = "") -> str:
    head, *body = (f"{line}\n" for line in lines)
    title = f"<caption>{caption}</caption>" if caption else ""
    return (
        f'<div class="scroll"><table class="{kind}">{title}<thead>{head}</thead>'
        f"<tbody>{''.join(body)}</tbody></table></div>"
    )


def _glossary(writeup: Writeup) -> str:
    terms = writeup.glossary.items()
    entries = (f"<div><dt>{term}</dt><dd>{_text(text)}</dd></div>\n" for term, text in terms)
    return f"<dl>{''.join(entries)}</dl>"


def _paragraphs(texts: Iterable[str | None], kind: str = "") -> Iterator[str]:
    start = f'<p class="{kind}">' if kind else "<p>"
    return (f"{start}{_text(text)}</p>" for text in texts if text)


def _own(text: str) -> str:
    """Mark up a user's text, which may run from right to left."""
    return f"<bdi>{_text(text)}</bdi>"


def _text(text: str) -> str:
    return html.escape(legible(text))


def _style() -> str:
    return resources.files(__package__).joinpath("html_report.css").read_text(encoding="utf-8")
