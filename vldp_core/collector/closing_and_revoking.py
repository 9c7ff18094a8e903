"""Closing a survey and revoking invitations. Both are in the database, so every replica obeys."""

import math
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from typing import TYPE_CHECKING

from vldp_core.collector.exchange_rules import CLOSED_NOW
from vldp_core.collector.folder import Folder
from vldp_core.collector.private_files import Directory
from vldp_core.errors import InputError
from vldp_core.extras import require_storage
from vldp_core.network.invitations import Invitation

if TYPE_CHECKING:
    from vldp_core.collector.storage import Store


def close(directory: Directory, *, at: datetime | None = None, db: str | None = None) -> None:
    """Take no new respondent, from now or from `at`, which is local time unless it has a zone.

    Those who have begun may finish. A time that the clocks skip or repeat needs a fixed offset.
    """
    closes = CLOSED_NOW if at is None else _closing_time(at)
    with _writing(Folder.open(directory), db) as store, store.changing() as changes:
        if at is not None and changes.closed:
            raise InputError("the survey is closed already; reopen it to set a closing time")
        changes.closes = closes


def _closing_time(at: datetime) -> int:
    if not isinstance(at, datetime):
        raise InputError("the closing time must be a datetime")
    try:
        first, second = (at.replace(fold=fold).timestamp() for fold in (0, 1))
    except (ValueError, OverflowError, OSError):
        raise InputError("the closing time is out of range; choose a nearer year") from None
    if first != second:
        one, other = (datetime.fromtimestamp(t, UTC).astimezone(at.tzinfo) for t in (first, second))
        raise InputError(
            f"the clocks {'repeat' if first < second else 'skip'} {at:%Y-%m-%d %H:%M}; add the "
            f"offset that you mean, {one.isoformat()[-6:]} or {other.isoformat()[-6:]}"
        )
    if first < time.time():
        raise InputError("the closing time has passed; leave it out to close now")
    return math.ceil(first)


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

    with closing(Store.open(folder, db, serving=False)) as store:
        yield store
