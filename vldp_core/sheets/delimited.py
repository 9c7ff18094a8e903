"""Reading CSV, whatever its delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.blocks import Block, Grid
from vldp_core.sheets.decoding import MAX_ROW_LENGTH, repair
from vldp_core.sheets.header import Name
from vldp_core.sheets.layout import TOP_ROWS, Line, find_header
from vldp_core.sheets.records import Record, in_blocks

DELIMITERS = ",;\t|"
MAX_COLUMNS = 2**16
_NO_DELIMITER = "\x1f"
"""Stands in where the header has one cell, so that each line is one value, commas and all."""
_TOP_LINES = 2000
_TOP_CELLS = 2**18


def open_delimited(
    lines: Iterator[str], names: Sequence[Name] | None, skip_rows: int | None
) -> Grid:
    # The limit is the whole process's, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_LENGTH))
    top: list[str] = []
    length = 0
    while len(top) < _TOP_LINES and length < MAX_ROW_LENGTH:
        if (text := next(lines, None)) is None:
            break
        top.append(text)
        length += len(text)
    if top and re.match(r'"?sep=.?"?[,;]*$', top[0], re.IGNORECASE):
        top[0] = "\n"
    line, header = find_header([_split(top, delimiter) for delimiter in DELIMITERS], names)
    width = len(header.names)
    delimiter = line.delimiter if width > 1 else _NO_DELIMITER

    def blocks(positions: Sequence[int], limit: int | None, footer: bool) -> Iterator[Block]:
        records = _records(chain(top[line.last_line :], lines), delimiter, width, line.row)
        return in_blocks(records, header, skip_rows, positions, limit, footer)

    return Grid(header, blocks, semicolons=delimiter == ";")


def _split(top: Sequence[str], delimiter: str) -> list[Line]:
    reader = csv.reader(top, delimiter=delimiter, skipinitialspace=True)
    lines: list[Line] = []
    room = _TOP_CELLS
    try:
        for row, cells in enumerate(reader, 1):
            if len(cells) > MAX_COLUMNS and len(lines) < 2:
                raise InputError(f"row {row} has over {MAX_COLUMNS:,} cells; is the file CSV?")
            room -= len(cells)
            if room < 0 or len(lines) == TOP_ROWS:
                break
            texts = [as_text(repair(cell)) for cell in cells]
            if any(texts):
                lines.append(Line(row, texts, delimiter, reader.line_num))
    except csv.Error:
        pass  # The rows so far are enough to go on, and reading the values reports the fault.
    return lines


def _records(lines: Iterable[str], delimiter: str, width: int, row: int) -> Iterator[Record]:
    """Yield the rows after `row` that are not blank."""
    after_quote = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    length = 0

    def tidied() -> Iterator[str]:
        nonlocal length
        for line in filter(None, lines):
            length += len(line)
            if length >= MAX_ROW_LENGTH:
                raise InputError(
                    f"row {row + 1} has {MAX_ROW_LENGTH:,} characters or more; check its quotes"
                )
            yield "\n" if line.isspace() else after_quote.sub('"', line) if '" ' in line else line

    try:
        for cells in csv.reader(tidied(), delimiter=delimiter, skipinitialspace=True, strict=True):
            row, length = row + 1, 0
            if len(cells) > width and "".join(cells[width:]).strip():
                raise InputError(
                    f"row {row} has {len(cells)} cells but the header has {width}; "
                    f"put quotes around any value that holds {delimiter!r}"
                )
            if len(cells) == 1 or (cells and (cells[0].strip() or "".join(cells).strip())):
                yield row, cells
    except csv.Error as error:
        raise InputError(f"row {row + 1} is not valid CSV ({error}); check its quotes") from None
