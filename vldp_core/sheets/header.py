"""Finding the delimiter and the header among the first lines of a file."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.sheets.decoding import repair
from vldp_core.surveys.categories import as_text, match_key
from vldp_core.text import listing, quoted

DELIMITERS = ",;\t|"
NO_DELIMITER = "\x1f"
"""Stands in where the header has one cell, so that each line is one value, commas and all."""


class Header(NamedTuple):
    delimiter: str
    cells: list[str]
    row: int
    last_line: int

    @property
    def names(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def positions(self, column: str) -> list[int]:
        """Where `column` stands: spelt exactly if it is anywhere, or else in any letter case."""
        exact = [i for i, cell in enumerate(self.cells) if cell == as_text(column)]
        loose = [i for i, cell in enumerate(self.cells) if match_key(cell) == match_key(column)]
        return exact or loose


def find_header(lines: Sequence[str], column: str) -> Header:
    """Return the fullest row that names `column`. Rows above it are a title."""
    tables = [_rows(lines, delimiter) for delimiter in DELIMITERS]
    if not any(row.names for row in tables[0]):
        raise InputError("the file is empty; it needs a header row and values")
    found = [
        row
        for rows in tables
        for row in rows
        if column.strip() and row.positions(column) and not _is_data(row, rows, column)
    ]
    if not found:
        likeliest = max((row for rows in tables for row in rows), key=_fullness)
        raise InputError(f"no column {quoted(column)}; the columns are {listing(likeliest.names)}")
    header = max(found, key=_fullness)
    if len(header.positions(column)) > 1:
        raise InputError(f"row {header.row} has several columns {quoted(column)}; rename one")
    return header if len(header.cells) > 1 else header._replace(delimiter=NO_DELIMITER)


def _fullness(row: Header) -> tuple[int, int, int]:
    return len(row.names), len(row.cells), -row.row


def _rows(lines: Sequence[str], delimiter: str) -> list[Header]:
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Header] = []
    try:
        for number, cells in enumerate(reader, 1):
            texts = [as_text(repair(cell)) for cell in cells]
            rows.append(Header(delimiter, texts, number, reader.line_num))
    except csv.Error:
        pass  # The rows so far are enough to go on, and reading the values reports the fault.
    return rows


def _is_data(row: Header, rows: Sequence[Header], column: str) -> bool:
    """Tell whether `row` merely has the column's name as a value, under some other header."""
    rivals = [above for above in rows[: row.row - 1] if len(above.names) >= len(row.names)]
    if not rivals:
        return False
    position = row.positions(column)[0]
    recurs = any(position in other.positions(column) for other in rows if other is not row)
    has_number = any(re.fullmatch(r"[-+]?[\d.,]+", name) for name in row.names)
    adjoining = [above for above in rivals if above.row >= row.row - 3]
    return recurs or has_number or len(adjoining) == 3
