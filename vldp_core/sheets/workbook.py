"""Reading an xlsx workbook, a row at a time, through openpyxl."""

import datetime
import os
import warnings
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import IO, Any

from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import as_text
from vldp_core.sheets import formats
from vldp_core.sheets.blocks import Block, Grid
from vldp_core.sheets.header import Name, matches
from vldp_core.sheets.layout import TOP_ROWS, Line, find_header
from vldp_core.sheets.opening import check_ratio, check_unpacked
from vldp_core.sheets.records import Record, in_blocks
from vldp_core.text import listing, quoted, warn

_MAX_ROWS = 2**20
_MAX_RATIO = 100
_MAX_TEXT_BYTES = 2**28
_MAX_OTHER_BYTES = 2**25
"""Only sheets are streamed. The shared texts, and parts such as the styles, are held whole."""


@contextmanager
def open_workbook(
    name: str,
    file: IO[bytes],
    sheet: str | None,
    names: Sequence[Name] | None,
    several: Collection[Name],
    skip_rows: int | None,
) -> Iterator[Grid]:
    """Open `sheet`, or else the first visible one that has the columns `names`."""
    with _guarded(name):
        _check_archive(name, file)
    require_extra("sheets", "reading an Excel workbook", "openpyxl", "defusedxml")
    import openpyxl

    with _guarded(name):
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
    with closing(book):
        pages, refusals = _candidates(name, book.worksheets, sheet), []
        for page in pages:
            try:
                grid = _open_page(name, page, names, skip_rows)
                with warnings.catch_warnings(action="ignore"):
                    for each in names or ():
                        grid.header.choose(each, each in several)
            except InputError as error:
                others = f" (the sheets are {_titles(pages)})" if len(pages) > 1 else ""
                error.args = (f"in the sheet {quoted(page.title)}, {error}{others}",)
                refusals.append(error)
                continue
            if len(pages) > 1:
                warn(f"read the sheet {quoted(page.title)}; --sheet chooses among {_titles(pages)}")
            yield grid
            return
        raise refusals[0]


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """openpyxl lets any error of its parsers through, and warns of styles that are not read."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            f"{name} is a damaged Excel workbook or zip archive; save it again, or as CSV"
        ) from None


def _check_archive(name: str, file: IO[bytes]) -> None:
    """`zipfile` never unpacks more than a member's stated size, so the sizes can be trusted."""
    with zipfile.ZipFile(file) as archive:
        members, paths = archive.infolist(), archive.namelist()
    if not any(path.startswith("xl/workbook") and path.endswith(".xml") for path in paths):
        raise InputError(formats.refusal(name, formats.identify_zip(paths)))
    size, remedy = sum(member.file_size for member in members), "save the sheet as CSV"
    check_unpacked(name, size, remedy)
    check_ratio(name, size, file.seek(0, os.SEEK_END), _MAX_RATIO, remedy)
    for member in members:
        path = member.filename.lower()
        most = _MAX_TEXT_BYTES if "sharedstrings" in path else _MAX_OTHER_BYTES
        unread = path.startswith(("xl/worksheets/sheet", "xl/media/", "xl/pivotcache/", "xl/calc"))
        if member.file_size > most and not unread:
            raise InputError(
                f"{quoted(member.filename)} in {name} unpacks to over {most >> 20} MiB; {remedy}"
            )


def _titles(pages: Sequence[Any]) -> str:
    return listing([page.title for page in pages])


def _candidates(name: str, pages: Sequence[Any], sheet: str | None) -> Sequence[Any]:
    if not pages:
        raise InputError(f"{name} has no sheet of cells")
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"] or pages
    if found := matches([page.title for page in pages], str(sheet)):
        return [pages[found[0]]]
    raise InputError(f"no sheet {quoted(sheet)}; the sheets are {_titles(pages)}")


def _open_page(name: str, page: Any, names: Sequence[Name] | None, skip_rows: int | None) -> Grid:
    records = _records(name, page)
    top = list(islice(records, TOP_ROWS))
    width = max((len(cells) for _, cells in top), default=0)
    lines = [Line(row, [*map(as_text, cells), *[""] * (width - len(cells))]) for row, cells in top]
    line, header = find_header([lines], names)

    def blocks(positions: Sequence[int], limit: int | None, footer: bool) -> Iterator[Block]:
        below = chain((record for record in top if record[0] > line.row), records)
        return in_blocks(below, header, skip_rows, positions, limit, footer)

    return Grid(header, blocks)


def _records(name: str, page: Any) -> Iterator[Record]:
    page.reset_dimensions()  # Some programs state a wrong size, at which reading would stop.
    rows = enumerate(page.iter_rows(values_only=True), 1)
    while True:
        with _guarded(name):
            batch = list(islice(rows, 64))
        if not batch:
            return
        for row, values in batch:
            if row > _MAX_ROWS:
                raise InputError(f"{name} has more than Excel's {_MAX_ROWS:,} rows; save it as CSV")
            if values.count(None) < len(values):
                cells = ["" if value is None else _shown(value) for value in values]
                if "".join(cells).strip():
                    yield row, cells


def _shown(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return spelt(float(f"{value:.15g}"))  # Excel shows 15 digits.
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return str(value)
