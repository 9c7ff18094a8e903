"""Answering many messages at once: one sum for their proofs, and one transaction."""

from collections import OrderedDict, defaultdict
from collections.abc import Sequence
from functools import lru_cache

from vldp_core.collector.exchange_rules import ClientMessage, ExchangeState, Snapshot
from vldp_core.collector.folder import Folder
from vldp_core.collector.log import refusal_log
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.collector.storage import Changes, Store, TallyKey
from vldp_core.errors import ProtocolError
from vldp_core.mechanisms import Output, Table
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import CollectorSession, Verdict, verify_batch
from vldp_core.questionnaires.groupings import Segment
from vldp_core.surveys import Survey

Reply = bytes | RejectionError

_BATCHES_KEPT = 16


class Intake:
    """Serves one batch at a time.

    A session that awaits its next message is kept for a while. That only saves work: any replica
    can rebuild it, and every message is judged against the database under its lock.
    """

    def __init__(self, folder: Folder, store: Store) -> None:
        self._item = folder.questionnaire.item
        self._seed = folder.offer_seed
        self._store = store
        self._kept: OrderedDict[bytes, CollectorSession] = OrderedDict()
        self.batch_size = min(item.engine.batch_size for item in folder.questionnaire.items)
        self.log = refusal_log()

    def answer(self, messages: Sequence[ClientMessage]) -> list[Reply]:
        """Return a reply to each, once all that the replies promise is durable."""
        sessions = {
            message: session
            for message in messages
            if (session := self._kept.pop(message.exchange + message.earlier_digests, None))
        }
        strangers = [message for message in messages if message not in sessions]
        settled = self._screen([m for m in strangers if m.is_report or len(m.frames) > 1])
        replies: dict[ClientMessage, Reply] = {}
        drafts: dict[ClientMessage, bytes | Verdict] = {}
        reports = []
        for message in messages:
            if message in settled:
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
        if drafts or settled:
            replies |= self._commit(drafts, settled)

        for message, draft in drafts.items():
            if replies[message] is draft:
                self._keep(message, sessions[message])
            elif isinstance(draft, Verdict) and draft.error:
                self.log.write(message.item, len(message.frames) - 1, draft.error)
        return [replies[message] for message in messages]

    def _screen(self, messages: Sequence[ClientMessage]) -> list[ClientMessage]:
        """Return those that need no cryptography: repeated reports, and those that are barred."""
        if not messages:
            return []
        known = self._store.snapshot(*_keys(messages))
        return [m for m in messages if (m.is_report if known.has(m) else known.objection_to(m))]

    def _rebuild(self, message: ClientMessage) -> CollectorSession:
        session = self._item(message.item).collector(
            message.invitation.participant, seed=self._seed, holder=message.invitation.holder
        )
        for frame in message.frames[:-1]:
            session.receive(frame)
        return session

    def _keep(self, message: ClientMessage, session: CollectorSession) -> None:
        self._kept[message.exchange + message.digests] = session
        if len(self._kept) > _BATCHES_KEPT * self.batch_size:
            self._kept.popitem(last=False)

    def _commit(
        self, drafts: dict[ClientMessage, bytes | Verdict], settled: list[ClientMessage]
    ) -> dict[ClientMessage, Reply]:
        """Even the `settled` are answered under the lock, as a plain read may not be durable."""
        # Counting can be slow, so it is done before the lock. It is done again only after a lost
        # race, or for a link whose segment is not the one that was fixed.
        expected = {m: m.invitation.segment for m, d in drafts.items() if isinstance(d, Verdict)}
        tallies = self._tallies(expected, drafts)
        recorded: dict[ClientMessage, Segment] = {}
        segments = (message.invitation.segment for message in drafts)
        waves = {message.wave for message in drafts}
        with self._store.changing(*_keys([*drafts, *settled]), segments, waves) as changes:
            replies = {message: _settled_reply(changes, message) for message in settled}
            for message, draft in drafts.items():
                replies[message] = draft.receipt if isinstance(draft, Verdict) else draft
                if changes.has(message):
                    continue
                invitation = message.invitation
                segment = changes.participants[invitation.participant].segment_for(invitation)
                if objection := changes.objection_to(message):
                    replies[message] = objection
                elif not changes.admit(segment, message.wave):
                    replies[message] = RejectionError(Cause.NO_ROOM)
                elif isinstance(draft, Verdict):
                    self._record_report(changes, message, segment, draft)
                    recorded[message] = segment
                else:
                    _record_step(changes, message, segment)
            changes.tallies = tallies if recorded == expected else self._tallies(recorded, drafts)
        return replies

    def _record_report(
        self, changes: Changes, report: ClientMessage, segment: Segment, verdict: Verdict
    ) -> None:
        """A spoiled slot counts as refused, but leaves the record that a sound one would."""
        invitation, refused_before = report.invitation, changes.exchanges[report.exchange].refused
        accepted = verdict.error is None
        closed = accepted or self._item(report.item).engine.one_attempt
        changes.exchanges[report.exchange] = ExchangeState(
            report.digests, verdict.receipt, closed, refused_before or not accepted
        )
        changes.refused[segment, report.item] += verdict.output is None and not refused_before
        state = changes.participants[invitation.participant]
        changes.participants[invitation.participant] = state.after_message(report, closed, accepted)
        is_counted = state.counted and state.wave == report.wave
        changes.respondents[segment, report.wave] += accepted and not is_counted

    def _tallies(
        self, reports: dict[ClientMessage, Segment], drafts: dict[ClientMessage, bytes | Verdict]
    ) -> dict[TallyKey, Tally]:
        outputs: dict[TallyKey, list[Output | None]] = defaultdict(list)
        for report, segment in reports.items():
            if isinstance(verdict := drafts[report], Verdict) and verdict.error is None:
                outputs[segment, report.item].append(verdict.output)
        return {key: _tally_of(self._item(key[1]), found) for key, found in outputs.items()}


def _settled_reply(known: Snapshot, message: ClientMessage) -> Reply:
    """If it no longer looks settled, as after a failover, its sender must try again."""
    if known.has(message) and message.is_report:
        return known.exchanges[message.exchange].receipt
    objection = None if known.has(message) else known.objection_to(message)
    return objection or RejectionError(Cause.BUSY)


def _record_step(changes: Changes, message: ClientMessage, segment: Segment) -> None:
    invitation, states = message.invitation, changes.participants
    changes.offers[segment, message.item] += len(message.frames) == 1
    changes.exchanges[message.exchange] = ExchangeState(message.digests)
    states[invitation.participant] = states[invitation.participant].after_message(message)


def _keys(messages: Sequence[ClientMessage]) -> tuple[list[bytes], list[bytes]]:
    return [m.invitation.participant for m in messages], [m.exchange for m in messages]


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
