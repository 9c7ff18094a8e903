"""A write-up for a terminal."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len

from vldp_core.presenting.excerpts import Excerpt, TextTable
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
    excerpt = Excerpt(section, _MOST_ROWS)
    if grids := _grids(excerpt):
        yield from grids
    elif section.rows:
        excerpt = Excerpt(section, _MOST_ROWS, as_list=True) if excerpt.cross else excerpt
        yield _table(excerpt.listed(), [False, *excerpt.indents])
    yield _prose(excerpt.warning, *excerpt.notes)


def _grids(excerpt: Excerpt) -> list[list[str]]:
    """Return a section's cross-tables, if it has any and they fit the width."""
    if not excerpt.cross:
        return []
    tables = excerpt.crossed(excerpt.cross).items()
    grids = [_prose(caption) + _table(table) for caption, table in tables]
    return grids if max(map(cell_len, grids[0])) <= _WIDTH else []


def _table(table: TextTable, indents: Sequence[bool] = ()) -> list[str]:
    lines = []
    for (label, *cells), indented in zip_longest(table, indents):
        indent = "    " if indented else ""
        first, *rest = wrapped(printable(label), _LABEL_WIDTH - len(indent), cell_len)
        lines.append([indent + first, *cells])
        lines += [[f"{indent}  {part}"] + [""] * len(cells) for part in rest]
    return aligned(lines)


def _prose(*paragraphs: str | None) -> list[str]:
    texts = (printable(legible(text)) for text in paragraphs if text)
    return [line for text in texts for line in wrapped(text, _WIDTH, cell_len)]
