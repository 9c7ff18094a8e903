"""Writing CSV that is safe to open in a spreadsheet."""

import csv
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def write_csv(path: str | os.PathLike[str], rows: Iterable[Mapping[str, object]]) -> None:
    """Write rows under a header of their keys. Text that would start a formula gets a `'`."""
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        # Quoting all text keeps it in one cell, whichever delimiter the spreadsheet expects.
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        for number, row in enumerate(rows):
            if number == 0:
                csv.writer(file).writerow(row)
            writer.writerow(map(_inert, row.values()))


def _inert(value: object) -> object:
    if isinstance(value, str) and _FORMULA.match(value) and not _NUMBER.fullmatch(value):
        return "'" + value
    return value
