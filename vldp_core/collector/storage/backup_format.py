"""A backup: one SQLite file with the folder's files and the database's tables, then its digest."""

import hashlib
import os
import sqlite3
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import chain
from pathlib import Path
from typing import BinaryIO

import sqlalchemy as sa

from vldp_core.collector import private_files
from vldp_core.collector.folder import Folder
from vldp_core.collector.storage import opening, schema
from vldp_core.collector.storage.database import Access, Database, cause
from vldp_core.collector.storage.sqlite import SQLite
from vldp_core.errors import InputError
from vldp_core.protocols.hashing import join_fields
from vldp_core.text import printable, warn

FORMAT = 2

_ROWS_AT_ONCE = 2000
_BYTES_AT_ONCE = 2**22
_APPLICATION = int.from_bytes(b"vldp")
_DIGEST_SIZE = 32
_FILES_DIGEST, _TABLES_DIGEST = ".files", ".tables"
"""Format 1 has these rows in place of a digest of the whole file."""

_FILES = sa.Table(
    "vldp_files",
    sa.MetaData(),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("content", sa.LargeBinary, nullable=False),
)


def write(path: Path, contents: Mapping[str, bytes], folder: Folder, database: Database) -> None:
    """Make a new file at `path`, whole or not at all. The database's writers go on meanwhile."""
    with closing(database), _drafting(path, database) as backup:
        backup.exec_driver_sql("BEGIN")
        backup.exec_driver_sql(f"PRAGMA application_id = {_APPLICATION}")
        backup.exec_driver_sql(f"PRAGMA user_version = {FORMAT}")
        _FILES.create(backup)
        backup.execute(_FILES.insert().values(list(contents.items())))
        revision = opening.inspect(folder, database)
        if revision is None:
            warn("this survey has not been served from that database, so no report is backed up")
        elif isinstance(database, SQLite):
            _copy_file(database.path, backup, revision)
        else:
            with database.transaction(Access.SNAPSHOT) as snapshot:
                _copy_rows(snapshot, backup, revision)
        backup.commit()


class Backup:
    """A backup that is open for reading. `contents` are the folder's files, by name."""

    def __init__(self, path: Path, connection: sa.Connection) -> None:
        name, self._path, self._connection = printable(str(path)), path, connection
        self._damaged = InputError(f"{name} is damaged; use another backup")
        if not _is_sound(connection):
            raise self._damaged
        if connection.exec_driver_sql("PRAGMA application_id").scalar() != _APPLICATION:
            raise InputError(f"{name} was not made by vldp backup")
        version = connection.exec_driver_sql("PRAGMA user_version").scalar()
        if version not in (1, FORMAT):
            raise InputError(
                f"this vldp reads backup formats up to {FORMAT}, not {version}; upgrade it"
            )
        if version == FORMAT and not _ends_in_its_digest(path):
            raise self._damaged
        self.contents: dict[str, bytes] = dict(connection.execute(sa.select(_FILES)).all())
        self._revision = schema.revision(connection)
        self._rows_digest = self.contents.pop(_TABLES_DIGEST, None)
        if version == 1 and (
            not all(type(content) is bytes for content in self.contents.values())
            or self.contents.pop(_FILES_DIGEST, None) != _digest(self.contents)
            or (self._rows_digest is None) != (self._revision is None)
        ):
            raise self._damaged

    def load(self, database: Database) -> bool:
        """Fill an empty database, wholly or not at all. Tell whether there were tables to load."""
        if self._revision is None:
            return False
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
                if self._rows_digest is None and isinstance(database, SQLite):
                    _copy_file(self._path, target, self._revision)
                else:
                    digest = _copy_rows(self._connection, target, self._revision)
                    if self._rows_digest not in (None, digest):
                        raise self._damaged
                schema.upgrade(target)
            undo.pop_all()
        return True


@contextmanager
def read(path: Path) -> Iterator[Backup]:
    failure = f"cannot use the backup {printable(str(path))}"
    with _connect(path, "ro", lambda _: failure) as connection:
        yield Backup(path, connection)


