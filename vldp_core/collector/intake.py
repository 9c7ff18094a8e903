"""Answering many messages at once: one sum for their proofs, and one transaction."""

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from vldp_core.collector.folder import Folder
from vldp_core.collector.log import refusal_log
from vldp_core.collector.participation import ClientMessage, ExchangeState, ParticipantState
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.collector.storage import Changes, Store
from vldp_core.errors import ProtocolError
from vldp_core.mechanisms import Output, Table
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import CollectorSession, Verdict, verify_batch
from vldp_core.surveys import Survey

Reply = bytes | RejectionError

_BATCHES_KEPT = 16


class Intake:
    """Serves one batch at a time.

    A session that awaits its next message is kept for a while. That only saves work: any replica
    can rebuild it, and every message is judged against the database under its lock.
    """

    def __init__(self, folder: Folder, store: Store) -> None:
        self._items = folder.questionnaire.items
        self._seed = folder.offer_seed
        self._store = store
        self._kept: OrderedDict[bytes, CollectorSession] = OrderedDict()
        self.batch_size = min(item.engine.batch_size for item in self._items)
        self.log = refusal_log()

    def answer(self, messages: Sequence[ClientMessage]) -> list[Reply]:
        """Return a reply to each, once all that the replies promise is durable."""
        sessions = {
            message: session
            for message in messages
            if (session := self._kept.pop(message.exchange + message.earlier_digests, None))
        }
        strangers = [message for message in messages if message not in sessions]
        replies = self._screen([d for d in strangers if d.is_report or len(d.frames) > 1])
        drafts: dict[ClientMessage, bytes | Verdict] = {}
        reports = []
        for message in messages:
            if message in replies:
                continue
            try:
                if message not in sessions:
                    sessions[message] = self._rebuild(message)
                if message.is_report:
                    reports.append(message)
                else:
                    drafts[message] = sessions[message].receive(message.frames[-1])
            except ProtocolError as error:
                replies[message] = RejectionError(Cause.MALFORMED, str(error))
        verdicts = verify_batch((sessions[report], report.frames[-1]) for report in reports)
        drafts.update(zip(reports, verdicts, strict=True))
        if drafts:
            replies |= self._commit(drafts)

        for message, draft in drafts.items():
            if replies[message] is draft:
                self._keep(message, sessions[message])
            elif isinstance(draft, Verdict) and draft.error:
                self.log.write(message.item, len(message.frames) - 1, draft.error)
        return [replies[message] for message in messages]

    def _screen(self, messages: Sequence[ClientMessage]) -> dict[ClientMessage, Reply]:
        """Answer those that need no cryptography. The others are checked again under lock."""
        replies: dict[ClientMessage, Reply] = {}
        if messages:
            snapshot = self._store.snapshot(*_keys(messages))
            for message in messages:
                if snapshot.has(message):
                    if message.is_report:
                        replies[message] = snapshot.exchanges[message.exchange].receipt
                elif objection := snapshot.objection_to(message):
                    replies[message] = RejectionError(objection)
        return replies

    def _rebuild(self, message: ClientMessage) -> CollectorSession:
        session = self._items[message.item].collector(message.participant, seed=self._seed)
        for frame in message.frames[:-1]:
            session.receive(frame)
        return session

    def _keep(self, message: ClientMessage, session: CollectorSession) -> None:
        self._kept[message.exchange + message.digests] = session
        if len(self._kept) > _BATCHES_KEPT * self.batch_size:
            self._kept.popitem(last=False)

    def _commit(self, drafts: dict[ClientMessage, bytes | Verdict]) -> dict[ClientMessage, Reply]:
        # Counting can be slow, so it is done before the lock, and again only after a lost race.
        expected = {d: v for d, v in drafts.items() if isinstance(v, Verdict)}
        tallies = self._tallies(expected)
        recorded: dict[ClientMessage, Verdict] = {}
        replies: dict[ClientMessage, Reply] = {}
        with self._store.changing(*_keys(drafts)) as changes:
            for message, draft in drafts.items():
                replies[message] = draft.receipt if isinstance(draft, Verdict) else draft
                if changes.has(message):
                    continue
                if objection := changes.objection_to(message):
                    replies[message] = RejectionError(objection)
                elif isinstance(draft, Verdict):
                    self._record_report(changes, message, draft)
                    recorded[message] = draft
                else:
                    _record_step(changes, message)
            changes.tallies = tallies if len(recorded) == len(expected) else self._tallies(recorded)
        return replies

    def _record_report(self, changes: Changes, report: ClientMessage, verdict: Verdict) -> None:
        """A spoiled slot counts as refused, but leaves the record that a sound one would."""
        refused_before = changes.exchanges[report.exchange].refused
        accepted = verdict.error is None
        closed = accepted or self._items[report.item].engine.one_attempt
        changes.exchanges[report.exchange] = ExchangeState(
            report.digests, verdict.receipt, closed, refused_before or not accepted
        )
        changes.refused[report.item] += verdict.output is None and not refused_before
        finished, _, counted, revoked = changes.participants[report.participant]
        changes.participants[report.participant] = ParticipantState(
            finished + closed, True, counted or accepted, revoked
        )
        changes.respondents += accepted and not counted

    def _tallies(self, verdicts: dict[ClientMessage, Verdict]) -> dict[int, Tally]:
        outputs: dict[int, list[Output | None]] = defaultdict(list)
        for report, verdict in verdicts.items():
            if verdict.error is None:
                outputs[report.item].append(verdict.output)
        return {item: _tally_of(self._items[item], found) for item, found in outputs.items()}


def _record_step(changes: Changes, message: ClientMessage) -> None:
    changes.offers[message.item] += len(message.frames) == 1
    changes.exchanges[message.exchange] = ExchangeState(message.digests)
    state = changes.participants[message.participant]
    changes.participants[message.participant] = state._replace(begun=True)


def _keys(messages: Iterable[ClientMessage]) -> tuple[list[bytes], list[bytes]]:
    return [d.participant for d in messages], [d.exchange for d in messages]


def _tally_of(survey: Survey, outputs: Sequence[Output | None]) -> Tally:
    """Count the reports whose receipts say accepted. `None` is one with a spoiled slot.

    Its sender would learn its draw from a quicker reply. So a stand-in is counted in its place,
    and the stand-ins are taken off again by the same work, however many there were.
    """
    tally, table = survey.tally(), survey.table
    tally.add([output or _stand_in(table) for output in outputs])
    spoiled = outputs.count(None)
    if survey.engine.one_attempt or spoiled:
        tally.support -= spoiled * _tally_of_stand_in(table).support
        tally.reports -= spoiled
    return tally


def _stand_in(table: Table) -> Output:
    return Output((0,) * table.key_length, (0,) * table.columns)


@lru_cache(maxsize=1024)
def _tally_of_stand_in(table: Table) -> Tally:
    tally = Tally.empty(table)
    tally.add([_stand_in(table)])
    return tally
