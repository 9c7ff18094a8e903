"""An answer in progress: enough to resend its last message, or to work out the next one."""

from dataclasses import dataclass, field, replace

from vldp_core.errors import ProtocolError
from vldp_core.network.routes import split_frames
from vldp_core.protocols import ClientSession, Protocol, RecordedEntropy
from vldp_core.protocols.wire import Kind, Transcript
from vldp_core.surveys import Survey


@dataclass(frozen=True)
class Answer:
    """One row of the ledger.

    `frames` is the exchange so far, and ends with a message of ours. `value` and `tape`, the
    randomness drawn, are dropped with the last message, and `frames` with the receipt.
    """

    survey_id: str
    survey_digest: bytes
    collector: str
    epsilon: float
    participant: bytes
    accepted: bool = False
    frames: bytes = field(default=b"", repr=False)
    value: int | None = field(default=None, repr=False)
    tape: bytes | None = field(default=None, repr=False)

    @classmethod
    def begin(cls, survey: Survey, collector: str, participant: bytes, value: int) -> "Answer":
        entropy = RecordedEntropy()
        first = ClientSession(survey.engine.prover(value, participant, entropy)).start()
        blank = cls(survey.id, survey.digest, collector, survey.true_epsilon, participant)
        return replace(blank, value=value)._extended(survey.engine, first, entropy)

    def sent(self, protocol: Protocol) -> list[bytes]:
        """Return our messages so far."""
        return split_frames(self.frames, protocol.sizes)[::2]

    def discloses(self, protocol: Protocol) -> bool:
        """Tell whether any message could say something of the value. A pledge or hello cannot."""
        return self.value is None or len(self.sent(protocol)) > 1

    def after(self, protocol: Protocol, reply: bytes) -> "Answer":
        """Take the collector's reply. Nothing in the result may be sent before it is stored."""
        frames = split_frames(self.frames, protocol.sizes)
        if self.value is None:
            self._check_receipt(protocol, frames, reply)
            return replace(self, accepted=True, frames=b"")

        entropy = RecordedEntropy(self.tape or b"")
        session = ClientSession(protocol.prover(self.value, self.participant, entropy))
        replayed = [session.start(), *map(session.receive, frames[1::2])]
        if replayed != frames[::2]:
            raise ProtocolError(
                "the ledger's record of this survey does not replay, so the answer cannot go on"
            )
        return self._extended(protocol, reply + (session.receive(reply) or b""), entropy)

    def _extended(self, protocol: Protocol, more: bytes, entropy: RecordedEntropy) -> "Answer":
        frames = self.frames + more
        if len(frames) == sum(protocol.sizes[:-1]):
            return replace(self, frames=frames, value=None, tape=None)
        return replace(self, frames=frames, tape=bytes(entropy.tape))

    def _check_receipt(self, protocol: Protocol, frames: list[bytes], receipt: bytes) -> None:
        transcript = Transcript(protocol.context(self.participant))
        for layout, size, frame in zip(protocol.layouts, protocol.sizes, frames, strict=False):
            transcript.unwrap(layout.kind, size, frame)
        if transcript.unwrap(Kind.RECEIPT, protocol.sizes[-1], receipt) != b"\1":
            raise ProtocolError("the collector refused the report; no other will be made")
