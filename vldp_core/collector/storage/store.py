"""One survey's participants, exchanges and totals. Writers take turns, a whole batch at a time."""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice, product
from typing import Any, NamedTuple, TypeVar

import sqlalchemy as sa

from vldp_core.collector.exchange_rules import ExchangeState, ParticipantState, Snapshot
from vldp_core.collector.folder import Folder
from vldp_core.collector.storage import opening, schema
from vldp_core.collector.storage.database import Access, Database
from vldp_core.collector.storage.urls import locate
from vldp_core.collector.tally_limits import most_segments
from vldp_core.mechanisms.tally import Tally
from vldp_core.network.invitations import Invitation
from vldp_core.questionnaires.groupings import Segment
from vldp_core.results.counted import Counted, in_wave

Each = TypeVar("Each")

TallyKey = tuple[Segment, int]
"""A segment and an item."""
Cohort = tuple[Segment, int]
"""A segment and a wave."""

OUTCOMES = ("accepted", "refused", "unanswered")

_AT_ONCE = 1000


class Counts(NamedTuple):
    """`refused` counts the exchanges with a refused report, however often one was sent."""

    offers: int = 0
    accepted: int = 0
    refused: int = 0

    @property
    def unanswered(self) -> int:
        """Offers with no accepted report. The plain protocol makes no offers."""
        return self.offers - self.accepted if self.offers else 0


_SURVEY = sa.select(schema.survey)
_LOCK = _SURVEY.with_for_update()
_SET_SURVEY = schema.survey.update()
_SUMS = sa.select(
    *(sa.func.coalesce(sa.func.sum(schema.counts.c[name]), 0) for name in Counts._fields)
)
_KEY = schema.combinations.c.combination
_SEGMENTS = sa.select(sa.func.count()).where(
    sa.func.substr(_KEY, sa.func.length(_KEY) - 3) == sa.bindparam("wave", type_=sa.LargeBinary)
)


@dataclass
class Changes(Snapshot):
    """A snapshot to alter, and what to add to the totals of each item in each segment.

    `respondents` has those of the participants' segments, and of the others asked about that
    occur already, in the waves asked about. `room` is how many more may occur in each wave.

    Every one of `tallies` is written, even if it adds nothing, so that neither a delay nor a full
    disk tells a spoiled report from a sound one.
    """

    respondents: dict[Cohort, int]
    room: Counter[int]
    offers: Counter[TallyKey] = field(default_factory=Counter)
    refused: Counter[TallyKey] = field(default_factory=Counter)
    tallies: dict[TallyKey, Tally] = field(default_factory=dict)

    def admit(self, segment: Segment, wave: int = 0) -> bool:
        """Let a segment occur in a wave, unless it is new there and there is no room."""
        if (segment, wave) not in self.respondents and self.room[wave] > 0:
            self.respondents[segment, wave] = 0
            self.room[wave] -= 1
        return (segment, wave) in self.respondents


