"""Making sure, at the start, that a database is this survey's and has not been lost."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

import sqlalchemy as sa

from vldp_core.collector import served
from vldp_core.collector.folder import DATABASE_FILE, Folder
from vldp_core.collector.storage import schema
from vldp_core.collector.storage.database import Access, Database
from vldp_core.errors import InputError, UnavailableError
from vldp_core.text import warn


def prepare(
    folder: Folder, database: Database, *, start_empty: bool = False, serving: bool = True
) -> None:
    """Create or upgrade the database, as needed."""
    # Read first: a replica that starts beside this one may fill the database and list it meanwhile.
    unserved = not serving and served.is_unserved(folder)
    moving_on = unserved and database.name != DATABASE_FILE
    lost = None if start_empty or moving_on else served.loss(folder, database.name)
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
                database.put(connection, schema.survey, [(folder.fingerprint, None)])
    has_lost_its_list = revision is not None and not served.databases(folder.path)
    unserved = unserved and not moving_on and not has_lost_its_list
    served.remember(folder, database.name, just_filled=revision is None, unserved=unserved)
    if unserved:
        warn(
            f"this folder has not been served, so the change goes into {DATABASE_FILE}; if the "
            "collector uses another database, repeat it with --db"
        )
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


def holds(folder: Folder, database: Database) -> bool:
    """Tell whether the database is this survey's and has been filled."""
    with closing(database), suppress(UnavailableError, InputError):
        if database.exists():
            with database.connect() as connection:
                return _own_revision(folder, database, connection) is not None
    return False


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
        check_owner(folder, database, schema.fingerprint(connection))
    return revision
