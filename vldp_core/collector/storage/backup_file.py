"""A backup: one SQLite file with the folder's files and the database's tables."""

import hashlib
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from itertools import chain
from pathlib import Path

import sqlalchemy as sa

from vldp_core.collector import served
from vldp_core.collector.folder import Folder
from vldp_core.collector.storage import opening, schema
from vldp_core.collector.storage.database import Access, Database, cause
from vldp_core.errors import InputError, UnavailableError
from vldp_core.protocols.hashing import join_fields
from vldp_core.text import printable, warn

FORMAT = 1

_ROWS_AT_ONCE = 2000
_APPLICATION = int.from_bytes(b"vldp")
_FILES_DIGEST, _TABLES_DIGEST = ".files", ".tables"
_FILES = sa.Table(
    "vldp_files",
    sa.MetaData(),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)


def write(path: Path, contents: Mapping[str, bytes], folder: Folder, database: Database) -> None:
    """Fill the empty file at `path`. The database's writers go on meanwhile."""
    digests = {_FILES_DIGEST: _digest(contents)}
    with closing(database), _connect(path, "rw") as archive:
        archive.exec_driver_sql("PRAGMA journal_mode = OFF")
        archive.exec_driver_sql(f"PRAGMA application_id = {_APPLICATION}")
        archive.exec_driver_sql(f"PRAGMA user_version = {FORMAT}")
        if revision := opening.inspect(folder, database):
            with database.transaction(Access.SNAPSHOT) as snapshot:
                digests[_TABLES_DIGEST] = copy_tables(snapshot, archive, revision)
        else:
            warn("this survey has not been served from that database, so no report is backed up")
        _FILES.create(archive)
        archive.execute(_FILES.insert().values([*contents.items(), *digests.items()]))
        archive.commit()


class Archive:
    """A backup that is open for reading. `contents` are the folder's files, by name."""

    def __init__(self, name: str, connection: sa.Connection) -> None:
        self._connection = connection
        self._damaged = InputError(f"{name} is damaged; use another backup")
        if connection.exec_driver_sql("PRAGMA application_id").scalar() != _APPLICATION:
            raise InputError(f"{name} was not made by vldp backup")
        if (version := connection.exec_driver_sql("PRAGMA user_version").scalar()) != FORMAT:
            raise InputError(f"this vldp reads backup format {FORMAT}, not {version}; upgrade it")
        self.contents: dict[str, bytes] = dict(connection.execute(sa.select(_FILES)).all())
        self._tables = self.contents.pop(_TABLES_DIGEST, None)
        self._revision = schema.revision(connection)
        files = self.contents.pop(_FILES_DIGEST, None)
        if not all(type(part) is bytes for part in self.contents.values()):
            raise self._damaged
        if files != _digest(self.contents) or (self._tables is None) != (self._revision is None):
            raise self._damaged

    def load(self, folder: Folder, database: Database) -> None:
        """Fill an empty database, wholly or not at all."""
        if self._revision is None:
            # It may have been served since the backup, so it must not start afresh unasked.
            served.remember(folder, served.UNKNOWN)
            return
        with ExitStack() as undo, closing(database), opening.as_setting(database):
            if not database.exists():
                database.create()
                for file in database.files:
                    undo.callback(file.unlink, missing_ok=True)
            with database.transaction(Access.MIGRATE) as target:
                if schema.revision(target):
                    raise InputError(
                        f"{printable(database.name)} is not empty; move it away, or name another "
                        "with --db"
                    )
                if copy_tables(self._connection, target, self._revision) != self._tables:
                    raise self._damaged
                schema.upgrade(target)
            undo.pop_all()
        served.remember(folder, database.name, just_filled=True)


@contextmanager
def read(path: Path) -> Iterator[Archive]:
    try:
        with _connect(path, "ro") as connection:
            if not _is_sound(connection):
                raise UnavailableError(f"{printable(str(path))} is damaged; use another backup")
            yield Archive(printable(str(path)), connection)
    except UnavailableError as error:
        raise InputError(str(error)) from None


@contextmanager
def _connect(path: Path, mode: str) -> Iterator[sa.Connection]:
    engine = sa.create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect(f"{path.absolute().as_uri()}?mode={mode}", uri=True),
        poolclass=sa.NullPool,
        hide_parameters=True,
    )
    try:
        with engine.connect() as connection:
            yield connection
    except sa.exc.SQLAlchemyError as error:
        raise UnavailableError(printable(f"cannot use the backup: {cause(error)}")) from None


def _is_sound(connection: sa.Connection) -> bool:
    try:
        return connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() == "ok"
    except UnicodeDecodeError:  # SQLite's complaint quotes the damage.
        return False


def _digest(contents: Mapping[str, bytes]) -> bytes:
    pairs = ((name.encode(), content) for name, content in sorted(contents.items()))
    return hashlib.sha256(join_fields(*chain.from_iterable(pairs))).digest()


def copy_tables(source: sa.Connection, target: sa.Connection, revision: str) -> bytes:
    """Fill the empty `target` with the tables of that format, and return a digest of the rows."""
    schema.upgrade(target, revision)
    digest = hashlib.sha256()
    for name in schema.TABLES[revision]:
        table = sa.Table(name, sa.MetaData(), autoload_with=target)
        # The types that were reflected belong to the target's kind of database.
        columns = [sa.column(column.name, column.type.as_generic()) for column in table.c]
        for rows in _chunks(source, sa.table(name, *columns)):
            target.execute(table.insert(), [row._asdict() for row in rows])
            digest.update(join_fields(*map(_field, chain.from_iterable(rows))))
    return digest.digest()


def _chunks(source: sa.Connection, table: sa.TableClause) -> Iterator[list[sa.Row[object]]]:
    """Go by key, so that the copy does not keep the order of arrival."""
    large = "support" in table.c
    statement = sa.select(table).order_by(table.c[0])
    chunked = statement.execution_options(yield_per=1 if large else _ROWS_AT_ONCE)
    with source.execute(chunked) as result:
        yield from map(list, result.partitions())


def _field(value: object) -> bytes:
    return value if isinstance(value, bytes) else str(value).encode()
