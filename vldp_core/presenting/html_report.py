"""A write-up as HTML that needs no script, font or file besides itself."""

import html
from collections.abc import Iterable, Iterator, Sequence
from importlib import resources

from vldp_core.presenting import sentences, tables
from vldp_core.presenting.labels import legible
from vldp_core.presenting.numbers import ticks
from vldp_core.presenting.writeup import MOST_ROWS, Row, Scale, Section, Writeup

_NOTEBOOK_ROWS = 32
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
    yield from _paragraphs([sentences.headline(writeup)], "quiet")
    yield from (f'<p dir="auto">{_text(part)}</p>' for part in writeup.intro.split("\n\n") if part)
    yield from _paragraphs([sentences.absence(writeup)], "warning")
    for section in writeup.sections:
        yield from ("<section>", *_section(section, most), "</section>")
    yield "<h2>Reports</h2>"
    yield from _paragraphs([sentences.tallies(writeup), *sentences.on_survey(writeup)])
    yield from _paragraphs([writeup.method], "quiet")


def _section(section: Section, most: int) -> Iterator[str]:
    if section.title:
        yield f"<h2>{_own(section.title)}</h2>"
    yield from _paragraphs([section.basis], "quiet")
    yield from _paragraphs([sentences.swamping(section)], "warning")
    rows = section.rows
    if rows and section.grid and section.grid.fits:
        estimates, *others = tables.crossed(section, section.grid)
        yield _grid(estimates, _shading(section))
        yield from (_grid(table) for table in others)
    elif rows := section.largest(most):
        yield _list(section, rows)
    yield from _paragraphs(sentences.on_section(section, rows))


def _list(section: Section, rows: Sequence[Row]) -> str:
    """Return a table whose second column is the plot, so that a bar is beside its figures."""
    table, marks = tables.listed(section, rows), ticks(section.scale, rows)
    axis = section.scale._replace(high=max(marks))
    labels = (f'<text x="{_place(axis, at)}" y="21">{text}</text>' for at, text in marks.items())
    charts = ["".join(labels), *(_chart(section.scale, axis, marks, row) for row in rows)]
    extra = [' class="extra"' if name in tables.extras(rows) else "" for name in table.headings[1:]]
    lines: list[str] = []
    for chart, (label, *cells) in zip(charts, (table.headings, *table.lines), strict=True):
        tag = "td" if lines else "th"
        plot = f'<{tag} class="chart"><svg aria-hidden="true">{chart}</svg></{tag}>'
        figures = (f"<{tag}{k}>{cell}</{tag}>" for k, cell in zip(extra, cells, strict=True))
        lines.append(f"<th>{_own(label)}</th>{plot}{''.join(figures)}")
    key = f"The {'bar' if axis.percent else 'blue dot'} is the estimate, the line its 95% interval"
    key += ", and the orange dot the true figure." if rows[0].true is not None else "."
    return _scrolling(lines, "list") + f'<p class="quiet">{key}</p>'


def _chart(scale: Scale, axis: Scale, marks: Iterable[float], row: Row) -> str:
    def line(kind: str, left: float, right: float, top: int, bottom: int) -> str:
        ends = f'x1="{_place(axis, left)}" x2="{_place(axis, right)}" y1="{top}" y2="{bottom}"'
        return f'<line class="{kind}" {ends}/>'

    def dot(kind: str, at: float, radius: float) -> str:
        return f'<circle class="{kind}" cx="{_place(axis, at)}" cy="14" r="{radius}"/>'

    value, _, low, high = scale.bounded(row)
    bar = f'<rect class="bar" y="5" height="18" width="{_place(axis, value)}"/>'
    shapes = [line("tick", at, at, 0, 28) for at in marks]
    shapes.append(bar if scale.percent else dot("bar", value, 8))
    shapes.append(line("interval", low, high, 14, 14))
    shapes += [line("interval", end, end, 10, 18) for end in (low, high)]
    if row.true is not None:
        shapes.append(dot("true", row.true, 4.5))
    return "".join(shapes)


def _place(axis: Scale, value: float) -> str:
    return f"{(value - axis.low) / (axis.high - axis.low):.2%}"


def _shading(section: Section) -> Iterator[str]:
    shares = [section.scale.clip(row.value) for row in section.rows]
    top = max(shares) or 1
    return (f' style="background: rgb(86 168 220 / {0.6 * share / top:.2f})"' for share in shares)


def _grid(table: tables.TextTable, styles: Iterable[str] = ()) -> str:
    style = iter(styles)
    lines = ["".join(f"<th>{_own(heading)}</th>" for heading in table.headings)]
    for label, *cells in table.lines:
        figures = "".join(f"<td{next(style, '')}>{cell}</td>" for cell in cells)
        lines.append(f"<th>{_own(label)}</th>{figures}")
    return _scrolling(lines, "grid", table.caption)


def _scrolling(lines: Sequence[str], kind: str, caption: str = "") -> str:
    head, *body = (f"<tr>{line}</tr>\n" for line in lines)
    title = f"<caption>{caption}</caption>" if caption else ""
    return (
        f'<div class="scroll"><table class="{kind}">{title}<thead>{head}</thead>'
        f"<tbody>{''.join(body)}</tbody></table></div>"
    )


def _glossary(writeup: Writeup) -> str:
    terms = sentences.glossary(writeup).items()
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
