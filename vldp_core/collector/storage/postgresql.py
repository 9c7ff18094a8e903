"""PostgreSQL, directly or through a pooler. No setting is trusted to outlast its transaction."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg
import sqlalchemy as sa

from vldp_core.collector.storage.database import LOCK_SECONDS, Access, Database, Values

REPLY_SECONDS = LOCK_SECONDS + 2
"""How long the server may stay silent. A frozen one still acknowledges every packet."""

_MIGRATION_LOCK = int.from_bytes(b"vldp")
_TYPES = {bytes: "bytea", int: "bigint", bool: "boolean"}
_DEFAULTS = {
    "client_encoding": "utf8",
    "connect_timeout": "5",
    "keepalives_idle": str(LOCK_SECONDS),
    "tcp_user_timeout": str(LOCK_SECONDS * 1000),
}

# Commits must reach the disk, and a frozen replica must not keep the lock. A stricter
# synchronous_commit is kept, but pinned all the same, since a reload could turn it off.
_SETTINGS = """
    SELECT set_config(
            'synchronous_commit',
            coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'),
            true
        ),
        set_config('client_min_messages', 'warning', true),
        set_config('lock_timeout', '{seconds}s', true),
        set_config('idle_in_transaction_session_timeout', '{seconds}s', true)
"""


class _Connection(psycopg.Connection[Any]):
    """Hangs up on a silent server, for which libpq would wait for ever."""

    patient = False

    def commit(self) -> None:
        """If its wait for a standby is cancelled, the server warns and yet says it is done."""
        notices: list[psycopg.errors.Diagnostic] = []
        self.add_notice_handler(notices.append)
        try:
            super().commit()
        finally:
            self.remove_notice_handler(notices.append)
        if notices:
            raise psycopg.OperationalError("a commit may not have reached the standby")

    def wait(self, gen: Any, interval: float = 0.1, timeout: float | None = None) -> Any:
        try:
            return super().wait(gen, interval, timeout or (None if self.patient else REPLY_SECONDS))
        except psycopg.OperationalError:
            if self.info.transaction_status is not psycopg.pq.TransactionStatus.ACTIVE:
                raise
            self.close()
            raise psycopg.OperationalError("the server has stopped answering") from None


class PostgreSQL(Database):
    def __init__(self, name: str, parameters: Mapping[str, Any]) -> None:
        engine = sa.create_engine(
            "postgresql+psycopg://",
            connect_args={**_DEFAULTS, **parameters},
            isolation_level="READ COMMITTED",
            hide_parameters=True,
        )
        sa.event.listen(engine, "do_connect", _connect)
        super().__init__(name, engine)

    @contextmanager
    def connect(self) -> Iterator[sa.Connection]:
        with super().connect() as connection:
            _driver(connection).patient = False
            yield connection

    @property
    def files(self) -> list[Path]:
        return []

    def exists(self) -> bool:
        return True

    def create(self) -> None:
        """The operator creates the database, and migrations fill it."""

    def _begin(self, connection: sa.Connection, access: Access) -> None:
        if access is Access.SNAPSHOT:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            return
        migrating = access is Access.MIGRATE
        connection.exec_driver_sql(_SETTINGS.format(seconds=0 if migrating else LOCK_SECONDS))
        if migrating:
            _driver(connection).patient = True
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_MIGRATION_LOCK)))

    def _among(self, table: sa.Table, keys: Sequence[Any]) -> tuple[str, Values]:
        return f"= ANY({self._arrays(table)[0]})", (list(keys),)

    def _listing(self, table: sa.Table, rows: list[Values]) -> tuple[str, list[Values]]:
        columns = tuple(map(list, zip(*rows, strict=True)))
        return f"SELECT * FROM unnest({', '.join(self._arrays(table))})", [columns]  # noqa: S608

    def _arrays(self, table: sa.Table) -> list[str]:
        return [f"%b::{_TYPES[column.type.python_type]}[]" for column in table.c]

    def _check_present(self) -> None:
        """The server itself refuses to work on a database that is gone."""


def _connect(_dialect: object, _record: object, args: list[str], options: dict[str, Any]) -> Any:
    """A prepared statement would be lost when a pooler hands over another session."""
    return _Connection.connect(*args, **options, prepare_threshold=None)


def _driver(connection: sa.Connection) -> Any:
    return connection.connection.driver_connection
