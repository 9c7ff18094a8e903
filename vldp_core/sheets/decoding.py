"""From a file's bytes to lines of text."""

import codecs
import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.text import printable, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "an Excel workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an old Excel workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
}
_MAX_LINE = 2**22


@contextmanager
def open_lines(path: Path, encoding: str | None) -> Iterator[Iterator[str]]:
    """Read `path` once, so that a pipe works too. Bytes that are not UTF-8 are left to `repair`."""
    name = printable(str(path))
    try:
        with path.open("rb") as file:
            detected = _detect(name, file.peek(1024)[:1024], encoding)
            errors = "surrogateescape" if detected == "utf-8" and not encoding else "strict"
            yield _lines(name, io.TextIOWrapper(file, detected, errors))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(
            f"{name} is not valid {detected} text; save it as UTF-8, or name its encoding"
        ) from None


def repair(cell: str) -> str:
    """Read a cell that was not UTF-8 as Windows-1252, and return any other as it is."""
    if not cell.isascii():
        try:
            cell.encode()
        except UnicodeEncodeError:
            return cell.encode(errors="surrogateescape").decode("cp1252", "backslashreplace")
    return cell


def _detect(name: str, head: bytes, declared: str | None) -> str:
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"{name} is {kind}; save it as CSV")
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if declared:
        try:
            "".encode(declared)
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding {quoted(declared)}; try one like cp1251") from None
        return declared
    if b"\0" in head.rstrip(b"\0"):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _lines(name: str, text: io.TextIOBase) -> Iterator[str]:
    while line := text.readline(_MAX_LINE):
        if len(line) == _MAX_LINE:
            raise InputError(f"{name} has a line of {_MAX_LINE:,} characters or more; is it CSV?")
        # Joined files keep their byte-order marks, and old tools end a file with NUL or Ctrl-Z.
        yield line.lstrip("\ufeff").rstrip("\0\x1a")
