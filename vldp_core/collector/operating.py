"""Closing a survey and revoking invitations. Both are in the database, so every replica obeys."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import datetime
from typing import TYPE_CHECKING

from vldp_core.collector.folder import Directory, Folder
from vldp_core.collector.participation import CLOSED_NOW
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.network.invitations import Invitation

if TYPE_CHECKING:
    from vldp_core.collector.storage import Store


def close(directory: Directory, *, at: datetime | None = None, db: str | None = None) -> None:
    """Take no new respondent, from now or from `at`, which is local time unless it has a zone.

    Those who have begun may finish.
    """
    if at is not None and not isinstance(at, datetime):
        raise InputError("the closing time must be a datetime")
    if at is not None and at < datetime.now(at.tzinfo):
        raise InputError("the closing time has passed; leave it out to close now")
    with _writing(Folder.open(directory), db) as store, store.changing() as changes:
        if at is not None and changes.closed:
            raise InputError("the survey is closed already; reopen it to set a closing time")
        changes.closes = CLOSED_NOW if at is None else math.ceil(at.timestamp())


def reopen(directory: Directory, *, db: str | None = None) -> None:
    """Take new respondents again, with no closing time."""
    with _writing(Folder.open(directory), db) as store, store.changing() as changes:
        changes.closes = None


def revoke(
    directory: Directory,
    invitations: str | Iterable[str] | Mapping[int, str],
    *,
    db: str | None = None,
) -> list[str]:
    """Revoke tokens or links, and return what each was till now: "open", "begun" or "used".

    Reports that were accepted stay counted. If any is not this survey's, none is revoked, and
    the error gives its line: its place in the list, or its key in the mapping.
    """
    folder, checked = Folder.open(directory), []
    listed = [invitations] if isinstance(invitations, str) else invitations
    for line, text in listed.items() if isinstance(listed, Mapping) else enumerate(listed, 1):
        try:
            checked.append(folder.check(Invitation.find(text)))
        except InputError as error:
            raise InputError(f"line {line:,}: {error}; none was revoked") from None

    with _writing(folder, db) as store:
        return store.revoke(checked)


@contextmanager
def _writing(folder: Folder, db: str | None) -> Iterator["Store"]:
    require_storage("changing a survey")
    from vldp_core.collector.storage import Store

    with closing(Store.open_to_change(folder, db)) as store:
        yield store
