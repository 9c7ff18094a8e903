"""Reading chosen columns of a file or a data frame, in one pass."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.matching.spelling import as_text
from vldp_core.sheets import formats
from vldp_core.sheets.blocks import Block, Grid, Levels, Part, listed
from vldp_core.sheets.decoding import decode_lines
from vldp_core.sheets.delimited import open_delimited
from vldp_core.sheets.frames import open_frame
from vldp_core.sheets.header import Choice, Name
from vldp_core.sheets.opening import name_of, open_bytes
from vldp_core.sheets.parquet import open_parquet
from vldp_core.sheets.ticks import join_ticks
from vldp_core.sheets.workbook import open_workbook

_MAX_ROWS = 10**18


@dataclass(frozen=True)
class Sheet:
    """A file and how to read it. The path `-` is standard input."""

    path: Path
    encoding: str | None = None
    sheet: str | None = None
    skip_rows: int | None = None

    def __post_init__(self) -> None:
        if self.skip_rows is not None:
            check_count("the number of rows to skip", self.skip_rows, 0, 10**9)

    @contextmanager
    def open(self, names: Sequence[Name] | None, several: Collection[Name]) -> Iterator[Grid]:
        name, skip = name_of(self.path), self.skip_rows
        with open_bytes(self.path) as (kind, head, file):
            if kind == formats.ZIP:
                with open_workbook(name, file, self.sheet, names, several, skip) as grid:
                    yield grid
            elif self.sheet is not None:
                raise InputError(f"{name} is not a workbook, so it has no sheets; drop --sheet")
            elif kind == formats.PARQUET:
                with open_parquet(name, file, skip) as grid:
                    yield grid
            else:
                with decode_lines(name, head, file, self.encoding) as lines:
                    yield open_delimited(lines, names, skip)


class Chosen(NamedTuple):
    """For each name asked for, its column, its levels, and its part of every block."""

    columns: list[Choice]
    levels: list[Levels]
    blocks: Iterator[Block]
    semicolons: bool


@contextmanager
def open_columns(
    source: object,
    names: Sequence[Name],
    several: Collection[Name] = (),
    limit: int | None = None,
    closed: Collection[Name] = (),
) -> Iterator[Chosen]:
    """Read the first `limit` rows of a `Sheet`, a path or a data frame.

    The names in `several` are questions of several choices, which may have a column for each.
    Those in `closed` take no answer such as `Total`, so that word in their column marks a footer.
    """
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be 1 or more, not {limit}")
    limit = limit and min(limit, _MAX_ROWS)
    with _open(source, names, several) as grid:
        yield _choose(grid, names, several, limit, closed)


def _open(
    source: object, names: Sequence[Name] | None, several: Collection[Name] = ()
) -> AbstractContextManager[Grid]:
    if isinstance(source, str | os.PathLike):
        source = Sheet(Path(source))
    if isinstance(source, Sheet):
        return source.open(names, several)
    return nullcontext(open_frame(source))


class Rows:
    """Yields each row that is not blank, once: its number, and a text for each of `names`."""

    def __init__(self, grid: Grid, footer: bool) -> None:
        self._grid, self._footer = grid, footer
        self.names = list(grid.header.names)

    def find(self, name: Name) -> int:
        """Return the place in a row of the column `name`, or raise `ColumnError`."""
        return self._grid.header.choose(name).positions[0]

    def __iter__(self) -> Iterator[tuple[int, Sequence[str]]]:
        for numbers, parts in self._grid.blocks(range(len(self.names)), None, self._footer):
            columns = [map(_shown, listed(part)) for part in parts]
            rows = zip(numbers, zip(*columns, strict=True), strict=True)
            yield from (row for row in rows if any(row[1]))


def _shown(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    return re.sub(r"^(\d{4}-\d\d-\d\d)[ T]00:00:00(\.0+)?$", r"\1", as_text(cell))


@contextmanager
def open_rows(
    source: object, names: Sequence[Name] = (), *, header: bool = True, footer: bool = False
) -> Iterator[Rows]:
    """Read whole rows of a `Sheet`, a path or a data frame.

    The `names` of columns that it must have help to find the header, and the sheet of a workbook.
    Without `header`, every row is given, any title too. `footer` leaves out last rows of totals.
    """
    with _open(source, names if header else None) as grid:
        yield Rows(grid, footer)


def _choose(
    grid: Grid,
    names: Sequence[Name],
    several: Collection[Name],
    limit: int | None,
    closed: Collection[Name],
) -> Chosen:
    columns = [grid.header.choose(name, name in several) for name in names]
    positions = sorted({position for column in columns for position in column.positions})
    levels = [Levels() if column.ticks else grid.levels(column.positions[0]) for column in columns]

    def arranged(block: Block) -> Block:
        parts = dict(zip(positions, block.parts, strict=True))
        return Block(block.rows, [_part_of(column, parts) for column in columns])

    chosen = zip(names, columns, strict=True)
    footer = all(name in closed for name, column in chosen if 0 in column.positions)
    blocks = grid.blocks(positions, limit, footer)
    return Chosen(columns, levels, map(arranged, blocks), grid.semicolons)


def _part_of(column: Choice, parts: dict[int, Part]) -> Part:
    if column.ticks:
        return join_ticks(column.ticks, [listed(parts[position]) for position in column.positions])
    return parts[column.positions[0]]


@dataclass(frozen=True)
class Column:
    """The cells of one column, read from the file as they are iterated."""

    source: Sheet
    name: Name

    @property
    def path(self) -> Path:
        return self.source.path

    @property
    def encoding(self) -> str | None:
        return self.source.encoding

    def __iter__(self) -> Iterator[str]:
        return (cell for _, cell in self.numbered())

    def numbered(self) -> Iterator[tuple[int, str]]:
        """Yield each cell with its row number as a spreadsheet shows it."""
        with open_columns(self.source, [self.name]) as rows:
            for numbers, (part,) in rows.blocks:
                for row, cell in zip(numbers, listed(part), strict=True):
                    yield row, cell if isinstance(cell, str) else as_text(cell)


def read_column(
    path: str | os.PathLike[str],
    name: str | int,
    *,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_rows: int | None = None,
) -> Column:
    """Return a column of a CSV, xlsx or Parquet file, by name, start of name or position from 1.

    The format, the delimiter and the header are detected. `skip_rows` is the number of rows
    between the header and the answers, for files whose extra rows are not recognised.
    """
    return Column(Sheet(Path(path), encoding, sheet, skip_rows), name)
