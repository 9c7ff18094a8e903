"""Files that hold secrets, such as keys and links: written durably, and read with care."""

import errno
import hashlib
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import tomli_w

from vldp_core import files
from vldp_core.errors import InputError
from vldp_core.parsing import parse_toml
from vldp_core.text import printable, quoted

FORMAT = 1
SECRET_SIZE = 32
_MAX_BYTES = 2**20

Directory = str | os.PathLike[str]


def add_files(folder: Path, contents: Mapping[str, bytes], undo: ExitStack, public: str) -> None:
    """Write new files in order, each durable before the next. `undo` takes them away again.

    Others may read only the one named `public`.
    """
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    for name, content in contents.items():
        write_new(folder / name, content, 0o644 if name == public else 0o600)
        undo.callback((folder / name).unlink)
        _sync_folder(folder)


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


@contextmanager
def drafting(path: Path) -> Iterator[Path]:
    """Yield an empty file for its owner only, which durably becomes `path` if the block ends."""
    draft = path.with_name(f"{path.name}.{secrets.token_hex(8)}")
    draft.touch(mode=0o600, exist_ok=False)
    try:
        yield draft
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        draft.replace(path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def new_file(path: Path) -> Iterator[BinaryIO]:
    """Yield a file for its owner only, which durably appears at a free `path` if the block ends.

    On Linux it has no name until then, so not even a process that is killed leaves a draft.
    """
    try:
        nameless = os.open(path.parent, os.O_TMPFILE | os.O_WRONLY, 0o600)
    except (AttributeError, OSError):
        nameless = None
    if nameless is None:
        with drafting(path) as draft, draft.open("wb") as file:
            yield file
            if os.path.lexists(path):
                raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST))
        return
    with os.fdopen(nameless, "wb") as file:
        yield file
        file.flush()
        os.fsync(nameless)
        # Python follows the link in /proc only if given a descriptor, which this path ignores.
        os.link(f"/proc/self/fd/{nameless}", path, src_dir_fd=nameless)
    _sync_folder(path.parent)


def _sync_folder(path: Path) -> None:
    """Make the names of new files durable, where the system has a way."""
    if os.name == "posix":
        descriptor = os.open(path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def read_text(path: Path) -> str:
    return files.read_text(path, _MAX_BYTES, damaged(path))


def read_private(path: Path) -> str:
    text = read_text(path)
    if os.name == "posix" and path.stat().st_mode & 0o077:
        raise InputError(f"others can use {printable(str(path))}; run chmod 600 on it")
    return text


def versioned(fields: dict[str, Any]) -> bytes:
    return tomli_w.dumps({"format": FORMAT} | fields).encode()


def parse_versioned(path: Path, text: str, mistake: InputError | None = None) -> dict[str, Any]:
    """Parse TOML with a `format` key. Errors quote nothing else, as the file may be secret.

    For a file that people edit, `mistake` is raised in place of calling it damaged.
    """
    try:
        fields = parse_toml(text)
        version = fields["format"]
    except (ValueError, KeyError):
        version = None
    if type(version) is not int:
        raise mistake or damaged(path)
    if version != FORMAT:
        raise InputError(
            f"this vldp reads {path.name} in format {FORMAT}, not {quoted(version)}; upgrade it"
        )
    return fields


def parse_key(path: Path, text: str, subject: str) -> tuple[bytes, bytes]:
    """Return the digest of the `subject` that a key was made for, and the secret."""
    fields = parse_versioned(path, text)
    try:
        digest, secret = bytes.fromhex(fields[subject]), bytes.fromhex(fields["secret"])
    except (ValueError, KeyError, TypeError):
        raise damaged(path) from None
    if len(secret) != SECRET_SIZE:
        raise damaged(path)
    return digest, secret


def derive_key(secret: bytes, purpose: bytes) -> bytes:
    return hashlib.blake2b(key=secret, person=purpose, digest_size=32).digest()


def damaged(path: Path) -> InputError:
    return InputError(f"{printable(str(path))} is damaged; restore it from a backup")
