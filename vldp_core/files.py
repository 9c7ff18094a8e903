"""Reading a small file that a user names, and saying why a file cannot be used."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.text import printable

MAX_SURVEY_BYTES = 2**26


@contextmanager
def trying_to(action: str, path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn an `OSError` into one line, such as "cannot write FILE: Permission denied"."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot {action} {printable(str(path))}: {error.strerror}") from None


def read_bytes(path: str | os.PathLike[str], most: int, too_large: InputError) -> bytes:
    with trying_to("read", path), Path(path).open("rb") as file:
        data = file.read(most + 1)
    if len(data) > most:
        raise too_large
    return data


def read_text(path: str | os.PathLike[str], most: int, too_large: InputError) -> str:
    """Read a file of up to `most` bytes, as an editor may have saved it."""
    data = read_bytes(path, most, too_large)
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"{printable(str(path))} is not UTF-8 text; save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
