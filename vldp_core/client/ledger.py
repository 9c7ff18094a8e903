"""The respondent's durable record of every answer, shared safely by any number of processes."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import astuple
from pathlib import Path

from vldp_core.client.answer import Answer
from vldp_core.errors import InputError, ProtocolError
from vldp_core.text import printable

FORMAT = 1

_FILE = "ledger.sqlite"
_LOCK_SECONDS = 60
_CREATING = threading.Lock()
_SCHEMA = """
    CREATE TABLE answers (
        survey_id TEXT PRIMARY KEY,
        survey_digest BLOB NOT NULL,
        collector TEXT NOT NULL,
        epsilon REAL NOT NULL,
        participant BLOB NOT NULL,
        accepted INTEGER NOT NULL,
        frames BLOB NOT NULL,
        value INTEGER,
        tape BLOB
    )
"""

State = str | os.PathLike[str] | None


class Ledger:
    """The ledger in the folder `state`: by default `VLDP_STATE`, or else the user's own."""

    def __init__(self, state: State) -> None:
        state = state or os.environ.get("VLDP_STATE")
        if not state:
            state = Path(os.environ.get("XDG_STATE_HOME") or "~/.local/state", "vldp")
        self.path = Path(state).expanduser() / _FILE

    def find(self, survey_id: str) -> Answer | None:
        with self._locked() as database:
            return _find(database, survey_id)

    def totals(self) -> dict[str, float]:
        with self._locked() as database:
            return _totals(database)

    def swap(self, old: Answer | None, new: Answer, budget: float | None = None) -> Answer:
        """Store `new`, unless another process has moved on from `old`. Return what stands."""
        with self._locked() as database:
            current = _find(database, new.survey_id)
            if current is not None and current != old:
                return current
            database.execute("REPLACE INTO answers VALUES (?,?,?,?,?,?,?,?,?)", astuple(new))
            if budget is not None and (total := _totals(database)[new.collector]) > budget:
                raise ProtocolError(
                    f"this answer would bring the ε spent with {new.collector} to {total:.4g}, "
                    f"above the budget of {budget:g}; nothing was sent"
                )
        return new

    @contextmanager
    def _locked(self) -> Iterator[sqlite3.Connection]:
        """Run one transaction, which is on the disk when the block ends."""
        try:
            self._make_private()
            db = sqlite3.connect(self.path, timeout=_LOCK_SECONDS, isolation_level=None)
            with closing(db):
                db.execute("PRAGMA synchronous = EXTRA")
                db.execute("PRAGMA fullfsync = ON")
                db.execute("PRAGMA secure_delete = ON")
                db.execute("BEGIN IMMEDIATE")
                self._check_format(db)
                yield db
                db.execute("COMMIT")
        except (OSError, sqlite3.Error) as error:
            raise InputError(
                f"cannot use the ledger {printable(str(self.path))} "
                f"({getattr(error, 'strerror', error)}); nothing is sent until it is mended"
            ) from None

    def _make_private(self) -> None:
        self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Closing any descriptor of the file would drop the locks of this process's other threads.
        with _CREATING, suppress(FileExistsError):
            self.path.touch(mode=0o600, exist_ok=False)
        if self.path.is_file() and self.path.stat().st_mode & 0o077:
            self.path.chmod(0o600)

    def _check_format(self, database: sqlite3.Connection) -> None:
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version == 0:
            database.execute(_SCHEMA)
            database.execute(f"PRAGMA user_version = {FORMAT}")
        elif version != FORMAT:
            raise InputError(f"this vldp reads ledger format {FORMAT}, not {version}; upgrade it")


def epsilon_spent(state: State = None) -> dict[str, float]:
    """Return the total true ε of the answers begun with each collector, by host name."""
    ledger = Ledger(state)
    return ledger.totals() if ledger.path.exists() else {}


def _find(database: sqlite3.Connection, survey_id: str) -> Answer | None:
    row = database.execute("SELECT * FROM answers WHERE survey_id = ?", (survey_id,)).fetchone()
    return Answer(*row) if row else None


def _totals(database: sqlite3.Connection) -> dict[str, float]:
    return dict(database.execute("SELECT collector, sum(epsilon) FROM answers GROUP BY collector"))
