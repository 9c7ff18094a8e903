"""Reading CSV, whatever its delimiter."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.columns import Sought
from vldp_core.sheets.contents import Contents
from vldp_core.sheets.data_rows import NumberedRow, contents_of
from vldp_core.sheets.decoding import MAX_ROW_LENGTH, repair
from vldp_core.sheets.header import TOP_ROWS, Line, find_header

DELIMITERS = ",;\t|"
MAX_COLUMNS = 2**16
_NO_DELIMITER = "\x1f"
"""Stands in where the header has one cell, so that each line is one value, commas and all."""
_TOP_LINES = 2000
_TOP_CELLS = 2**18
_HINT = re.compile(r'"?sep=([^"\w\n]?)"?[,;]*$', re.IGNORECASE)
_GUARD = re.compile(r"'\s*[=+\-@＝＋－＠]")
"""The apostrophe that keeps a spreadsheet from taking text for a formula."""


def open_delimited(
    lines: Iterator[str], sought: Sequence[Sought] | None, skip: int | None
) -> Contents:
    # The limit is the whole process's, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_ROW_LENGTH))
    if sought is None:  # What is sought in such a file, such as a link, is in ASCII.
        lines = (line.encode(errors="replace").decode() for line in lines)
    top: list[str] = []
    length = 0
    while len(top) < _TOP_LINES and length < MAX_ROW_LENGTH:
        if (text := next(lines, None)) is None:
            break
        top.append(text)
        length += len(text)
    delimiters = DELIMITERS
    if top and (hint := _HINT.match(top[0])):
        top[0], delimiters = "\n", hint[1].strip() + DELIMITERS
    line, header = find_header([_split(top, delimiter) for delimiter in delimiters], sought)
    width = len(header.names)
    delimiter = line.delimiter if width > 1 else _NO_DELIMITER
    below = chain(top[line.last_line :], lines)
    rows = _rows(below, delimiter, width, line.row, strict=sought is not None)
    return contents_of(header, rows, skip, semicolons=delimiter == ";")


def _unguarded(cell: str) -> str:
    return cell[1:] if _GUARD.match(cell) and not cell.endswith("'") else cell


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
            texts = [as_text(repair(_unguarded(cell))) for cell in cells]
            if any(texts):
                lines.append(Line(row, texts, delimiter, reader.line_num))
    except csv.Error:
        pass  # The rows so far are enough to go on, and reading the values reports the fault.
    return lines


def _rows(
    lines: Iterable[str], delimiter: str, width: int, row: int, *, strict: bool
) -> Iterator[NumberedRow]:
    """Yield the rows after `row` that are not blank. Only spaces outside quotes are dropped."""
    edge = re.escape(delimiter)
    padded = re.compile(rf'(?<![^{edge}]) *+("(?:[^"]++|"")*+"?)(?: ++(?={edge}|$))?')
    length, guarded = 0, False

    def tidied() -> Iterator[str]:
        nonlocal length, guarded
        for line in filter(None, lines):
            opening = '"' if length else ""  # Only a quoted cell goes on to a second line.
            length += len(line)
            if length >= MAX_ROW_LENGTH:
                raise InputError(
                    f"row {row + 1} has {MAX_ROW_LENGTH:,} characters or more; check its quotes"
                )
            guarded = guarded or ("'" in line and bool(_GUARD.search(line)))
            if '" ' in line or ' "' in line:
                yield padded.sub(r"\1", opening + line)[len(opening) :]
            else:
                yield "\n" if line.isspace() and not opening else line

    try:
        for parsed in csv.reader(tidied(), delimiter=delimiter, strict=strict):
            cells = list(map(_unguarded, parsed)) if guarded else parsed
            row, length, guarded = row + 1, 0, False
            if len(cells) > width and "".join(cells[width:]).strip():
                if strict:
                    raise InputError(
                        f"row {row} has {len(cells)} cells but the header has {width}; "
                        f"put quotes around any value that holds {delimiter!r}"
                    )
                cells[width - 1 :] = [delimiter.join(cells[width - 1 :])]
            if len(cells) == 1 or (cells and (cells[0].strip() or "".join(cells).strip())):
                yield row, cells
    except csv.Error as error:
        raise InputError(f"row {row + 1} is not valid CSV ({error}); check its quotes") from None
