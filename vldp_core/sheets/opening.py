"""From a path to its bytes, unpacked. A file is opened once, so that a pipe works too."""

import bz2
import gzip
import io
import lzma
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from vldp_core.errors import InputError
from vldp_core.sheets import formats
from vldp_core.text import printable

MAX_UNPACKED_BYTES = 2**30
_SMALL_BYTES = 2**27
_MAX_RATIO = 2000
"""Past `_SMALL_BYTES`. Real rows pack far less tightly, and bzip2 is slow to reach the limit."""
_CHUNK_BYTES = 2**18
_UNPACKERS: dict[str, Callable[[IO[bytes]], Any]] = {
    formats.GZIP: gzip.open,
    formats.BZIP2: bz2.open,
    formats.XZ: lzma.open,
}


def name_of(path: Path) -> str:
    return "standard input" if _is_standard_input(path) else printable(str(path))


def is_pipe(path: Path) -> bool:
    try:
        return _is_standard_input(path) or path.is_fifo()
    except OSError:
        return False  # Opening it says what is wrong.


def check_unpacked(name: str, size: int, remedy: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(f"{name} unpacks to over {MAX_UNPACKED_BYTES >> 20:,} MiB; {remedy}")


def check_ratio(name: str, size: int, packed: int, small: int, most: int, remedy: str) -> None:
    if size > max(small, most * packed):
        raise InputError(
            f"{name} unpacks to over {small >> 20} MiB, and over {most:,} times its size; {remedy}"
        )


@contextmanager
def open_bytes(path: Path) -> Iterator[tuple[str, bytes, IO[bytes]]]:
    """Give the format, the first bytes and the whole stream, which can seek unless it is text."""
    name = name_of(path)
    try:
        with ExitStack() as stack:
            if not _is_standard_input(path):
                file: IO[bytes] = stack.enter_context(path.open("rb"))
            elif sys.stdin is None or sys.stdin.isatty():
                raise InputError("nothing is piped to standard input; name a file")
            else:
                file = sys.stdin.buffer
            head = file.read(formats.HEAD_BYTES)
            kind = formats.identify(head)
            if kind in _UNPACKERS:
                packed = _rewound(name, head, file, stack)
                file = stack.enter_context(_UNPACKERS[kind](packed))
                head = _measure(name, packed, file)
                kind = formats.identify(head)
            if kind == formats.TEXT:
                yield kind, head, io.BufferedReader(_Rejoined(head, file), _CHUNK_BYTES)
            elif kind in (formats.ZIP, formats.PARQUET):
                yield kind, head, _rewound(name, head, file, stack)
            else:
                raise InputError(formats.refusal(name, kind))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from None


def _is_standard_input(path: Path) -> bool:
    return str(path) == "-" and not path.exists()


def _measure(name: str, packed: IO[bytes], unpacked: IO[bytes]) -> bytes:
    """Unpack it all, which is far quicker than parsing it, then start again and return the head."""
    remedy = "unpack it yourself, to a file or a pipe"
    try:
        while unpacked.read(_CHUNK_BYTES):
            check_unpacked(name, unpacked.tell(), remedy)
            check_ratio(name, unpacked.tell(), packed.tell(), _SMALL_BYTES, _MAX_RATIO, remedy)
    except (OSError, EOFError, MemoryError, zlib.error, lzma.LZMAError):
        raise InputError(f"{name} is damaged or cut short; fetch it again") from None
    unpacked.seek(0)
    return unpacked.read(formats.HEAD_BYTES)


def _rewound(name: str, head: bytes, file: IO[bytes], stack: ExitStack) -> IO[bytes]:
    """Return `file` at its start, or a nameless copy if it cannot seek cheaply."""
    if isinstance(file, io.BufferedReader) and file.seekable() and file.tell() == len(head):
        file.seek(0)
        return file
    copy = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
    copy.write(head)
    while chunk := file.read(_CHUNK_BYTES):
        copy.write(chunk)
        check_unpacked(name, copy.tell(), "save it as a file first")
    copy.seek(0)
    return copy


class _Rejoined(io.RawIOBase):
    """The bytes already read from a stream, then the rest. Closing it leaves the stream open."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)
