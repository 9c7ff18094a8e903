"""Making sure, at the start, that a database is this survey's and has not been lost."""

from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from vldp_core.collector import served
from vldp_core.collector.folder import Folder
from vldp_core.collector.outcome import Counts
from vldp_core.collector.storage import schema
from vldp_core.collector.storage.database import Access, Database
from vldp_core.collector.storage.schema import pack
from vldp_core.errors import InputError, UnavailableError

_FINGERPRINT = sa.select(schema.survey.c.fingerprint)


def prepare(folder: Folder, database: Database, start_empty: bool) -> None:
    """Create or upgrade the database, as needed."""
    # Read first: a replica that starts beside this one may fill the database and list it meanwhile.
    lost = None if start_empty else served.loss(folder, database.name)
    with as_setting(database):
        if not database.exists():
            if lost:
                raise lost
            database.create()
        with database.transaction(Access.MIGRATE) as connection:
            revision = _own_revision(folder, database, connection)
            if revision is None and lost:
                raise lost
            if revision != schema.REVISIONS[-1]:
                schema.upgrade(connection)
            if revision is None:
                _fill(folder, database, connection)
    served.remember(folder, database.name, just_filled=revision is None)
    served.warn_if_moved(folder, database.name)


def inspect(folder: Folder, database: Database) -> str | None:
    """Return the database's format, or `None` if the survey was never served. Change nothing."""
    lost, revision = served.loss(folder, database.name), None
    with as_setting(database):
        if database.exists():
            with database.connect() as connection:
                revision = _own_revision(folder, database, connection)
        if revision is None:
            database.close()
            if lost:
                raise lost
    served.warn_if_moved(folder, database.name)
    return revision


def check_owner(folder: Folder, database: Database, fingerprint: bytes | None) -> None:
    if fingerprint != folder.fingerprint:
        raise UnavailableError(
            f"{database.name} belongs to another survey or key; give each its own"
        )


@contextmanager
def as_setting(database: Database) -> Iterator[None]:
    """At the start, a database that fails is a setting to mend."""
    try:
        yield
    except (UnavailableError, InputError) as error:
        database.close()
        raise InputError(str(error)) from None


def _own_revision(folder: Folder, database: Database, connection: sa.Connection) -> str | None:
    if revision := schema.revision(connection):
        check_owner(folder, database, connection.scalar(_FINGERPRINT))
    return revision


def _fill(folder: Folder, database: Database, connection: sa.Connection) -> None:
    items = list(enumerate(folder.questionnaire.items))
    database.put(connection, schema.survey, [(folder.fingerprint, 0, None)])
    database.put(connection, schema.items, [(number, *Counts()) for number, _ in items])
    database.put(connection, schema.tallies, [(n, pack(item.tally())) for n, item in items])
