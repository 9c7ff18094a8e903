"""A write-up for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat

from rich.cells import cell_len

from vldp_core.presenting import sentences, tables
from vldp_core.presenting.labels import legible, wrapped
from vldp_core.presenting.writeup import Section, Writeup
from vldp_core.text import printable

_MOST_ROWS = 100
_WIDTH = 100
_LABEL_WIDTH = 40


def aligned(lines: Iterable[Sequence[object]], labels: int = 1) -> list[str]:
    """Lay out `labels` columns of text, then columns of figures, without cutting any short."""
    cells = [[printable(str(cell)) for cell in line] for line in lines]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    laid_out = []
    for line in cells:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True)]
        padded = [line[i] + gap if i < labels else gap + line[i] for i, gap in enumerate(gaps)]
        laid_out.append("  ".join(padded).rstrip())
    return laid_out


def render(writeup: Writeup) -> str:
    blocks = [
        _prose(writeup.title, writeup.headline),
        _prose(writeup.warning, *writeup.preface),
    ]
    for section in writeup.sections:
        blocks += _section(section)
    blocks += [_prose(*writeup.notes), _prose(*writeup.small_print)]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def _section(section: Section) -> Iterator[list[str]]:
    if title := _prose(section.title):
        yield [*title, "─" * max(map(cell_len, title)), *_prose(section.basis)]
    rows = section.rows
    if grids := _grids(section):
        yield from grids
    elif rows := section.listed(_MOST_ROWS):
        yield _table(tables.listed(section, rows))
    yield _prose(sentences.on_margins(section), *sentences.on_section(section, rows))


def _grids(section: Section) -> list[list[str]]:
    """Return a section's cross-tables, if it has any and they fit the width."""
    if not section.table:
        return []
    grids = [_table(table) for table in tables.crossed(section, section.table)]
    return grids if max(map(cell_len, grids[0])) <= _WIDTH else []


def _table(table: tables.TextTable) -> list[str]:
    lines = []
    indents = chain([False], table.indents, repeat(False))
    for (label, *cells), indented in zip((table.headings, *table.lines), indents, strict=False):
        indent = "    " * indented
        first, *rest = wrapped(printable(label), _LABEL_WIDTH - len(indent), cell_len)
        lines.append([indent + first, *cells])
        lines += [[f"{indent}  {part}"] + [""] * len(cells) for part in rest]
    return [*_prose(table.caption), *aligned(lines)]


def _prose(*paragraphs: str | None) -> list[str]:
    texts = (printable(legible(text)) for text in paragraphs if text)
    return [line for text in texts for line in wrapped(text, _WIDTH, cell_len)]
