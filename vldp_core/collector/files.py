"""The small files of a survey's folder: written durably, and read with care."""

import os
import tomllib
from pathlib import Path
from typing import Any

from vldp_core.errors import InputError
from vldp_core.sheets.decoding import open_lines
from vldp_core.text import printable, quoted

FORMAT = 1


def write_new(path: Path, content: bytes, mode: int) -> None:
    """Create a file that did not exist, whole or not at all."""
    with open(path, "xb", buffering=0, opener=lambda p, flags: os.open(p, flags, mode)) as file:
        try:
            while content:
                content = content[file.write(content) :]
            os.fsync(file.fileno())
        except OSError:
            path.unlink()
            raise


def sync_folder(path: Path) -> None:
    """Make the names of new files durable, where the system has a way."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def read_text(path: Path) -> str:
    with open_lines(path, None) as lines:
        return "".join(lines)


def read_private(path: Path) -> str:
    text = read_text(path)
    if os.name == "posix" and path.stat().st_mode & 0o077:
        raise InputError(f"others can use {printable(str(path))}; run chmod 600 on it")
    return text


def parse_versioned(path: Path, text: str) -> dict[str, Any]:
    """Parse TOML with a `format` key. Errors quote nothing else, as the file may be secret."""
    try:
        fields = tomllib.loads(text)
        version = fields["format"]
    except (ValueError, KeyError):
        raise damaged(path) from None
    if type(version) is not int:
        raise damaged(path)
    if version != FORMAT:
        raise InputError(
            f"this vldp reads {path.name} in format {FORMAT}, not {quoted(version)}; upgrade it"
        )
    return fields


def damaged(path: Path) -> InputError:
    return InputError(f"{printable(str(path))} is damaged; restore it from a backup")
