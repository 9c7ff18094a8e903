"""Opening a file or a data frame, and reading its rows or one column as text."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import as_text
from vldp_core.sheets import formats
from vldp_core.sheets.columns import Name, Sought
from vldp_core.sheets.contents import Contents, listed
from vldp_core.sheets.decoding import decode_lines
from vldp_core.sheets.delimited import open_delimited
from vldp_core.sheets.frames import is_frame, open_frame
from vldp_core.sheets.opening import name_of, open_bytes
from vldp_core.sheets.parquet import open_parquet
from vldp_core.sheets.workbook import open_workbook

_MIDNIGHT = re.compile(r"\d{4}-\d\d-\d\d[ T]00:00:00(\.0+)?")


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


def is_table(source: object) -> bool:
    return isinstance(source, Sheet | str | os.PathLike) or is_frame(source)


@contextmanager
def open_contents(source: object, sought: Sequence[Sought] | None) -> Iterator[Contents]:
    """Open a `Sheet`, a path or a data frame. With `None` for `sought`, no row is a header."""
    if isinstance(source, str | os.PathLike):
        source = Sheet(Path(source))
    if not isinstance(source, Sheet):
        yield open_frame(source)
        return
    name, skip = name_of(source.path), source.skip_rows
    with open_bytes(source.path) as (kind, head, file):
        if kind == formats.ZIP:
            yield open_workbook(name, file, source.sheet, sought, skip)
        elif source.sheet is not None:
            raise InputError(f"{name} is not a workbook, so it has no sheets; drop --sheet")
        elif kind == formats.PARQUET:
            with open_parquet(name, file, skip) as contents:
                yield contents
        else:
            yield open_delimited(decode_lines(name, head, file, source.encoding), sought, skip)


class Rows:
    """Yields each row that is not blank, once: its number, and a text for each of `names`."""

    def __init__(self, contents: Contents, footer: bool) -> None:
        self._header, self._blocks, self._footer = contents.header, contents.blocks, footer
        self.names = [self._header.title(i) for i in range(len(self._header.names))]

    def find(self, name: Name) -> int:
        """Return the place in a row of the column `name`, or raise `ColumnError`."""
        return self._header.choose(Sought(name))[0].position

    def __iter__(self) -> Iterator[tuple[int, Sequence[str]]]:
        for numbers, parts in self._blocks(range(len(self.names)), None, self._footer):
            columns = [map(_shown, listed(part)) for part in parts]
            rows = zip(numbers, zip(*columns, strict=True), strict=True)
            yield from (row for row in rows if any(row[1]))


def _shown(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    text = spelt(cell)
    return text[:10] if _MIDNIGHT.fullmatch(text) else text


@contextmanager
def open_rows(
    source: object, names: Sequence[Name] = (), *, header: bool = True, footer: bool = False
) -> Iterator[Rows]:
    """Read whole rows of a `Sheet`, a path or a data frame.

    The `names` of columns that it must have help to find the header, and the sheet of a workbook.
    Without `header`, every row is given, any title too. `footer` leaves out last rows of totals.
    """
    with open_contents(source, list(map(Sought, names)) if header else None) as contents:
        yield Rows(contents, footer)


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
        sought = Sought(self.name)
        with open_contents(self.source, [sought]) as contents:
            positions = [column.position for column in contents.header.choose(sought)]
            for numbers, parts in contents.blocks(positions, None, 0 not in positions):
                for row, *cells in zip(numbers, *map(listed, parts), strict=True):
                    texts = list(filter(None, map(_stored, cells)))
                    yield row, texts[0] if len(texts) == 1 else ";".join(texts)


def _stored(cell: object) -> str:
    cell = getattr(cell, "stored", cell)
    text = cell if isinstance(cell, str) else as_text(cell)
    return text.lstrip(" ") if text.startswith(" ") else text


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
