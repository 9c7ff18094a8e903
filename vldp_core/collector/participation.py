"""The rules that give one participant one offer, and at most one counted report, for each item."""

import hashlib
import time
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.network.invitations import MAX_SERIAL, Invitation
from vldp_core.questionnaires.groupings import Segment

CLOSED_NOW = 0
"""A closing time that has passed on every replica, whatever its clock says."""

_OTHER_LINK = "this invitation was begun with another link, and only that link can finish it"


class ClientMessage:
    """One request: the frames so far of one item. If `is_report`, they are all there will be."""

    __slots__ = ("digests", "exchange", "expired", "frames", "invitation", "is_report", "item")

    def __init__(
        self, invitation: Invitation, item: int, frames: list[bytes], is_report: bool, expired: bool
    ) -> None:
        self.invitation = invitation
        self.item = item
        self.frames = frames
        self.is_report = is_report
        self.expired = expired
        self.exchange = invitation.participant + (item.to_bytes(2) if item else b"")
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
    """How many of a participant's exchanges are closed, and whether it is a respondent yet.

    A participant may have several links. The first message on record fixes `segment` and `serial`
    to those of its link. Until then, `serial` is that of the latest link that was reissued.
    """

    finished: int = 0
    begun: bool = False
    counted: bool = False
    segment: Segment = ()
    serial: int = 0
    revoked_below: int = 0

    @property
    def revoked(self) -> bool:
        return self.serial < self.revoked_below

    @property
    def reissued(self) -> bool:
        """Tell whether a replacement link is waiting to be used."""
        return self.serial > 0 and not (self.begun or self.revoked)

    def use(self, ask: int) -> str:
        return "used" if self.finished >= ask else "begun" if self.begun else "open"

    def use_of(self, invitation: Invitation, ask: int) -> str:
        """A link that was replaced was never used, whatever its replacement has done."""
        return "open" if invitation.serial < self.serial else self.use(ask)

    def segment_for(self, invitation: Invitation) -> Segment:
        """A corrected link may finish what another began, but moves nobody."""
        return self.segment if self.begun else invitation.segment

    def bar(self, invitation: Invitation, expired: bool, closed: bool) -> Cause | None:
        """Return why a link can record nothing new. What was begun in time may be finished."""
        if invitation.serial < self.revoked_below:
            return Cause.REVOKED
        if self.begun:
            return None if invitation.serial == self.serial else Cause.USED
        return Cause.CLOSED if closed else Cause.EXPIRED if expired else None

    def after_message(
        self, invitation: Invitation, closed: bool = False, accepted: bool = False
    ) -> "ParticipantState":
        finished, counted = self.finished + closed, self.counted or accepted
        return ParticipantState(
            finished,
            True,
            counted,
            self.segment_for(invitation),
            invitation.serial,
            self.revoked_below,
        )

    def after_revoking(self, invitation: Invitation) -> "ParticipantState":
        """Earlier links go with it, and a replacement does not: revoking can safely be repeated."""
        return self._replace(revoked_below=max(self.revoked_below, invitation.serial + 1))

    def after_reissuing(self) -> "ParticipantState":
        if self.begun or not self.revoked or self.revoked_below > MAX_SERIAL:
            return self
        return self._replace(serial=self.revoked_below)


@dataclass
class Snapshot:
    """What the database says of some participants and exchanges. A stranger's entry is blank."""

    closes: int | None
    participants: defaultdict[bytes, ParticipantState]
    exchanges: defaultdict[bytes, ExchangeState]

    @property
    def closed(self) -> bool:
        return self.closes is not None and time.time() >= self.closes

    def has(self, message: ClientMessage) -> bool:
        """Tell whether `message` repeats what was recorded, and is owed the same answer."""
        return self.exchanges[message.exchange].digests.startswith(message.digests)

    def objection_to(self, message: ClientMessage) -> RejectionError | None:
        """Return the reason, if any, why a message that is no repeat cannot be recorded."""
        known, earlier = self.exchanges[message.exchange], message.earlier_digests
        if not known.digests.startswith(earlier):
            is_missing = earlier.startswith(known.digests)
            return RejectionError(Cause.NOT_ON_RECORD if is_missing else Cause.USED)
        if len(known.digests) > len(earlier) and (known.closed or not message.is_report):
            return RejectionError(Cause.USED)
        state = self.participants[message.invitation.participant]
        bar = state.bar(message.invitation, message.expired, self.closed)
        return bar and RejectionError(bar, _OTHER_LINK if bar is Cause.USED else None)
