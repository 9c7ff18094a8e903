"""What differs between databases: connecting, locking, and how each can be lost."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import Enum, auto
from functools import lru_cache
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from vldp_core.errors import UnavailableError
from vldp_core.text import printable

Values = tuple[Any, ...]

LOCK_SECONDS = 20
"""How long a writer waits for its turn."""


class Access(Enum):
    WRITE = auto()
    SNAPSHOT = auto()
    """Read everything as of one moment, and keep no writer waiting."""
    MIGRATE = auto()
    """Shut out other migrations, and take as long as is needed."""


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
            raise UnavailableError(printable(f"cannot use {self.name}: {cause(error)}")) from None

    @contextmanager
    def transaction(self, access: Access = Access.WRITE) -> Iterator[sa.Connection]:
        """Commit durably at the end of the block."""
        with self.connect() as connection:
            self._begin(connection, access)
            yield connection
            connection.commit()

    def fetch(
        self, connection: sa.Connection, table: sa.Table, keys: Sequence[Any], view: str = ""
    ) -> Sequence[Any]:
        """Return the rows whose first column is among `keys`, from the table or a query for it.

        This and `put` are on every message's path, where building statements is too slow.
        """
        if not keys:
            return []
        condition, values = self._among(table, keys)
        query = view or f"SELECT * FROM {table.name}"  # noqa: S608
        statement = f"{query} WHERE {table.c[0].name} {condition}"
        return connection.exec_driver_sql(statement, values).all()

    def put(self, connection: sa.Connection, table: sa.Table, rows: list[Values]) -> None:
        """Add the rows, or replace those that have the same first column.

        They go in by key, so that their places do not keep the order of arrival.
        """
        if rows:
            source, values = self._listing(table, sorted(rows))
            connection.exec_driver_sql(_upsert(table, source), values)

    def close(self) -> None:
        self.engine.dispose()

    @property
    @abstractmethod
    def files(self) -> list[Path]:
        """The files on this machine that hold the database."""

    @abstractmethod
    def exists(self) -> bool:
        """Tell whether there is anything to connect to, short of calling `create`."""

    @abstractmethod
    def create(self) -> None:
        """Make an empty database, where that is the collector's job."""

    @abstractmethod
    def _begin(self, connection: sa.Connection, access: Access) -> None: ...

    @abstractmethod
    def _among(self, table: sa.Table, keys: Sequence[Any]) -> tuple[str, Values]: ...

    @abstractmethod
    def _listing(self, table: sa.Table, rows: list[Values]) -> tuple[str, list[Values]]: ...

    @abstractmethod
    def _check_present(self) -> None: ...


@lru_cache(maxsize=32)
def _upsert(table: sa.Table, source: str) -> str:
    key, *others = table.c.keys()
    updates = ", ".join(f"{name} = excluded.{name}" for name in others)
    return f"INSERT INTO {table.name} {source} ON CONFLICT ({key}) DO UPDATE SET {updates}"


def cause(error: Exception) -> str:
    """Return the driver's own first line. The rest can quote a statement and its values."""
    return str(getattr(error, "orig", None) or error).partition("\n")[0]
