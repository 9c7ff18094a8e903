"""The ledger's SQLite file: where it is, how it is made, and its formats."""

import os
import sqlite3
import tempfile
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.protocols.wire import HEADER_SIZE, TAG_SIZE, Kind
from vldp_core.text import printable, warn

FORMAT = 3

_FILE = "ledger.sqlite"
_LOCK_SECONDS = 60
_CREATING = threading.Lock()
_FORMAT_2 = (
    """CREATE TABLE answers (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        survey_id TEXT NOT NULL,
        survey_digest BLOB NOT NULL,
        collector_key BLOB,
        collector TEXT NOT NULL,
        url TEXT,
        participant BLOB NOT NULL,
        epsilon REAL NOT NULL,
        UNIQUE (survey_id, collector_key)
    )""",
    """CREATE TABLE items (
        answer INTEGER NOT NULL REFERENCES answers ON DELETE CASCADE,
        item INTEGER NOT NULL,
        value INTEGER,
        tape BLOB,
        frames BLOB NOT NULL,
        disclosed INTEGER NOT NULL,
        accepted INTEGER NOT NULL,
        PRIMARY KEY (answer, item)
    )""",
)
_FROM_FORMAT_2 = (
    """CREATE TABLE vouched (
        answer INTEGER NOT NULL REFERENCES answers ON DELETE CASCADE,
        item INTEGER NOT NULL,
        fact BLOB NOT NULL,
        title TEXT NOT NULL,
        epsilon REAL NOT NULL,
        PRIMARY KEY (answer, item)
    )""",
    f"PRAGMA user_version = {FORMAT}",
)
_SCHEMA = (*_FORMAT_2, *_FROM_FORMAT_2)
_FROM_FORMAT_1 = (
    "ALTER TABLE answers RENAME TO old",
    *_SCHEMA,
    """INSERT INTO answers
        SELECT rowid, survey_id, survey_digest, NULL, collector, NULL, participant, epsilon
        FROM old""",
    # Only `paper` discloses while it still holds the value, in whatever follows its hello.
    f"""INSERT INTO items
        SELECT rowid, 0, value, tape, frames, value IS NULL OR (
            substr(frames, 2, 1) = x'{Kind.HELLO:02x}' AND length(frames) > {HEADER_SIZE + TAG_SIZE}
        ), accepted FROM old""",  # noqa: S608 (constants only)
    "DROP TABLE old",
)

State = str | os.PathLike[str] | None


def locate(state: State) -> Path:
    """Return the ledger's path in the folder `state`: by default `VLDP_STATE`, or the user's own.

    Unless `state` says so, the working folder must play no part.
    """
    if not state and (state := os.environ.get("VLDP_STATE")) and not _path(state).is_absolute():
        warn(
            "VLDP_STATE is a relative path, so each folder has a ledger of its own and allows "
            "another answer; make it absolute"
        )
    if state:
        return _path(state).absolute() / _FILE

    base = os.environ.get("XDG_STATE_HOME")
    if base and (path := _path(base) / "vldp" / _FILE).is_absolute():
        return path
    if base and os.path.lexists(path):
        raise InputError(
            f"XDG_STATE_HOME is ignored, as it is a relative path, but {printable(str(path))} may "
            "hold your answers; make XDG_STATE_HOME absolute"
        )
    if not (path := _path("~/.local/state/vldp") / _FILE).is_absolute():
        raise InputError("there is no home folder to keep the ledger in; pass --state")
    return path


@contextmanager
def transaction(path: Path) -> Iterator[sqlite3.Connection]:
    """Run one transaction, which is on the disk when the block ends."""
    try:
        _make_private(path)
        uri = f"{path.as_uri()}?mode=rw"
        db = sqlite3.connect(uri, timeout=_LOCK_SECONDS, isolation_level=None, uri=True)
        with closing(db):
            db.execute("PRAGMA synchronous = EXTRA")
            db.execute("PRAGMA fullfsync = ON")
            db.execute("PRAGMA secure_delete = ON")
            db.execute("PRAGMA foreign_keys = ON")
            db.execute("BEGIN IMMEDIATE")
            _bring_up_to_date(db)
            yield db
            db.execute("COMMIT")
    except (OSError, sqlite3.Error) as error:
        raise InputError(
            f"cannot use the ledger {printable(str(path))} "
            f"({getattr(error, 'strerror', error)}); nothing is sent until it is mended"
        ) from None


def _path(folder: str | os.PathLike[str]) -> Path:
    return Path(os.path.expanduser(folder))  # noqa: PTH111 (pathlib raises if there is no home)


def _bring_up_to_date(database: sqlite3.Connection) -> None:
    (version,) = database.execute("PRAGMA user_version").fetchone()
    if version == 0:
        raise sqlite3.DatabaseError(
            "its record of your answers is gone: put back a copy, or delete the file if you will "
            "answer none of those surveys again"
        )
    if version in (1, 2):
        for statement in _FROM_FORMAT_1 if version == 1 else _FROM_FORMAT_2:
            database.execute(statement)
    elif version != FORMAT:
        raise InputError(
            f"this vldp reads ledger formats up to {FORMAT}, not {version}; upgrade it"
        )


def _make_private(path: Path) -> None:
    # Closing any descriptor of the file would drop the locks of this process's other threads.
    with _CREATING, suppress(FileExistsError):
        if not os.path.lexists(path):
            _create(path)
    if path.is_file() and path.stat().st_mode & 0o077:
        path.chmod(0o600)


def _create(path: Path) -> None:
    """A new ledger appears whole, so an empty file is always one that has lost its contents."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:
        draft = Path(folder, _FILE)
        draft.touch(mode=0o600)
        with closing(sqlite3.connect(draft)) as database:
            database.executescript(";".join(["BEGIN", *_SCHEMA, "COMMIT"]))
        try:
            os.link(draft, path)
        except OSError:  # A rival was first, or the disk has no hard links.
            with path.open("xb") as file:
                file.write(draft.read_bytes())
                file.flush()
                os.fsync(file.fileno())
