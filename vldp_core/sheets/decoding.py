"""From a file's bytes to lines of text."""

import codecs
import io
import re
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
_UNDECODED = re.compile(r"[\udc80-\udcff]+")
_GARBLED = re.compile(r"\ufffd|[^\0-\x7f]{3}|^[^\0-\x7f]{2}$")


@contextmanager
def open_lines(path: Path, encoding: str | None) -> Iterator[Iterator[str]]:
    """Read `path` once, so that a pipe works too. Bytes that are not UTF-8 are left to `repair`."""
    name = printable(str(path))
    try:
        with path.open("rb") as file:
            detected = _detect(name, file.peek(1024)[:1024], encoding)
            errors = "surrogateescape" if detected == "utf-8" and not encoding else "strict"
            with io.TextIOWrapper(file, detected, errors) as text:
                yield _lines(name, text)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    except UnicodeError:
        raise InputError(
            f"{name} is not valid {detected} text; save it as UTF-8, or name its encoding"
        ) from None


def repair(cell: str) -> str:
    """Read the bytes of a cell that were not UTF-8 as Windows-1252."""
    if cell.isascii():
        return cell
    return _UNDECODED.sub(
        lambda run: run[0].encode(errors="surrogateescape").decode("cp1252", "replace"), cell
    )


def looks_western(repaired: str) -> bool:
    """Other alphabets, read as Windows-1252, come out as runs of accents and symbols."""
    return not _GARBLED.search(repaired.strip())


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
    if head.rstrip(b"\0").count(0) > len(head) / 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return "utf-8"


def _lines(name: str, text: io.TextIOBase) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: text.readline(_MAX_LINE), ""), 1):
        if len(line) == _MAX_LINE:
            raise InputError(f"{name} has a line of {_MAX_LINE:,} characters or more; is it CSV?")
        # Joined files keep their byte-order marks, and old tools end a file with NUL or Ctrl-Z.
        line = line.lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" in line:
            raise InputError(f"line {number} of {name} has a NUL; save the file as UTF-8 text")
        yield line
