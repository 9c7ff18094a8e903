"""Making sure, at the start, that a database is this survey's and has not been lost.

Starting again on an empty database would let every invitation be used a second time.
"""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

import sqlalchemy as sa

from vldp_core.collector import private_files
from vldp_core.collector.folder import (
    DATABASE_FILE,
    SERVED_FILE,
    UNKNOWN_DATABASE,
    Folder,
    Served,
    read_served,
)
from vldp_core.collector.storage import schema
from vldp_core.collector.storage.database import Access, Database
from vldp_core.errors import InputError, UnavailableError
from vldp_core.text import listing, quoted, warn


def prepare(folder: Folder, database: Database, *, start_empty: bool, serving: bool) -> None:
    """Create or upgrade the database, as needed."""
    # Read first: a replica that starts beside this one may fill the database and list it meanwhile.
    unserved = not serving and read_served(folder.path).unserved
    moving_on = unserved and database.name != DATABASE_FILE
    lost = None if start_empty or moving_on else _loss(folder, database.name)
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
    has_lost_its_list = revision is not None and not read_served(folder.path).databases
    unserved = unserved and not moving_on and not has_lost_its_list
    remember(folder, database.name, just_filled=revision is None, unserved=unserved)
    if unserved:
        warn(
            f"this folder has not been served, so the change goes into {DATABASE_FILE}; if the "
            "collector uses another database, repeat it with --db"
        )
    _warn_if_moved(folder, database.name)


def inspect(folder: Folder, database: Database) -> str | None:
    """Return the database's format, or `None` if the survey was never served. Change nothing."""
    lost = _loss(folder, database.name)
    with as_setting(database):
        revision = _existing_revision(folder, database)
        if revision is None:
            database.close()
            if lost:
                raise lost
    _warn_if_moved(folder, database.name)
    return revision


def holds(folder: Folder, database: Database) -> bool:
    """Tell whether the database is this survey's and has been filled."""
    with closing(database), suppress(UnavailableError, InputError):
        return _existing_revision(folder, database) is not None
    return False


def remember(
    folder: Folder, database: str, *, just_filled: bool = False, unserved: bool = False
) -> None:
    """List a database. One that was `just_filled` goes last, even if it is listed already."""
    names, was_unserved = read_served(folder.path)
    if database not in (names[-1:] if just_filled else names):
        names = [*(name for name in names if name not in (database, UNKNOWN_DATABASE)), database]
    elif unserved == was_unserved:
        return
    try:
        with private_files.drafting(folder.path / SERVED_FILE) as draft:
            draft.write_bytes(Served(names, unserved).encode())
    except OSError as error:
        warn(
            f"cannot write {SERVED_FILE} ({error.strerror}), so a restart would not notice if the "
            "database had been emptied"
        )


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


def _existing_revision(folder: Folder, database: Database) -> str | None:
    if not database.exists():
        return None
    with database.connect() as connection:
        return _own_revision(folder, database, connection)


def _own_revision(folder: Folder, database: Database, connection: sa.Connection) -> str | None:
    if revision := schema.revision(connection):
        check_owner(folder, database, schema.fingerprint(connection))
    return revision


def _loss(folder: Folder, database: str) -> InputError | None:
    """Return what is wrong if `database` turns out empty, unless the survey was never served."""
    served = read_served(folder.path).databases
    if not served:
        return None
    if successor := _successor(folder, database):
        problem = f"and this survey has moved to {quoted(successor)}; name that with --db"
    elif database in served:
        problem = "though this survey has used it; restore it from a backup"
    else:
        problem = f"and this survey's reports are in {listing(served)}; name that with --db"
    return InputError(
        f"the database {quoted(database)} is missing or empty, {problem}. To start from no "
        "reports, with every used invitation good again, run vldp serve --start-empty once"
    )


def _warn_if_moved(folder: Folder, database: str) -> None:
    if successor := _successor(folder, database):
        warn(
            f"using {DATABASE_FILE}, though this survey has moved to {quoted(successor)}; name "
            f"that with --db, or if it was only a trial, take it out of {SERVED_FILE}"
        )


def _successor(folder: Folder, database: str) -> str | None:
    """The folder's own database stays behind when a survey moves, and is still the default."""
    served = [name for name in read_served(folder.path).databases if name != UNKNOWN_DATABASE]
    return served[-1] if database == DATABASE_FILE and database in served[:-1] else None
