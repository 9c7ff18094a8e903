"""SQLite: one file, which workers on one machine can share."""

import os
import sqlite3
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from vldp_core.collector.storage.database import LOCK_SECONDS, Access, Database, Values
from vldp_core.errors import InputError, UnavailableError
from vldp_core.text import printable


class SQLite(Database):
    def __init__(self, name: str, path: Path) -> None:
        engine = sa.create_engine(
            "sqlite://", creator=self._open, poolclass=sa.QueuePool, hide_parameters=True
        )
        super().__init__(name, engine)
        self.path = path
        self._inodes: dict[str, int] = {}

    def close(self) -> None:
        super().close()
        self._inodes = {}

    @property
    def files(self) -> list[Path]:
        return files_of(self.path)

    def exists(self) -> bool:
        return self.path.exists()

    def create(self) -> None:
        """Build it aside, since SQLite does not wait for a lock when it changes to a log."""
        if Path(f"{self.path}-wal").exists() and not self.exists():
            raise InputError(
                printable(f"{self.name}-wal is left from a lost database; move it away")
            )
        draft = self.path.with_name(f"{self.path.name}.{os.urandom(8).hex()}")
        try:
            draft.touch(mode=0o600)
            with closing(sqlite3.connect(draft)) as connection:
                connection.execute("PRAGMA journal_mode = WAL")
            with suppress(FileExistsError):
                self.path.hardlink_to(draft)
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", error)
            raise UnavailableError(printable(f"cannot create {self.name}: {cause}")) from None
        finally:
            draft.unlink(missing_ok=True)

    def _open(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{self.path.as_uri()}?mode=rw",
            timeout=LOCK_SECONDS,
            isolation_level=None,
            check_same_thread=False,
            uri=True,
        )
        connection.execute("PRAGMA journal_mode = WAL")
        connection.execute("PRAGMA synchronous = FULL")
        connection.execute("PRAGMA fullfsync = ON")
        connection.execute("PRAGMA secure_delete = FAST")
        connection.execute("PRAGMA schema_version")  # The first read opens the log.
        self._inodes = self._inodes or self._current_inodes()
        return connection

    def _begin(self, connection: sa.Connection, access: Access) -> None:
        connection.exec_driver_sql("BEGIN" if access is Access.SNAPSHOT else "BEGIN IMMEDIATE")
        if access is Access.MIGRATE:
            # A process that was killed may have left a commit in the log that never reached the
            # disk. Its report will be acknowledged when it is resent, so force the log out now.
            connection.exec_driver_sql("PRAGMA user_version = 0")

    def _among(self, table: sa.Table, keys: Sequence[Any]) -> tuple[str, Values]:
        return f"IN ({_places(len(keys))})", tuple(keys)

    def _listing(self, table: sa.Table, rows: list[Values]) -> tuple[str, list[Values]]:
        return f"VALUES ({_places(len(table.c))})", rows

    def _check_present(self) -> None:
        """SQLite goes on committing to a file that has been deleted or replaced."""
        if self._current_inodes() != self._inodes:
            raise OSError("its file was deleted or replaced; restore it and restart")

    def _current_inodes(self) -> dict[str, int]:
        inodes = {}
        for file in (f"{self.path}", f"{self.path}-wal"):
            with suppress(FileNotFoundError):
                inodes[file] = Path(file).stat().st_ino
        return inodes


def files_of(path: Path) -> list[Path]:
    return [Path(f"{path}{suffix}") for suffix in ("", "-wal", "-shm")]


def _places(count: int) -> str:
    return ",".join("?" * count)
