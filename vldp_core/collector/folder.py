"""A survey's folder: the frozen survey, its secret key and the operator's token."""

import hashlib
import os
import re
import secrets
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import tomli_w
from nacl.signing import SigningKey

from vldp_core.collector import files
from vldp_core.errors import InputError
from vldp_core.surveys import Survey
from vldp_core.surveys.files import MAX_FILE_BYTES, is_frozen, read_settings, survey_from
from vldp_core.text import printable

SURVEY_FILE = "survey.toml"
KEY_FILE = "secret.key"
TOKEN_FILE = "operator.token"  # noqa: S105 (a file's name)
DATABASE_FILE = "reports.sqlite"
SERVED_FILE = "served.toml"
FILES = (SURVEY_FILE, KEY_FILE, TOKEN_FILE, DATABASE_FILE, SERVED_FILE)

_SECRET_SIZE = 32
_TOKEN = re.compile(r"[!-~]{32,256}")

Directory = str | os.PathLike[str]


@dataclass(frozen=True)
class Folder:
    path: Path
    survey: Survey
    secret: bytes = field(repr=False)

    @classmethod
    def open(cls, directory: Directory, backend: str | None = None) -> "Folder":
        """Read a folder, whose survey must be the one that its key was made for."""
        path = Path(directory).absolute()
        if not (path / SURVEY_FILE).exists():
            raise InputError(
                f"{printable(str(directory))} has no {SURVEY_FILE}; name a folder made by vldp init"
            )
        digest, secret = _read_key(path / KEY_FILE)
        settings = read_settings(path / SURVEY_FILE) | ({"backend": backend} if backend else {})
        survey = survey_from(settings) if is_frozen(settings) else None
        if survey is None or survey.digest != digest:
            raise InputError(
                f"{SURVEY_FILE} has changed since vldp init, and invitations and reports hold only "
                "for the original; undo the edit, or init a new survey"
            )
        return cls(path, survey, secret)

    @cached_property
    def signing_key(self) -> SigningKey:
        return SigningKey(self._derive(b"vldp/1/invite"))

    @cached_property
    def offer_seed(self) -> bytes:
        """Every replica derives the same offers and challenges from this."""
        return self._derive(b"vldp/1/offer")

    @cached_property
    def fingerprint(self) -> bytes:
        """Ties a database to this survey and this key."""
        return self.survey.digest + bytes(self.signing_key.verify_key)

    def operator_token(self) -> str:
        token = files.read_private(self.path / TOKEN_FILE).strip()
        if not _TOKEN.fullmatch(token):
            raise InputError(f"{TOKEN_FILE} must hold 32 to 256 random ASCII characters, no spaces")
        return token

    def _derive(self, purpose: bytes) -> bytes:
        return hashlib.blake2b(key=self.secret, person=purpose, digest_size=32).digest()


def init(directory: Directory, survey: Survey) -> None:
    """Freeze `survey` in `directory`, with a new key and operator's token. Overwrite nothing."""
    path, name = Path(directory), printable(str(directory))
    preference = {"backend": survey.backend} if survey.backend else {}
    frozen = tomli_w.dumps(survey.to_dict() | preference)
    key = {
        "format": files.FORMAT,
        "survey": survey.digest.hex(),
        "secret": secrets.token_hex(_SECRET_SIZE),
    }
    contents = {
        KEY_FILE: (tomli_w.dumps(key).encode(), 0o600),
        TOKEN_FILE: (f"{secrets.token_hex(_SECRET_SIZE)}\n".encode(), 0o600),
        SURVEY_FILE: (f"# Frozen. Only `backend` may change.\n{frozen}".encode(), 0o644),
    }
    if len(contents[SURVEY_FILE][0]) > MAX_FILE_BYTES:
        raise InputError(f"the labels take over {MAX_FILE_BYTES >> 20} MiB; shorten them")
    for file in FILES:
        if os.path.lexists(path / file):
            raise InputError(f"{name} already holds a {file}; choose another folder")

    written: list[Path] = []
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        for file, (content, mode) in contents.items():
            files.write_new(path / file, content, mode)
            written.append(path / file)
        files.sync_folder(path)
    except OSError as error:
        for partial in written:
            partial.unlink()
        raise InputError(f"cannot create a survey in {name}: {error.strerror}") from None


def _read_key(path: Path) -> tuple[bytes, bytes]:
    """Return the survey's digest and the secret."""
    fields = files.parse_versioned(path, files.read_private(path))
    try:
        digest, secret = bytes.fromhex(fields["survey"]), bytes.fromhex(fields["secret"])
    except (ValueError, KeyError, TypeError):
        raise files.damaged(path) from None
    if len(secret) != _SECRET_SIZE:
        raise files.damaged(path)
    return digest, secret
