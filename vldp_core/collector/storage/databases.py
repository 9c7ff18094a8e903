"""What differs between SQLite and PostgreSQL: connecting, locking, and how each can be lost."""

import os
import sqlite3
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from vldp_core.collector.folder import DATABASE_FILE
from vldp_core.errors import InputError, UnavailableError
from vldp_core.extras import require_extra
from vldp_core.text import printable

_WAIT_SECONDS = 20
_MIGRATION_LOCK = int.from_bytes(b"vldp")


class Database(ABC):
    """`name` says where it is, and holds no password."""

    def __init__(self, name: str, engine: sa.Engine) -> None:
        self.name = name
        self.engine = engine

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        """Raise `UnavailableError` for any failure, and if what was written is out of reach."""
        try:
            with self.engine.connect() as connection:
                yield connection
                self._check_present()
        except (sa.exc.SQLAlchemyError, OSError) as error:
            cause = str(getattr(error, "orig", None) or error).partition("\n")[0]
            raise UnavailableError(printable(f"cannot use {self.name}: {cause}")) from None

    @contextmanager
    def transaction(self, migrating: bool = False) -> Iterator[sa.Connection]:
        """Commit durably at the end of the block."""
        with self.connect() as connection:
            self._begin(connection, migrating)
            yield connection
            connection.commit()

    def close(self) -> None:
        self.engine.dispose()

    @abstractmethod
    def exists(self) -> bool:
        """Tell whether there is anything to connect to, short of calling `create`."""

    @abstractmethod
    def create(self) -> None:
        """Make an empty database, where that is the collector's job."""

    @abstractmethod
    def _begin(self, connection: sa.Connection, migrating: bool) -> None: ...

    @abstractmethod
    def _check_present(self) -> None: ...


class SQLite(Database):
    def __init__(self, name: str, path: Path) -> None:
        engine = sa.create_engine(
            "sqlite://", creator=self._open, poolclass=sa.QueuePool, hide_parameters=True
        )
        super().__init__(name, engine)
        self._path = path
        self._inodes: dict[str, int] = {}

    def close(self) -> None:
        super().close()
        self._inodes = {}

    def exists(self) -> bool:
        return self._path.exists()

    def create(self) -> None:
        """Build it aside, since SQLite does not wait for a lock when it changes to a log."""
        if Path(f"{self._path}-wal").exists() and not self.exists():
            raise InputError(
                printable(f"{self.name}-wal is left from a lost database; move it away")
            )
        draft = self._path.with_name(f"{self._path.name}.{os.urandom(8).hex()}")
        try:
            draft.touch(mode=0o600)
            with closing(sqlite3.connect(draft)) as connection:
                connection.execute("PRAGMA journal_mode = WAL")
            with suppress(FileExistsError):
                self._path.hardlink_to(draft)
        except (OSError, sqlite3.Error) as error:
            cause = getattr(error, "strerror", error)
            raise UnavailableError(printable(f"cannot create {self.name}: {cause}")) from None
        finally:
            draft.unlink(missing_ok=True)

    def _open(self) -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{self._path.as_uri()}?mode=rw",
            timeout=_WAIT_SECONDS,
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

    def _begin(self, connection: sa.Connection, migrating: bool) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    def _check_present(self) -> None:
        """SQLite goes on committing to a file that has been deleted or replaced."""
        if self._current_inodes() != self._inodes:
            raise OSError("its file was deleted or replaced; restore it and restart")

    def _current_inodes(self) -> dict[str, int]:
        inodes = {}
        for file in (f"{self._path}", f"{self._path}-wal"):
            with suppress(FileNotFoundError):
                inodes[file] = Path(file).stat().st_ino
        return inodes


class PostgreSQL(Database):
    def __init__(self, url: sa.URL) -> None:
        require_extra("postgres", "PostgreSQL", "psycopg")
        defaults = {
            "client_encoding": "utf8",
            "connect_timeout": "5",
            "keepalives_idle": str(_WAIT_SECONDS),
            "tcp_user_timeout": str(_WAIT_SECONDS * 1000),
        }
        engine = sa.create_engine(
            url.set(drivername="postgresql+psycopg", query={**defaults, **url.query}),
            isolation_level="READ COMMITTED",
            hide_parameters=True,
        )
        sa.event.listen(engine, "connect", self._configure)
        place = sa.URL.create("postgresql", host=url.host, port=url.port, database=url.database)
        super().__init__(str(place), engine)

    def exists(self) -> bool:
        return True

    def create(self) -> None:
        """The operator creates the database, and migrations fill it."""

    @staticmethod
    def _configure(connection: Any, _: object) -> None:
        """Commits must reach the disk, and a frozen replica must not keep the lock."""
        if connection.execute("SHOW synchronous_commit").fetchone() == ("off",):
            connection.execute("SET synchronous_commit = on")
        connection.execute(f"SET lock_timeout = '{_WAIT_SECONDS}s'")
        connection.execute(f"SET idle_in_transaction_session_timeout = '{_WAIT_SECONDS}s'")
        connection.commit()

    def _begin(self, connection: sa.Connection, migrating: bool) -> None:
        if migrating:
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))

    def _check_present(self) -> None:
        """The server itself refuses to work on a database that is gone."""


def locate(url: str | None, folder: Path) -> Database:
    """Return the database at `url`, or the folder's own. Errors leave the URL out."""
    own = folder / DATABASE_FILE
    if url is None:
        return SQLite(DATABASE_FILE, own)
    try:
        parsed = sa.make_url(url.strip())
    except (sa.exc.ArgumentError, ValueError):
        parsed = sa.URL.create("unknown")
    if parsed.drivername in ("postgresql", "postgres", "postgresql+psycopg"):
        if url.count("@") > 1:
            raise InputError("write an @ in the database's user or password as %40")
        return PostgreSQL(parsed)
    if parsed.drivername == "sqlite" and parsed.database and parsed.database != ":memory:":
        path = Path(parsed.database).resolve()
        return SQLite(DATABASE_FILE if path == own.resolve() else str(path), path)
    raise InputError("the database's URL must be postgresql://USER@HOST/NAME or sqlite:///FILE")
