"""A survey's folder: the frozen survey, its secret key and the operator's token."""

import hashlib
import hmac
import os
import re
import secrets
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import tomli_w
from nacl.signing import SigningKey

from vldp_core.collector import private_files
from vldp_core.collector.tally_limits import check_waves
from vldp_core.errors import InputError
from vldp_core.files import MAX_SURVEY_BYTES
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
FILES = (SURVEY_FILE, KEY_FILE, TOKEN_FILE, DATABASE_FILE, SERVED_FILE, POLICY_FILE, INVITED_FILE)
BACKED_UP = (SURVEY_FILE, KEY_FILE, TOKEN_FILE, SERVED_FILE, POLICY_FILE, WORDS_FILE, INVITED_FILE)

_SECRET_SIZE = 32
_MOST_REPORTS = 10**12
_TOKEN = re.compile(r"[!-~]{32,256}")

Directory = str | os.PathLike[str]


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
        digest, secret = parse_key(path / KEY_FILE, private_files.read_private(path / KEY_FILE))
        return cls(path, read_survey(path, digest, backend), secret)

    @cached_property
    def signing_key(self) -> SigningKey:
        return SigningKey(self._derive(b"vldp/1/invite"))

    @cached_property
    def offer_seed(self) -> bytes:
        """Every replica derives the same offers and challenges from this."""
        return self._derive(b"vldp/1/offer")

    @cached_property
    def participant_key(self) -> bytes:
        """Turns the id of a listed person into their participant."""
        return self._derive(b"vldp/2/person")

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
        survey = self.questionnaire
        sizes = [len(each.labels) for each in survey.groupings]
        invitation.check_fits(survey.format, sizes, bool(survey.facts))
        return invitation

    def operator_token(self) -> str:
        return parse_token(private_files.read_private(self.path / TOKEN_FILE))

    def metrics_token(self) -> str:
        """It changes with the operator's token, and gives no way back to it."""
        return hmac.digest(self.operator_token().encode(), b"vldp/1/metrics", "sha256").hex()

    def min_reports(self) -> int:
        """Read afresh each time, so that an edit needs no restart."""
        return read_min_reports(self.path)

    def _derive(self, purpose: bytes) -> bytes:
        return hashlib.blake2b(key=self.secret, person=purpose, digest_size=32).digest()


def init(directory: Directory, survey: Survey | Questionnaire, *, min_reports: int = 0) -> None:
    """Freeze `survey` in `directory`, with a new key and operator's token. Overwrite nothing.

    No estimate will be shown that rests on fewer than `min_reports` reports.
    """
    check_count("min_reports", min_reports, 0, _MOST_REPORTS)
    check_waves(Questionnaire.of(survey))
    preference = {"backend": survey.backend} if survey.backend else {}
    frozen = tomli_w.dumps(survey.to_dict() | preference)
    key = {"survey": survey.digest.hex(), "secret": secrets.token_hex(_SECRET_SIZE)}
    contents = {
        KEY_FILE: private_files.versioned(key),
        TOKEN_FILE: f"{secrets.token_hex(_SECRET_SIZE)}\n".encode(),
        SURVEY_FILE: f"# Frozen. Only `backend` may change.\n{frozen}".encode(),
    }
    if min_reports:
        contents[POLICY_FILE] = private_files.versioned({"min_reports": min_reports})
    if len(contents[SURVEY_FILE]) > MAX_SURVEY_BYTES:
        raise InputError(f"the labels take over {MAX_SURVEY_BYTES >> 20} MiB; shorten them")
    for file in FILES:
        if os.path.lexists(Path(directory, file)):
            name = printable(str(directory))
            raise InputError(f"{name} already holds a {file}; choose another folder")
    with ExitStack() as undo:
        add_files(Path(directory), contents, undo)
        undo.pop_all()


def add_files(path: Path, contents: Mapping[str, bytes], undo: ExitStack) -> None:
    """Write new files in order, each durable before the next. `undo` takes them away again."""
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
        for file, content in contents.items():
            private_files.write_new(path / file, content, 0o644 if file == SURVEY_FILE else 0o600)
            undo.callback((path / file).unlink)
            private_files.sync_folder(path)
    except OSError as error:
        name = printable(str(path))
        raise InputError(f"cannot create a survey in {name}: {error.strerror}") from None


def metrics_token(directory: Directory) -> str:
    """Return a bearer token that opens `/metrics` and nothing else."""
    return Folder.open(directory).metrics_token()


def parse_key(path: Path, text: str) -> tuple[bytes, bytes]:
    """Return the survey's digest and the secret."""
    fields = private_files.parse_versioned(path, text)
    try:
        digest, secret = bytes.fromhex(fields["survey"]), bytes.fromhex(fields["secret"])
    except (ValueError, KeyError, TypeError):
        raise private_files.damaged(path) from None
    if len(secret) != _SECRET_SIZE:
        raise private_files.damaged(path)
    return digest, secret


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
    policy = private_files.parse_versioned(path, private_files.read_text(path), mistake)
    if policy.keys() != {"format", "min_reports"}:
        raise mistake
    check_count(f"min_reports in {POLICY_FILE}", policy["min_reports"], 0, _MOST_REPORTS)
    return int(policy["min_reports"])


def read_id_column(folder: Path) -> str | None:
    """Return the name of the column by whose ids people were first invited, if any were."""
    path = folder / INVITED_FILE
    if not os.path.lexists(path):
        return None
    name = private_files.parse_versioned(path, private_files.read_text(path)).get("id")
    if not isinstance(name, str):
        raise private_files.damaged(path)
    return name
