"""Writing CSV that is safe to open in a spreadsheet, or to print."""

import csv
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from vldp_core.text import printable

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")
_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")


def write_csv(
    path: str | os.PathLike[str], rows: Iterable[Mapping[str, object]], header: Sequence[str] = ()
) -> None:
    """Write rows under `header`, by default their keys.

    Text that would start a formula gets a `'`, and control characters are spelt out.
    """
    with Path(path).open("w", encoding="utf-8", newline="") as file:
        # Quoting all text keeps it in one cell, whichever delimiter the spreadsheet expects.
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        if header:
            csv.writer(file).writerow(map(_inert, header))
        for row in rows:
            if not header:
                csv.writer(file).writerow(header := list(row))
            writer.writerow([_inert(row.get(key)) for key in header])


def _inert(value: object) -> object:
    if not isinstance(value, str):
        return value
    return guard_formula(_CONTROL.sub(lambda control: printable(control[0]), value))


def guard_formula(text: str) -> str:
    """Put a `'` before text that a spreadsheet would run."""
    return "'" + text if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
