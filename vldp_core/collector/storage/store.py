"""One survey's records and totals. Writers take turns, a whole batch at a time."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
import sqlalchemy as sa

from vldp_core.collector import served
from vldp_core.collector.folder import Folder
from vldp_core.collector.outcome import Counts
from vldp_core.collector.records import Record
from vldp_core.collector.storage import schema
from vldp_core.collector.storage.databases import Database, locate
from vldp_core.errors import InputError, UnavailableError
from vldp_core.mechanisms.tally import Tally

_DIGEST_SIZE = 32
_PARTICIPANT = schema.participants.c.participant

_SURVEY = sa.select(schema.survey)
_LOCK = _SURVEY.with_for_update()
_TOTALS = sa.select(schema.survey, schema.tally).join_from(schema.survey, schema.tally, sa.true())
_SUPPORT = sa.select(schema.tally)
_RECORDS = sa.select(schema.participants).where(
    _PARTICIPANT.in_(sa.bindparam("wanted", expanding=True))
)
_ADD_RECORD = schema.participants.insert()
_SET_RECORD = schema.participants.update().where(_PARTICIPANT == sa.bindparam("whose"))  # noqa: SIM300
_SET_COUNTS = schema.survey.update()
_SET_SUPPORT = schema.tally.update()


@dataclass
class Changes:
    """The records of some participants, to alter, and what to add to the totals.

    The tally is rewritten if `has_receipts`, even unchanged, so that neither a delay nor a full
    disk tells a spoiled report from a sound one.
    """

    records: dict[bytes, Record]
    offers: int = 0
    refused: int = 0
    tally: Tally | None = None
    has_receipts: bool = False


class Store:
    """Every method raises `UnavailableError` if the database fails."""

    def __init__(self, folder: Folder, database: Database) -> None:
        self._folder = folder
        self._database = database
        self.on_commit: Callable[[float], None] = lambda _: None
        """Told for how many seconds each transaction held the lock."""

    @classmethod
    def open(cls, folder: Folder, url: str | None) -> "Store":
        """Open the survey's database to write, creating or upgrading it as needed."""
        store = cls(folder, locate(url, folder.path))
        with store._opening():
            store._prepare()
            store.counts()
        served.remember(folder, store._database.name)
        return store

    @classmethod
    def open_existing(cls, folder: Folder, url: str | None) -> "Store | None":
        """Open the database without changing it, or return `None` if it was never served from."""
        database = locate(url, folder.path)
        store, revision = cls(folder, database), None
        with store._opening():
            if database.exists():
                with database.connect() as connection:
                    revision = schema.revision(connection)
            if revision is not None:
                store.counts()
                return store
        store.close()
        served.check_not_lost(folder, database.name)
        return None

    def close(self) -> None:
        self._database.close()

    def counts(self) -> Counts:
        with self._database.connect() as connection:
            return self._counts(connection.execute(_SURVEY).one())

    def totals(self) -> tuple[Counts, Tally]:
        """Read two rows, as of one moment, however many reports there are."""
        with self._database.connect() as connection:
            row = connection.execute(_TOTALS).one()
        counts = self._counts(row)
        return counts, self._unpack(counts.accepted, row.support)

    def records(self, participants: Iterable[bytes]) -> dict[bytes, Record]:
        """Return the participants' records. A stranger's is blank."""
        with self._database.connect() as connection:
            return defaultdict(Record, _read_records(connection, participants))

    @contextmanager
    def changing(self, participants: Iterable[bytes]) -> Iterator[Changes]:
        """Shut out every other writer, and commit the changes together when the block ends."""
        with self._database.transaction() as connection:
            counts = self._counts(connection.execute(_LOCK).one())
            locked_at = time.perf_counter()
            before = _read_records(connection, participants)
            changes = Changes(defaultdict(Record, before))
            yield changes
            _write_records(connection, before, changes.records)
            self._write_totals(connection, counts, changes)
        self.on_commit(time.perf_counter() - locked_at)

    @contextmanager
    def _opening(self) -> Iterator[None]:
        """At the start, a database that fails is a setting to mend."""
        try:
            yield
        except (UnavailableError, InputError) as error:
            self.close()
            raise InputError(str(error)) from None

    def _prepare(self) -> None:
        database = self._database
        if not database.exists():
            served.check_not_lost(self._folder, database.name)
            database.create()
        with database.transaction(migrating=True) as connection:
            revision = schema.revision(connection)
            if revision is None:
                served.check_not_lost(self._folder, database.name)
            if revision != schema.REVISIONS[-1]:
                schema.upgrade(connection)
            if revision is None:
                first = {"fingerprint": self._folder.fingerprint, **Counts()._asdict()}
                connection.execute(schema.survey.insert(), first)
                empty = _pack(self._folder.survey.tally())
                connection.execute(schema.tally.insert(), {"support": empty})

    def _counts(self, row: sa.Row[Any]) -> Counts:
        if row.fingerprint != self._folder.fingerprint:
            raise UnavailableError(
                f"{self._database.name} belongs to another survey or key; give each its own"
            )
        return Counts(row.offers, row.accepted, row.refused)

    def _write_totals(self, connection: sa.Connection, counts: Counts, changes: Changes) -> None:
        accepted = counts.accepted
        if changes.has_receipts and changes.tally is not None:
            tally = self._unpack(accepted, connection.execute(_SUPPORT).scalar_one())
            tally.merge(changes.tally)
            connection.execute(_SET_SUPPORT, {"support": _pack(tally)})
            accepted = tally.reports
        after = Counts(counts.offers + changes.offers, accepted, counts.refused + changes.refused)
        if after != counts:
            connection.execute(_SET_COUNTS, after._asdict())

    def _unpack(self, reports: int, data: bytes) -> Tally:
        table = self._folder.survey.table
        support = np.frombuffer(data, f"<u{len(data) // table.categories}")
        return Tally(table, reports, support.astype(np.int64))


def _pack(tally: Tally) -> bytes:
    """Use the narrowest integers that hold the number of reports: it is written at each commit."""
    return tally.support.astype(f"<u{np.min_scalar_type(tally.reports).itemsize}").tobytes()


def _read_records(connection: sa.Connection, participants: Iterable[bytes]) -> dict[bytes, Record]:
    rows = connection.execute(_RECORDS, {"wanted": list(participants)})
    return {who: Record(_split(digests), *rest) for who, digests, *rest in rows}


def _write_records(
    connection: sa.Connection, before: dict[bytes, Record], after: dict[bytes, Record]
) -> None:
    added, altered = [], []
    for participant, record in after.items():
        row = vars(record) | {"digests": b"".join(record.digests)}
        if participant not in before and record.digests:
            added.append(row | {"participant": participant})
        elif record != before.get(participant, record):
            altered.append(row | {"whose": participant})
    for statement, rows in ((_ADD_RECORD, added), (_SET_RECORD, altered)):
        if rows:
            connection.execute(statement, rows)


def _split(digests: bytes) -> tuple[bytes, ...]:
    return tuple(digests[at : at + _DIGEST_SIZE] for at in range(0, len(digests), _DIGEST_SIZE))
