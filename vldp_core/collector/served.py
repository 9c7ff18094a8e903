"""A folder's list of the databases it was served from, so that a lost one is noticed.

Starting again on an empty database would let every invitation be used a second time.
"""

import secrets
import warnings

import tomli_w

from vldp_core.collector import files
from vldp_core.collector.folder import DATABASE_FILE, SERVED_FILE, Folder
from vldp_core.errors import InputError, VldpWarning
from vldp_core.text import listing, quoted


def check_not_lost(folder: Folder, database: str) -> None:
    """Raise `InputError` if `database`, which is empty, ought to hold the survey's reports."""
    served = _read(folder)
    if database in served:
        raise InputError(
            f"the database {quoted(database)} is missing or empty, though this survey has used "
            f"it; restore it from a backup, or delete {SERVED_FILE} to start from no reports"
        )
    if served and database == DATABASE_FILE:
        raise InputError(f"this survey's reports are in {listing(served)}; pass that with --db")


def remember(folder: Folder, database: str) -> None:
    served = _read(folder)
    if database in served:
        return
    content = tomli_w.dumps({"format": files.FORMAT, "databases": [*served, database]})
    draft = folder.path / f"{SERVED_FILE}.{secrets.token_hex(8)}"
    try:
        files.write_new(draft, content.encode(), 0o600)
        draft.replace(folder.path / SERVED_FILE)
        files.sync_folder(folder.path)
    except OSError as error:
        warnings.warn(
            f"cannot write {SERVED_FILE} ({error.strerror}), so a restart would not notice if the "
            "database had been emptied",
            VldpWarning,
            stacklevel=2,
        )


def _read(folder: Folder) -> list[str]:
    path = folder.path / SERVED_FILE
    if not path.exists():
        return []
    databases = files.parse_versioned(path, files.read_text(path)).get("databases")
    if not isinstance(databases, list):
        raise files.damaged(path)
    return databases