@contextmanager
def _drafting(path: Path, database: Database) -> Iterator[sa.Connection]:
    """Yield an empty SQLite database that becomes `path`, and has no name until then.

    SQLite can open only a named file, and a file that has lost its name cannot be given another.
    So the bytes are moved to a second file at the end.
    """
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f"{path.name}.")
    draft = Path(name)

    def failure(error: sqlite3.Error) -> str:
        """One connection reads a SQLite database and writes the draft, which is never damaged."""
        is_reading = error.sqlite_errorname.startswith(("SQLITE_CORRUPT", "SQLITE_IOERR_READ"))
        return printable(
            f"cannot use {database.name}" if is_reading else f"cannot back up to {path}"
        )

    try:
        with os.fdopen(descriptor, "r+b") as source, private_files.new_file(path) as target:
            with _connect(draft, "rw", failure) as connection:
                connection.exec_driver_sql("PRAGMA journal_mode = OFF")
                connection.exec_driver_sql("PRAGMA synchronous = OFF")
                with suppress(PermissionError):  # Windows keeps the name of an open file.
                    draft.unlink()
                yield connection
            source.write(hashlib.file_digest(source, "sha256").digest())
            _move_bytes(source, target)
    finally:
        draft.unlink(missing_ok=True)


def _move_bytes(source: BinaryIO, target: BinaryIO) -> None:
    """Go from the end, so that the disk need not hold the bytes twice."""
    for start in reversed(range(0, source.seek(0, os.SEEK_END), _BYTES_AT_ONCE)):
        source.seek(start)
        target.seek(start)
        target.write(source.read())
        source.truncate(start)


@contextmanager
def _connect(
    path: Path, mode: str, failure: Callable[[sqlite3.Error], str]
) -> Iterator[sa.Connection]:
    """`failure` words its errors, which must not be put down to the other side of a copy."""
    engine = sa.create_engine(
        "sqlite://",
        creator=lambda: sqlite3.connect(f"{path.absolute().as_uri()}?mode={mode}", uri=True),
        poolclass=sa.NullPool,
        hide_parameters=True,
    )

    def blame(context: sa.engine.ExceptionContext) -> None:
        if isinstance(error := context.original_exception, sqlite3.Error):
            raise InputError(f"{failure(error)}: {printable(cause(error))}") from None

    sa.event.listen(engine, "handle_error", blame)
    with engine.connect() as connection:
        yield connection


def _is_sound(connection: sa.Connection) -> bool:
    try:
        return connection.exec_driver_sql("PRAGMA quick_check(1)").scalar() == "ok"
    except UnicodeDecodeError:  # SQLite's complaint quotes the damage.
        return False


def _ends_in_its_digest(path: Path) -> bool:
    digest, left = hashlib.sha256(), path.stat().st_size - _DIGEST_SIZE
    with path.open("rb") as file:
        while left > 0 and (chunk := file.read(min(left, _BYTES_AT_ONCE))):
            digest.update(chunk)
            left -= len(chunk)
        return file.read() == digest.digest()


def _digest(contents: Mapping[str, bytes]) -> bytes:
    fields = chain.from_iterable(sorted(contents.items()))
    return hashlib.sha256(join_fields(*map(_field, fields))).digest()


def _copy_file(source: Path, target: sa.Connection, revision: str) -> None:
    """As `_copy_rows` but many times quicker, in the one transaction that `target` is in."""
    schema.upgrade(target, revision)
    target.exec_driver_sql("ATTACH ? AS source", (f"{source.absolute().as_uri()}?mode=ro",))
    for name in schema.TABLES[revision]:
        table = sa.Table(name, sa.MetaData(), autoload_with=target)
        rows = table.to_metadata(sa.MetaData(), schema="source").alias(name)
        in_order = sa.select(rows).order_by(rows.c[0])
        target.execute(table.insert().from_select([*table.c], in_order))


def _copy_rows(source: sa.Connection, target: sa.Connection, revision: str) -> bytes:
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
