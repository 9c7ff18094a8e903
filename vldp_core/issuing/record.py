"""What an issuer remembers, so that nobody gets vouchers for two values and can pick one."""

import hashlib
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.facts import Fact
from vldp_core.text import printable

FORMAT = 1
_LOCK_SECONDS = 60
_DIGEST_SIZE = 16
_SCHEMA = f"""
    CREATE TABLE fact (digest BLOB NOT NULL);
    CREATE TABLE holders (holder BLOB PRIMARY KEY, value BLOB NOT NULL) WITHOUT ROWID;
    PRAGMA user_version = {FORMAT}"""


@dataclass(frozen=True)
class Record:
    """Both columns of `holders` are keyed digests."""

    database: sqlite3.Connection
    key: bytes = field(repr=False)

    def admits(self, holder: bytes, number: int) -> bool:
        """Note the holder's number, and tell whether it is the only one that they have had."""
        name, value = self._digest(holder), self._digest(holder + number.to_bytes(8))
        self.database.execute("INSERT OR IGNORE INTO holders VALUES (?, ?)", (name, value))
        found = self.database.execute("SELECT value FROM holders WHERE holder = ?", [name])
        return bool(found.fetchone()[0] == value)

    @property
    def added(self) -> int:
        return self.database.total_changes

    def commit(self) -> None:
        self.database.execute("COMMIT")

    def _digest(self, data: bytes) -> bytes:
        return hashlib.blake2b(data, key=self.key, digest_size=_DIGEST_SIZE).digest()


def empty(fact: Fact) -> bytes:
    """Return the file of a record with nobody in it."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
        database.executescript(_SCHEMA)
        database.execute("INSERT INTO fact VALUES (?)", [fact.digest])
        return database.serialize()


@contextmanager
def changing(path: Path, fact: Fact, key: bytes) -> Iterator[Record]:
    """Lock the record. Whatever the block does not commit is undone."""
    try:
        uri = f"{path.absolute().as_uri()}?mode=rw"
        database = sqlite3.connect(uri, timeout=_LOCK_SECONDS, isolation_level=None, uri=True)
        with closing(database):
            database.execute("PRAGMA synchronous = EXTRA")
            database.execute("PRAGMA fullfsync = ON")
            database.execute("BEGIN IMMEDIATE")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > FORMAT:
                raise InputError(
                    f"this vldp reads {path.name} in format {FORMAT}, not {version}; upgrade it"
                )
            if database.execute("SELECT digest FROM fact").fetchall() != [(fact.digest,)]:
                raise sqlite3.DatabaseError("it belongs to another fact")
            yield Record(database, key)
    except sqlite3.Error as error:
        raise InputError(
            f"cannot use {printable(str(path))} ({error}), which keeps anyone from getting two "
            "values; if it is lost, restore its latest copy, or make a new issuer"
        ) from None
