"""A folder's list of the databases it was served from, so that a lost one is noticed.

Starting again on an empty database would let every invitation be used a second time.
"""

from pathlib import Path
from typing import Any

from vldp_core.collector import private_files
from vldp_core.collector.folder import DATABASE_FILE, SERVED_FILE, Folder
from vldp_core.errors import InputError
from vldp_core.text import listing, quoted, warn

UNKNOWN = "a database that was made after the backup, if any"


def loss(folder: Folder, database: str) -> InputError | None:
    """Return what is wrong if `database` turns out empty, unless the survey was never served."""
    served = databases(folder.path)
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


def warn_if_moved(folder: Folder, database: str) -> None:
    if successor := _successor(folder, database):
        warn(
            f"using {DATABASE_FILE}, though this survey has moved to {quoted(successor)}; name "
            f"that with --db, or if it was only a trial, take it out of {SERVED_FILE}"
        )


def is_unserved(folder: Folder) -> bool:
    """Tell whether nothing has used a database yet, but for an operator's changes to the default.

    Those may then be repeated on an empty database, where no invitation can be used again.
    """
    return bool(_read(folder.path).get("unserved"))


def remember(
    folder: Folder, database: str, *, just_filled: bool = False, unserved: bool = False
) -> None:
    """List a database. One that was `just_filled` goes last, even if it is listed already."""
    served = databases(folder.path)
    if database not in (served[-1:] if just_filled else served):
        served = [*(name for name in served if name not in (database, UNKNOWN)), database]
    elif unserved == is_unserved(folder):
        return
    try:
        with private_files.drafting(folder.path / SERVED_FILE) as draft:
            draft.write_bytes(encode(served, unserved))
    except OSError as error:
        warn(
            f"cannot write {SERVED_FILE} ({error.strerror}), so a restart would not notice if the "
            "database had been emptied"
        )


def encode(names: list[str], unserved: bool = False) -> bytes:
    return private_files.versioned({"databases": names} | ({"unserved": True} if unserved else {}))


def databases(folder: Path) -> list[str]:
    return list(_read(folder)["databases"])


def _read(folder: Path) -> dict[str, Any]:
    path = folder / SERVED_FILE
    if not path.exists():
        return {"databases": [], "unserved": True}
    fields = private_files.parse_versioned(path, private_files.read_text(path))
    names = fields.get("databases")
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise private_files.damaged(path)
    return fields


def _successor(folder: Folder, database: str) -> str | None:
    """The folder's own database stays behind when a survey moves, and is still the default."""
    served = [name for name in databases(folder.path) if name != UNKNOWN]
    return served[-1] if database == DATABASE_FILE and database in served[:-1] else None
