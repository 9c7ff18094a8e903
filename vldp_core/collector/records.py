"""The rules that give one invitation one offer and at most one counted report."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from http import HTTPStatus

from vldp_core.errors import VldpError


class RejectionError(VldpError):
    """A request that changes nothing and gets no frame in reply."""

    def __init__(self, status: HTTPStatus, reason: str) -> None:
        super().__init__(reason)
        self.status = status


@dataclass(frozen=True, eq=False)
class Delivery:
    """One request: a participant's frames so far. If `is_report`, they are all there will be."""

    participant: bytes
    frames: list[bytes] = field(repr=False)
    is_report: bool
    expired: bool

    @cached_property
    def digests(self) -> tuple[bytes, ...]:
        return tuple(hashlib.sha256(frame).digest() for frame in self.frames)


@dataclass(frozen=True)
class Record:
    """All that is kept of a participant. No output can be worked out from it, even with the key.

    `closed` means that no other report will be judged, and `refused` that some receipt said so.
    """

    digests: tuple[bytes, ...] = ()
    receipt: bytes = b""
    closed: bool = False
    refused: bool = False

    def has(self, delivery: Delivery) -> bool:
        """Tell whether `delivery` repeats what was recorded, and is owed the same answer."""
        return self.digests[: len(delivery.digests)] == delivery.digests

    def objection_to(self, delivery: Delivery) -> RejectionError | None:
        """Return the reason, if any, why a delivery that is no repeat cannot be recorded."""
        step = len(delivery.digests) - 1
        if self.digests[:step] != delivery.digests[:step]:
            return RejectionError(HTTPStatus.CONFLICT, "the earlier messages are not on record")
        if len(self.digests) > step and (self.closed or not delivery.is_report):
            return RejectionError(HTTPStatus.CONFLICT, "the invitation has been used already")
        if delivery.expired:
            return RejectionError(HTTPStatus.FORBIDDEN, "the invitation has expired")
        return None
