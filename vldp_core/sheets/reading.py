"""Reading one column of a CSV file."""

import csv
import os
import re
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from vldp_core.errors import InputError, VldpWarning
from vldp_core.sheets.decoding import looks_western, open_lines, repair
from vldp_core.sheets.header import Header, find_header
from vldp_core.surveys.categories import as_text

_HEADER_LINES = 100


@dataclass(frozen=True)
class Column:
    """The cells of one column, read from the file as they are iterated."""

    path: Path
    name: str
    encoding: str | None

    def __iter__(self) -> Iterator[str]:
        return (cell for _, cell in self.numbered())

    def numbered(self) -> Iterator[tuple[int, str]]:
        """Yield each cell with its row number as a spreadsheet shows it."""
        with open_lines(self.path, self.encoding) as lines:
            top = list(islice(lines, _HEADER_LINES))
            header = find_header(top, self.name)
            (position,) = header.positions(self.name)
            warned = False
            for row, cells in _records(chain(top[header.last_line :], lines), header):
                cell = cells[position] if position < len(cells) else ""
                text = repair(cell)
                if text != cell and not looks_western(text):
                    raise InputError(
                        f"row {row} is neither UTF-8 nor Windows-1252; "
                        "name the file's encoding, as in --encoding cp1251"
                    )
                if text != cell and not warned:
                    warned = True
                    warnings.warn(
                        f"row {row} is not UTF-8, so it is read as Windows-1252; "
                        "if labels look wrong, name the encoding (--encoding)",
                        VldpWarning,
                        stacklevel=2,
                    )
                if text.strip() != header.cells[position] or not _repeats(header, cells):
                    yield row, text


def read_column(path: str | os.PathLike[str], name: str, *, encoding: str | None = None) -> Column:
    """Return the column `name` of a CSV file. The delimiter and the header row are detected."""
    return Column(Path(path), name, encoding)


def _repeats(header: Header, cells: list[str]) -> bool:
    """Tell whether a row is the header again, as in files joined end to end."""
    return len(cells) > 1 and [as_text(repair(cell)) for cell in cells] == header.cells


def _records(lines: Iterable[str], header: Header) -> Iterator[tuple[int, list[str]]]:
    """Yield the rows below the header that are not blank."""
    width, row = len(header.cells), header.row
    after_quote = re.compile(rf'" +(?={re.escape(header.delimiter)}|$)')
    tidied = (after_quote.sub('"', line) for line in lines if line)
    reader = csv.reader(
        (line if line.strip() else "\n" for line in tidied),
        delimiter=header.delimiter,
        skipinitialspace=True,
        strict=True,
    )
    try:
        for row, cells in enumerate(reader, header.row + 1):
            if "".join(cells[width:]).strip():
                raise InputError(
                    f"row {row} has {len(cells)} cells but the header has {width}; "
                    f"put quotes around any value that holds {header.delimiter!r}"
                )
            if "".join(cells).strip() or len(cells) == 1:
                yield row, cells
    except csv.Error as error:
        raise InputError(f"row {row + 1} is not valid CSV ({error}); check its quotes") from None
