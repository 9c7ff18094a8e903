"""A survey's folder: the frozen survey, its secrets, and the other small files in it."""

import hmac
import os
import re
import secrets
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import tomli_w
from nacl.signing import SigningKey

from vldp_core.collector import private_files
from vldp_core.collector.private_files import SECRET_SIZE, Directory, derive_key, read_text
from vldp_core.collector.tally_limits import check_waves
from vldp_core.errors import InputError
from vldp_core.files import MAX_SURVEY_BYTES, trying_to
from vldp_core.limits import check_count
from vldp_core.network.invitations import Invitation
from vldp_core.planning import read_questionnaire
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.files import is_frozen, read_settings
from vldp_core.surveys import Survey
from vldp_core.text import printable

SURVEY_FILE = "survey.toml"
KEY_FILE = "secret.key"
TOKEN_FILE = "operator.token"  # noqa: S105 (a file's name)
DATABASE_FILE = "reports.sqlite"
SERVED_FILE = "served.toml"
POLICY_FILE = "policy.toml"
WORDS_FILE = "words.toml"
INVITED_FILE = "invited.toml"
BACKED_UP = (KEY_FILE, SERVED_FILE, TOKEN_FILE, POLICY_FILE, WORDS_FILE, INVITED_FILE, SURVEY_FILE)
"""In the order in which they are restored. The key goes first, to show whose folder it is if that
is interrupted. Nothing can be served without the survey, and by then the list of databases forbids
starting on an empty one."""

UNKNOWN_DATABASE = "a database that was made after the backup, if any"

_TAKEN = (SURVEY_FILE, KEY_FILE, TOKEN_FILE, DATABASE_FILE, SERVED_FILE, POLICY_FILE, INVITED_FILE)
_MOST_REPORTS = 10**12
_TOKEN = re.compile(r"[!-~]{32,256}")


@dataclass(frozen=True)
class Folder:
    path: Path
    questionnaire: Questionnaire
    secret: bytes = field(repr=False)

    @classmethod
    def open(cls, directory: Directory, backend: str | None = None) -> "Folder":
        """Read a folder, whose survey must be the one that its key was made for."""
        path = Path(directory).absolute()
        if not (path / SURVEY_FILE).exists():
            raise InputError(
                f"{printable(str(directory))} has no {SURVEY_FILE}; name a folder made by vldp init"
            )
        key = private_files.read_private(path / KEY_FILE)
        digest, secret = private_files.parse_key(path / KEY_FILE, key, "survey")
        return cls(path, read_survey(path, digest, backend), secret)

    @cached_property
    def signing_key(self) -> SigningKey:
        return SigningKey(derive_key(self.secret, b"vldp/1/invite"))

    @cached_property
    def offer_seed(self) -> bytes:
        """Every replica derives the same offers and challenges from this."""
        return derive_key(self.secret, b"vldp/1/offer")

    @cached_property
    def participant_key(self) -> bytes:
        """Turns the id of a listed person into their participant."""
        return derive_key(self.secret, b"vldp/2/person")

    @cached_property
    def fingerprint(self) -> bytes:
        """Ties a database to this survey and this key."""
        return self.questionnaire.digest + bytes(self.signing_key.verify_key)

    def check(self, invitation: Invitation) -> Invitation:
        """Return an invitation that was issued from this folder, or raise `InputError`."""
        if invitation.survey != self.questionnaire.digest:
            raise InputError("the invitation is for another survey")
        if not invitation.is_signed_by(self.signing_key.verify_key):
            raise InputError("the invitation's signature is wrong")
        invitation.check_fits(self.questionnaire)
        return invitation

    def operator_token(self) -> str:
        return parse_token(private_files.read_private(self.path / TOKEN_FILE))

    def metrics_token(self) -> str:
        """It changes with the operator's token, and gives no way back to it."""
        return hmac.digest(self.operator_token().encode(), b"vldp/1/metrics", "sha256").hex()

    def min_reports(self) -> int:
        """Read afresh each time, so that an edit needs no restart."""
        return read_min_reports(self.path)


