"""The rules that give one participant one offer, and at most one counted report, for each item."""

import hashlib
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from vldp_core.collector import clock
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.network.invitations import MAX_SERIAL, Invitation
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.waves import Waves

CLOSED_NOW = 0
"""A closing time that has passed on every replica, whatever its clock says."""

_OTHER_LINK = "this invitation was begun with another link, and only that link can finish it"


class ClientMessage:
    """One request: the frames so far of one item. If `is_report`, they are all there will be."""

    __slots__ = (
        "digests", "exchange", "expired", "frames", "invitation", "is_report", "item", "wave"
    )  # fmt: skip

    def __init__(
        self,
        invitation: Invitation,
        item: int,
        frames: list[bytes],
        is_report: bool,
        expired: bool,
        wave: int = 0,
    ) -> None:
        self.invitation = invitation
        self.item, self.wave = item, wave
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
    """How many exchanges are closed in the latest `wave` begun, and whether it is counted there.

    A participant may have several links. The first message on record fixes `segment` and `serial`
    to those of its link. Until then, `serial` is that of the latest link that was reissued.
    """

    finished: int = 0
    begun: bool = False
    counted: bool = False
    segment: Segment = ()
    serial: int = 0
    revoked_below: int = 0
    wave: int = 0

    @property
    def revoked(self) -> bool:
        return self.serial < self.revoked_below

    @property
    def reissued(self) -> bool:
        """Tell whether a replacement link is waiting to be used."""
        return self.serial > 0 and not (self.begun or self.revoked)

    def is_in(self, wave: int) -> bool:
        return self.begun and self.wave == wave

    def use(self, ask: int, wave: int = 0) -> str:
        return "open" if not self.is_in(wave) else "used" if self.finished >= ask else "begun"

    def use_of(self, invitation: Invitation, ask: int, wave: int) -> str:
        """A link that was replaced was never used, whatever its replacement has done."""
        return "open" if invitation.serial < self.serial else self.use(ask, wave)

    def use_in_all(self, invitation: Invitation, ask: int, last_wave: int) -> str:
        """A link is only begun while it has a wave to come."""
        use = self.use_of(invitation, ask, self.wave)
        return "begun" if use == "used" and self.wave < last_wave else use

    def segment_for(self, invitation: Invitation) -> Segment:
        """A corrected link may finish what another began, but moves nobody."""
        return self.segment if self.begun else invitation.segment

    def after_message(
        self, message: ClientMessage, closed: bool = False, accepted: bool = False
    ) -> "ParticipantState":
        finished, counted = (
            (self.finished, self.counted) if self.wave == message.wave else (0, False)
        )
        return ParticipantState(
            finished + closed,
            True,
            counted or accepted,
            self.segment_for(message.invitation),
            message.invitation.serial,
            self.revoked_below,
            message.wave,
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

    waves: Waves
    closes: int | None
    participants: defaultdict[bytes, ParticipantState]
    exchanges: defaultdict[bytes, ExchangeState]
    now: float = field(default_factory=lambda: clock.now(), kw_only=True)

    @property
    def closed(self) -> bool:
        return self.closes is not None and self.now >= self.closes

    @property
    def open_wave(self) -> int:
        return self.waves.at(self.now)

    def bar(self, invitation: Invitation, expired: bool, wave: int) -> Cause | None:
        """Return why a link can record nothing new in a wave. What was begun may be finished."""
        state = self.participants[invitation.participant]
        if invitation.serial < state.revoked_below:
            return Cause.REVOKED
        if state.begun and invitation.serial != state.serial:
            return Cause.USED
        if state.is_in(wave) and not self.waves.is_final(wave, self.now):
            return None
        if self.closed or expired:
            return Cause.CLOSED if self.closed else Cause.EXPIRED
        if wave < max(self.open_wave, state.wave):
            return Cause.TOO_LATE
        return Cause.TOO_EARLY if wave > self.open_wave else None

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
        bar = self.bar(message.invitation, message.expired, message.wave)
        return bar and RejectionError(bar, _OTHER_LINK if bar is Cause.USED else None)