class Store:
    """Every method raises `UnavailableError` if the database fails."""

    def __init__(
        self, folder: Folder, database: Database, revision: str = schema.REVISIONS[-1]
    ) -> None:
        self._folder = folder
        self._questionnaire, self._waves = folder.questionnaire, folder.questionnaire.waves
        self._most_segments = most_segments(folder.questionnaire)
        self._database = database
        self._views = schema.VIEWS[revision]
        self.on_commit: Callable[[float], None] = lambda _: None
        """Told for how many seconds each transaction held the lock."""

    @classmethod
    def open(
        cls, folder: Folder, url: str | None, start_empty: bool = False, *, serving: bool = True
    ) -> "Store":
        """Open the survey's database to write, creating or upgrading it as needed.

        An operator is not `serving`, and may come before the survey is first served.
        """
        database = locate(url, folder.path)
        opening.prepare(folder, database, start_empty=start_empty, serving=serving)
        return cls(folder, database)

    @classmethod
    def open_existing(cls, folder: Folder, url: str | None) -> "Store | None":
        """Open it unchanged, for `totals` and `states`, or return `None` if it was never served."""
        database = locate(url, folder.path)
        revision = opening.inspect(folder, database)
        return cls(folder, database, revision) if revision else None

    def close(self) -> None:
        self._database.close()

    def counts(self) -> Counts:
        """Return the counts of all items and segments together."""
        with self._database.connect() as connection:
            self._closing_time(connection, _SURVEY)
            return Counts(*map(int, connection.execute(_SUMS).one()))

    def respondents(self) -> Counter[int]:
        """Return how many each wave has."""
        found = Counter[int]()
        with self._database.transaction(Access.SNAPSHOT) as connection:
            for (_, wave), count in self._cohorts(connection).items():
                found[wave] += count
        return found

    def totals(self, wave: int | None = None) -> dict[Segment, Counted]:
        """Read what occurs in one wave or in all, as of one moment, however many reports came."""
        whole = self._questionnaire
        tallies: dict[Cohort, dict[int, Tally]] = defaultdict(dict)
        unanswered: dict[Cohort, dict[int, int]] = defaultdict(dict)
        refused: Counter[Cohort] = Counter()
        with self._database.transaction(Access.SNAPSHOT) as connection:
            respondents = self._cohorts(connection)
            for key, *numbers, support in connection.exec_driver_sql(self._views.totals):
                (segment, number), counts = schema.unpack_key(key), Counts(*numbers)
                own, item = divmod(number, len(whole.items))
                refused[segment, own] += counts.refused
                unanswered[segment, own][item] = counts.unanswered
                if counts.accepted and wave in (None, own):
                    table = whole.items[item].table
                    tallies[segment, own][item] = schema.unpack(table, counts.accepted, support)
        return {
            in_wave(whole, *key): Counted(tallies[key], count, refused[key], unanswered[key])
            for key, count in sorted(respondents.items())
            if wave in (None, key[1])
        }

    def _cohorts(self, connection: sa.Connection) -> dict[Cohort, int]:
        opening.check_owner(self._folder, self._database, schema.fingerprint(connection))
        rows = connection.exec_driver_sql(self._views.respondents)
        return {schema.unpack_key(key): count for key, count in rows}

    def states(self, participants: Iterable[bytes]) -> Iterator[ParticipantState]:
        """Yield the state of each, in order, holding only a batch of them at a time."""
        for some in _batches(participants):
            with self._database.connect() as connection:
                states = self._participants(connection, some)
            yield from (states[participant] for participant in some)

    def revoke(self, invitations: Iterable[Invitation]) -> list[str]:
        """Revoke links, and return what each participant's was: "open", "begun" or "used"."""
        uses = []
        for some in _batches(invitations):
            with self.changing([invitation.participant for invitation in some]) as changes:
                for invitation in some:
                    state = changes.participants[invitation.participant]
                    changes.participants[invitation.participant] = state.after_revoking(invitation)
                    last = self._questionnaire.waves_of(invitation.participant)[-1]
                    uses.append(state.use_in_all(invitation, self._questionnaire.ask, last))
        return uses

    def reissue(self, participants: Iterable[bytes]) -> Iterator[ParticipantState]:
        """As `states`, after raising the serial of each that was revoked before it began."""
        for some in _batches(participants):
            with self.changing(some) as changes:
                states = changes.participants
                states.update({who: states[who].after_reissuing() for who in some})
            yield from (states[participant] for participant in some)

    def snapshot(self, participants: Sequence[bytes], exchanges: Sequence[bytes] = ()) -> Snapshot:
        """Read without a lock. What is read may not have reached a standby yet."""
        with self._database.connect() as connection:
            return Snapshot(
                self._waves,
                self._closing_time(connection, _SURVEY),
                self._participants(connection, participants),
                self._exchanges(connection, exchanges),
            )

    @contextmanager
    def changing(
        self,
        participants: Sequence[bytes] = (),
        exchanges: Sequence[bytes] = (),
        segments: Iterable[Segment] = (),
        waves: Collection[int] = (0,),
    ) -> Iterator[Changes]:
        """Shut out every other writer, and commit the changes together when the block ends.

        All that was read is then durable too, even if nothing was changed: taking the lock is a
        write, and its commit waits for everything before it.
        """
        with self._database.transaction() as connection:
            closes = self._closing_time(connection, _LOCK)
            locked_at = time.perf_counter()
            states = self._participants(connection, participants)
            known = self._exchanges(connection, exchanges)
            fixed = (state.segment for state in states.values() if state.begun)
            respondents, room = self._respondents(connection, {*segments, *fixed}, waves)
            changes = Changes(
                self._waves, closes, states.copy(), known.copy(), respondents.copy(), room
            )
            yield changes
            self._write_states(connection, changes, Snapshot(self._waves, closes, states, known))
            self._write_totals(connection, changes, respondents)
        self.on_commit(time.perf_counter() - locked_at)

    def _closing_time(self, connection: sa.Connection, statement: sa.Select[Any]) -> int | None:
        row = connection.execute(statement).one()
        opening.check_owner(self._folder, self._database, row.fingerprint)
        closes: int | None = row.closes
        return closes

    def _participants(
        self, connection: sa.Connection, keys: Sequence[bytes]
    ) -> defaultdict[bytes, ParticipantState]:
        rows = self._database.fetch(connection, schema.participants, keys, self._views.participants)
        states = defaultdict[bytes, ParticipantState](ParticipantState)
        for key, finished, begun, counted, labels, *rest in rows:
            segment = schema.unpack_labels(labels)
            states[key] = ParticipantState(finished, begun, counted, segment, *rest)
        return states

    def _exchanges(
        self, connection: sa.Connection, keys: Sequence[bytes]
    ) -> defaultdict[bytes, ExchangeState]:
        rows = self._database.fetch(connection, schema.exchanges, keys)
        return defaultdict(ExchangeState, {row[0]: ExchangeState._make(row[1:]) for row in rows})

    def _respondents(
        self, connection: sa.Connection, segments: Collection[Segment], waves: Collection[int]
    ) -> tuple[dict[Cohort, int], Counter[int]]:
        keys = {schema.pack_key(*cohort): cohort for cohort in product(segments, waves)}
        rows = self._database.fetch(connection, schema.combinations, list(keys))
        room = Counter[int]()
        for wave in waves if len(rows) < len(keys) else ():
            taken = connection.execute(_SEGMENTS, {"wave": wave.to_bytes(4)}).scalar_one()
            room[wave] = self._most_segments - taken
        return {keys[key]: respondents for key, respondents in rows}, room

    def _write_states(self, connection: sa.Connection, after: Snapshot, before: Snapshot) -> None:
        participants = [
            (key, *state[:3], schema.pack_labels(state.segment), *state[4:])
            for key, state in after.participants.items()
            if state != before.participants[key]
        ]
        exchanges = [
            (key, *state)
            for key, state in after.exchanges.items()
            if state != before.exchanges[key]
        ]
        self._database.put(connection, schema.participants, participants)
        self._database.put(connection, schema.exchanges, exchanges)
        if after.closes != before.closes:
            connection.execute(_SET_SURVEY, {"closes": after.closes})

    def _write_totals(
        self, connection: sa.Connection, changes: Changes, respondents_before: dict[Cohort, int]
    ) -> None:
        fetch, touched = self._database.fetch, {*changes.offers, *changes.refused, *changes.tallies}
        keys = {which: schema.pack_key(*which) for which in touched}
        before = {row[0]: row[1:] for row in fetch(connection, schema.counts, [*keys.values()])}
        stored = dict(fetch(connection, schema.tallies, [keys[which] for which in changes.tallies]))
        counts, tallies = [], []
        for which, key in keys.items():
            offers, accepted, refused = before.get(key, (0, 0, 0))
            if added := changes.tallies.get(which):
                tally = schema.unpack(added.table, accepted, stored.get(key))
                tally.merge(added)
                tallies.append((key, schema.pack(tally)))
                accepted = tally.reports
            offers, refused = offers + changes.offers[which], refused + changes.refused[which]
            counts.append((key, offers, accepted, refused))
        combinations = [
            (schema.pack_key(*cohort), respondents)
            for cohort, respondents in changes.respondents.items()
            if respondents != respondents_before.get(cohort)
        ]
        self._database.put(connection, schema.counts, counts)
        self._database.put(connection, schema.tallies, tallies)
        self._database.put(connection, schema.combinations, combinations)


def _batches(elements: Iterable[Each]) -> Iterator[list[Each]]:
    rest = iter(elements)
    while batch := list(islice(rest, _AT_ONCE)):
        yield batch