def init(directory: Directory, survey: Survey | Questionnaire, *, min_reports: int = 0) -> None:
    """Freeze `survey` in `directory`, with a new key and operator's token. Overwrite nothing.

    No estimate will be shown that rests on fewer than `min_reports` reports.
    """
    check_count("min_reports", min_reports, 0, _MOST_REPORTS)
    check_waves(Questionnaire.of(survey))
    preference = {"backend": survey.backend} if survey.backend else {}
    frozen = tomli_w.dumps(survey.to_dict() | preference)
    key = {"survey": survey.digest.hex(), "secret": secrets.token_hex(SECRET_SIZE)}
    contents = {
        KEY_FILE: private_files.versioned(key),
        TOKEN_FILE: f"{secrets.token_hex(SECRET_SIZE)}\n".encode(),
        SURVEY_FILE: f"# Frozen. Only `backend` may change.\n{frozen}".encode(),
    }
    if min_reports:
        contents[POLICY_FILE] = private_files.versioned({"min_reports": min_reports})
    if len(contents[SURVEY_FILE]) > MAX_SURVEY_BYTES:
        raise InputError(f"the labels take over {MAX_SURVEY_BYTES >> 20} MiB; shorten them")
    for file in _TAKEN:
        if os.path.lexists(Path(directory, file)):
            name = printable(str(directory))
            raise InputError(f"{name} already holds a {file}; choose another folder")
    with ExitStack() as undo:
        add_to_folder(Path(directory), contents, undo)
        undo.pop_all()


def add_to_folder(path: Path, contents: Mapping[str, bytes], undo: ExitStack) -> None:
    with trying_to("create a survey in", path):
        private_files.add_files(path, contents, undo, public=SURVEY_FILE)


def metrics_token(directory: Directory) -> str:
    """Return a bearer token that opens `/metrics` and nothing else."""
    return Folder.open(directory).metrics_token()


def parse_token(text: str) -> str:
    if not _TOKEN.fullmatch(token := text.strip()):
        raise InputError(f"{TOKEN_FILE} must hold 32 to 256 random ASCII characters, no spaces")
    return token


def read_survey(folder: Path, digest: bytes, backend: str | None = None) -> Questionnaire:
    settings = read_settings(folder / SURVEY_FILE) | ({"backend": backend} if backend else {})
    survey = read_questionnaire(settings) if is_frozen(settings) else None
    if survey is None or survey.digest != digest:
        raise InputError(
            f"{SURVEY_FILE} has changed since vldp init, and invitations and reports hold only "
            "for the original; undo the edit, or init a new survey"
        )
    return survey


def read_min_reports(folder: Path) -> int:
    path = folder / POLICY_FILE
    if not os.path.lexists(path):
        return 0
    mistake = InputError(
        f"{POLICY_FILE} must hold two lines, like 'format = 1' and 'min_reports = 100'; mend it"
    )
    policy = private_files.parse_versioned(path, read_text(path), mistake)
    if policy.keys() != {"format", "min_reports"}:
        raise mistake
    check_count(f"min_reports in {POLICY_FILE}", policy["min_reports"], 0, _MOST_REPORTS)
    return int(policy["min_reports"])


class Served(NamedTuple):
    """The databases that a folder has used, the latest last, so that a lost one is noticed.

    `unserved` means that nothing has used one yet, but for an operator's changes to the default.
    Those may then be repeated on an empty database, where no invitation can be used again.
    """

    databases: list[str]
    unserved: bool = False

    def encode(self) -> bytes:
        mark = {"unserved": True} if self.unserved else {}
        return private_files.versioned({"databases": self.databases} | mark)


def read_served(folder: Path) -> Served:
    path = folder / SERVED_FILE
    if not path.exists():
        return Served([], unserved=True)
    fields = private_files.parse_versioned(path, read_text(path))
    names = fields.get("databases")
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise private_files.damaged(path)
    return Served(names, bool(fields.get("unserved")))


def read_id_column(folder: Path) -> str | None:
    """Return the name of the column by whose ids people were first invited, if any were."""
    path = folder / INVITED_FILE
    if not os.path.lexists(path):
        return None
    name = private_files.parse_versioned(path, read_text(path)).get("id")
    if not isinstance(name, str):
        raise private_files.damaged(path)
    return name
