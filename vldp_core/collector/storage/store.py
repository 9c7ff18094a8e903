"""One survey's records and totals. Writers take turns, a whole batch at a time."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import sqlalchemy as sa

from vldp_core.collector.folder import Folder
from vldp_core.collector.outcome import Counts, Totals
from vldp_core.collector.participation import ExchangeState, ParticipantState, Snapshot
from vldp_core.collector.storage import opening, schema
from vldp_core.collector.storage.database import Database
from vldp_core.collector.storage.schema import pack, unpack
from vldp_core.collector.storage.urls import locate
from vldp_core.mechanisms.tally import Tally

Row = TypeVar("Row", ExchangeState, ParticipantState, Counts)

_SURVEY = sa.select(schema.survey)
_LOCK = _SURVEY.with_for_update()
_SET_SURVEY = schema.survey.update()
_SUMS = (sa.func.sum(schema.items.c[name]) for name in Counts._fields)
_COUNTS = sa.select(sa.select(schema.survey.c.fingerprint).scalar_subquery(), *_SUMS)


@dataclass
class Changes(Snapshot):
    """A snapshot to alter, and what to add to the totals of each item.

    Every one of `tallies` is written, even if it adds nothing, so that neither a delay nor a full
    disk tells a spoiled report from a sound one.
    """

    respondents: int = 0
    offers: Counter[int] = field(default_factory=Counter)
    refused: Counter[int] = field(default_factory=Counter)
    tallies: dict[int, Tally] = field(default_factory=dict)


class Store:
    """Every method raises `UnavailableError` if the database fails."""

    def __init__(self, folder: Folder, database: Database, revision: str) -> None:
        self._folder = folder
        self._items = folder.questionnaire.items
        self._database = database
        self._revision = revision
        self.on_commit: Callable[[float], None] = lambda _: None
        """Told for how many seconds each transaction held the lock."""

    @classmethod
    def open(cls, folder: Folder, url: str | None, start_empty: bool = False) -> "Store":
        """Open the survey's database to write, creating or upgrading it as needed."""
        database = locate(url, folder.path)
        opening.prepare(folder, database, start_empty)
        return cls(folder, database, schema.REVISIONS[-1])

    @classmethod
    def open_existing(cls, folder: Folder, url: str | None) -> "Store | None":
        """Open the database for `totals` alone, or return `None` if the survey was never served."""
        database = locate(url, folder.path)
        revision = opening.inspect(folder, database)
        return cls(folder, database, revision) if revision else None

    def close(self) -> None:
        self._database.close()

    def counts(self) -> Counts:
        """Return the counts of all items together."""
        with self._database.connect() as connection:
            fingerprint, *sums = connection.execute(_COUNTS).one()
        opening.check_owner(self._folder, self._database, fingerprint)
        return Counts(*map(int, sums))

    def totals(self) -> Totals:
        """Read a row for each item, as of one moment, however many reports there are."""
        with self._database.connect() as connection:
            rows = connection.execute(schema.TOTALS[self._revision]).all()
        opening.check_owner(self._folder, self._database, rows[0].fingerprint if rows else None)
        pairs = zip(self._items, rows, strict=True)
        return Totals(
            [Counts(row.offers, row.accepted, row.refused) for row in rows],
            [unpack(item.table, row.accepted, row.support) for item, row in pairs],
            rows[0].respondents,
        )

    def snapshot(self, participants: Sequence[bytes], exchanges: Sequence[bytes] = ()) -> Snapshot:
        with self._database.connect() as connection:
            survey = self._survey(connection, _SURVEY)
            return Snapshot(survey.closes, *self._read(connection, participants, exchanges))

    @contextmanager
    def changing(
        self, participants: Sequence[bytes] = (), exchanges: Sequence[bytes] = ()
    ) -> Iterator[Changes]:
        """Shut out every other writer, and commit the changes together when the block ends."""
        with self._database.transaction() as connection:
            survey = self._survey(connection, _LOCK)
            locked_at = time.perf_counter()
            states, records = self._read(connection, participants, exchanges)
            changes = Changes(survey.closes, states.copy(), records.copy())
            yield changes
            self._write(connection, schema.invitations, states, changes.participants)
            self._write(connection, schema.exchanges, records, changes.exchanges)
            self._add_to_items(connection, changes)
            if changes.respondents or changes.closes != survey.closes:
                total = survey.respondents + changes.respondents
                connection.execute(_SET_SURVEY, {"respondents": total, "closes": changes.closes})
        self.on_commit(time.perf_counter() - locked_at)

    def _survey(self, connection: sa.Connection, statement: sa.Select[Any]) -> sa.Row[Any]:
        row = connection.execute(statement).one()
        opening.check_owner(self._folder, self._database, row.fingerprint)
        return row

    def _read(
        self, connection: sa.Connection, participants: Sequence[bytes], exchanges: Sequence[bytes]
    ) -> tuple[defaultdict[bytes, ParticipantState], defaultdict[bytes, ExchangeState]]:
        return (
            self._rows(connection, schema.invitations, participants, ParticipantState),
            self._rows(connection, schema.exchanges, exchanges, ExchangeState),
        )

    def _rows(
        self, connection: sa.Connection, table: sa.Table, keys: Sequence[Any], kind: type[Row]
    ) -> defaultdict[Any, Row]:
        rows = self._database.fetch(connection, table, keys)
        return defaultdict(kind, {row[0]: kind._make(row[1:]) for row in rows})

    def _write(
        self,
        connection: sa.Connection,
        table: sa.Table,
        before: Mapping[bytes, ExchangeState | ParticipantState],
        after: Mapping[bytes, ExchangeState | ParticipantState],
    ) -> None:
        """Rows go in by key, so that their places do not keep the order of arrival."""
        altered = sorted(key for key in after if after[key] != before[key])
        self._database.put(connection, table, [(key, *after[key]) for key in altered])

    def _add_to_items(self, connection: sa.Connection, changes: Changes) -> None:
        items = list({*changes.offers, *changes.refused, *changes.tallies})
        before = self._rows(connection, schema.items, items, Counts)
        stored = dict(self._database.fetch(connection, schema.tallies, list(changes.tallies)))
        counts, tallies = [], []
        for item in items:
            offers, accepted, refused = before[item]
            if added := changes.tallies.get(item):
                tally = unpack(added.table, accepted, stored[item])
                tally.merge(added)
                tallies.append((item, pack(tally)))
                accepted = tally.reports
            offers, refused = offers + changes.offers[item], refused + changes.refused[item]
            counts.append((item, offers, accepted, refused))
        self._database.put(connection, schema.items, counts)
        self._database.put(connection, schema.tallies, tallies)
