"""From a file's bytes to lines of text."""

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO

from vldp_core.errors import InputError
from vldp_core.text import quoted, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
MAX_ROW_LENGTH = 2**22
_UNDECODED = re.compile(r"[\udc80-\udcff]+")
_GARBLED = re.compile(r"\ufffd|[^\0-\x7f]{3}|^[^\0-\x7f]{2}$")


def decode_lines(name: str, head: bytes, file: IO[bytes], encoding: str | None) -> Iterator[str]:
    """Decode `file`, which begins with `head`. Bytes that are not UTF-8 are left to `Mender`."""
    detected = _detect(head, encoding)
    errors = "surrogateescape" if detected == "utf-8" and not encoding else "strict"
    try:
        with io.TextIOWrapper(file, detected, errors) as text:
            for number, line in enumerate(iter(lambda: text.readline(MAX_ROW_LENGTH), ""), 1):
                if len(line) == MAX_ROW_LENGTH:
                    raise InputError(
                        f"{name} has a line of {MAX_ROW_LENGTH:,} characters or more; is it CSV?"
                    )
                # Joined files keep their byte-order marks. Old tools end a file with NUL or Ctrl-Z.
                line = line.lstrip("\ufeff").rstrip("\0\x1a")
                if "\0" in line:
                    raise InputError(
                        f"line {number} of {name} has a NUL; save the file as UTF-8 text"
                    )
                yield line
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


class Mender:
    """Repairs cells, with one warning, unless they come out as no Western language would."""

    warned = False

    def __call__(self, row: int, cell: str) -> str:
        text = repair(cell)
        if text == cell:
            return cell
        # Other alphabets, read as Windows-1252, come out as runs of accents and symbols.
        if _GARBLED.search(text.strip()):
            raise InputError(
                f"row {row} is neither UTF-8 nor Windows-1252; "
                "name the file's encoding, as in --encoding cp1251"
            )
        if not self.warned:
            self.warned = True
            warn(
                f"row {row} is not UTF-8, so it is read as Windows-1252; "
                "if labels look wrong, name the encoding (--encoding)"
            )
        return text


def _detect(head: bytes, declared: str | None) -> str:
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
