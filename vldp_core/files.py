"""Reading a small file that a user names."""

import codecs
import os
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.text import printable

MAX_SURVEY_BYTES = 2**26


def read_bytes(path: str | os.PathLike[str], most: int, too_large: InputError) -> bytes:
    try:
        with Path(path).open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise InputError(f"cannot read {printable(str(path))}: {error.strerror}") from None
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
