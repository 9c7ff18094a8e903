"""Answering many deliveries at once: one sum for their proofs, and one transaction."""

from collections.abc import Sequence
from http import HTTPStatus

from vldp_core.collector.folder import Folder
from vldp_core.collector.records import Delivery, Record, RejectionError
from vldp_core.collector.storage import Changes, Store
from vldp_core.errors import ProtocolError
from vldp_core.mechanisms import Output
from vldp_core.mechanisms.tally import Tally
from vldp_core.protocols import CollectorSession, Verdict, verify_batch

Reply = bytes | RejectionError


class Intake:
    def __init__(self, folder: Folder, store: Store) -> None:
        self._survey = folder.survey
        self._seed = folder.offer_seed
        self._store = store

    def answer(self, deliveries: Sequence[Delivery]) -> list[Reply]:
        """Return a reply to each, once all that the replies promise is durable."""
        replies = self._screen([delivery for delivery in deliveries if delivery.is_report])
        drafts: dict[Delivery, bytes | Verdict] = {}
        reports: dict[Delivery, CollectorSession] = {}
        for delivery in deliveries:
            if delivery in replies:
                continue
            session = self._survey.collector(delivery.participant, seed=self._seed)
            try:
                for frame in delivery.frames[: -1 if delivery.is_report else None]:
                    drafts[delivery] = session.receive(frame)
            except ProtocolError as error:
                drafts.pop(delivery, None)
                replies[delivery] = RejectionError(HTTPStatus.BAD_REQUEST, str(error))
            else:
                if delivery.is_report:
                    reports[delivery] = session
        verdicts = verify_batch((session, d.frames[-1]) for d, session in reports.items())
        drafts.update(zip(reports, verdicts, strict=True))
        if drafts:
            replies |= self._commit(drafts)
        return [replies[delivery] for delivery in deliveries]

    def _screen(self, reports: Sequence[Delivery]) -> dict[Delivery, Reply]:
        """Answer the reports that need no verifying. The others are checked again under lock."""
        records = self._store.records(report.participant for report in reports) if reports else {}
        replies: dict[Delivery, Reply] = {}
        for report in reports:
            record = records[report.participant]
            if record.has(report):
                replies[report] = record.receipt
            elif objection := record.objection_to(report):
                replies[report] = objection
        return replies

    def _commit(self, drafts: dict[Delivery, bytes | Verdict]) -> dict[Delivery, Reply]:
        # Counting can be slow, so it is done before the lock, and again only after a lost race.
        expected = [d.output for d in drafts.values() if isinstance(d, Verdict) and d.output]
        tally = self._tally(expected)
        counted: list[Output] = []
        replies: dict[Delivery, Reply] = {}
        with self._store.changing(delivery.participant for delivery in drafts) as changes:
            for delivery, draft in drafts.items():
                record = changes.records[delivery.participant]
                replies[delivery] = draft.receipt if isinstance(draft, Verdict) else draft
                if record.has(delivery):
                    continue
                if objection := record.objection_to(delivery):
                    replies[delivery] = objection
                elif isinstance(draft, Verdict):
                    self._record_report(changes, delivery, draft)
                    counted += [draft.output] if draft.output else []
                else:
                    changes.records[delivery.participant] = Record(delivery.digests)
                    changes.offers += not record.digests
            changes.tally = tally if counted == expected else self._tally(counted)
        return replies

    def _record_report(self, changes: Changes, report: Delivery, verdict: Verdict) -> None:
        """A spoiled slot counts as refused, but leaves the record that a sound one would."""
        refused_before = changes.records[report.participant].refused
        changes.records[report.participant] = Record(
            report.digests,
            verdict.receipt,
            closed=verdict.error is None or self._survey.engine.one_attempt,
            refused=refused_before or verdict.error is not None,
        )
        changes.refused += verdict.output is None and not refused_before
        changes.has_receipts |= verdict.error is None

    def _tally(self, outputs: list[Output]) -> Tally:
        tally = self._survey.tally()
        tally.add(outputs)
        return tally
