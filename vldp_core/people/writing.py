"""Writing a list of people back, with every cell as text."""

import codecs
import csv
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import IO

from vldp_core.errors import InputError
from vldp_core.presenting.csv_file import guard_formula

AddRow = Callable[[Sequence[str]], object]

_OTHER_DELIMITER = re.compile(r"[;\t|]")
"""A spreadsheet may split a cell there unless it is quoted, and then run what follows."""
_TOO_LARGE = "the list has more rows or longer cells than a workbook holds; end the name in .csv"


@contextmanager
def writing_rows(
    file: IO[bytes], name: str, header: Sequence[str], is_ascii: bool
) -> Iterator[AddRow]:
    """Write a workbook if the file's `name` asks for one, and otherwise CSV."""
    with _workbook(file) if name.lower().endswith(".xlsx") else _csv(file, is_ascii) as add:
        add(header)
        yield add


@contextmanager
def _csv(file: IO[bytes], is_ascii: bool) -> Iterator[AddRow]:
    def add(cells: Sequence[str]) -> None:
        writer = quoting if _OTHER_DELIMITER.search("".join(cells)) else plain
        writer.writerow(map(guard_formula, cells))

    if not is_ascii:
        file.write(codecs.BOM_UTF8)  # Without it, Excel and Word garble the names.
    text = codecs.getwriter("utf-8")(file, "backslashreplace")
    plain, quoting = csv.writer(text), csv.writer(text, quoting=csv.QUOTE_ALL)
    yield add


@contextmanager
def _workbook(file: IO[bytes]) -> Iterator[AddRow]:
    import xlsxwriter
    from xlsxwriter.exceptions import FileCreateError

    from vldp_core.presenting.workbook import write_text

    def add(cells: Sequence[str]) -> None:
        row = next(rows)
        for column, cell in enumerate(cells):
            if not write_text(sheet, row, column, cell, text):
                raise InputError(_TOO_LARGE)

    try:
        with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
            sheet, text, rows = book.add_worksheet(), book.add_format({"num_format": "@"}), count()
            yield add
    except FileCreateError as error:
        raise error.args[0] from None
