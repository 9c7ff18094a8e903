"""The rules that give one invitation one offer, and at most one counted report, for each item."""

import hashlib
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from vldp_core.collector.rejections import Cause

CLOSED_NOW = 0
"""A closing time that has passed on every replica, whatever its clock says."""


class ClientMessage:
    """One request: the frames so far of one item. If `is_report`, they are all there will be."""

    __slots__ = ("digests", "exchange", "expired", "frames", "is_report", "item", "participant")

    def __init__(
        self, participant: bytes, frames: list[bytes], is_report: bool, expired: bool, item: int = 0
    ) -> None:
        self.participant = participant
        self.frames = frames
        self.is_report = is_report
        self.expired = expired
        self.item = item
        self.exchange = participant + item.to_bytes(2) if item else participant
        self.digests = b"".join([hashlib.sha256(frame).digest() for frame in frames])

    @property
    def earlier_digests(self) -> bytes:
        return self.digests[: len(self.digests) - len(self.digests) // len(self.frames)]


class ExchangeState(NamedTuple):
    """All that is kept of an exchange. No output can be worked out from it, even with the key.

    `closed` means that no other report will be judged, and `refused` that some receipt said so.
    """

    digests: bytes = b""
    receipt: bytes = b""
    closed: bool = False
    refused: bool = False


class ParticipantState(NamedTuple):
    """An invitation: how many of its exchanges are closed, and whether it is a respondent yet."""

    finished: int = 0
    begun: bool = False
    counted: bool = False
    revoked: bool = False

    def bar(self, expired: bool, closed: bool) -> Cause | None:
        """Return why it can record nothing new. What was begun in time may be finished."""
        if self.revoked:
            return Cause.REVOKED
        if self.begun or not (closed or expired):
            return None
        return Cause.CLOSED if closed else Cause.EXPIRED

    def use(self, ask: int) -> str:
        return "used" if self.finished >= ask else "begun" if self.begun else "open"


@dataclass
class Snapshot:
    """What the database says of some invitations and exchanges. A stranger's entry is blank."""

    closes: int | None
    participants: defaultdict[bytes, ParticipantState]
    exchanges: defaultdict[bytes, ExchangeState]

    @property
    def closed(self) -> bool:
        return self.closes is not None and time.time() >= self.closes

    def has(self, message: ClientMessage) -> bool:
        """Tell whether `message` repeats what was recorded, and is owed the same answer."""
        return self.exchanges[message.exchange].digests.startswith(message.digests)

    def objection_to(self, message: ClientMessage) -> Cause | None:
        """Return the reason, if any, why a message that is no repeat cannot be recorded."""
        record, earlier = self.exchanges[message.exchange], message.earlier_digests
        if not record.digests.startswith(earlier):
            return Cause.NOT_ON_RECORD if earlier.startswith(record.digests) else Cause.USED
        if len(record.digests) > len(earlier) and (record.closed or not message.is_report):
            return Cause.USED
        return self.participants[message.participant].bar(message.expired, self.closed)
