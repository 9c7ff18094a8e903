"""One item's exchange: enough to resend its messages, or to work out the next one."""

from dataclasses import dataclass, field, replace

from vldp_core.errors import ProtocolError
from vldp_core.facts import Voucher
from vldp_core.network.routes import split_frames
from vldp_core.protocols import ClientSession, Protocol, RecordedEntropy
from vldp_core.protocols.wire import Kind, Transcript


class DeadEndError(ProtocolError):
    """An exchange has been refused, so no value need wait for it.

    Unless it is `for_good`, the refusal may be lifted, as by mending a gateway or by reopening.
    """

    def __init__(self, message: str, for_good: bool = True) -> None:
        super().__init__(message)
        self.for_good = for_good


@dataclass(frozen=True)
class Exchange:
    """`frames` is empty until the item's turn comes, and from then ends with a message of ours.

    `value` is a category or a voucher's token. It and `tape`, the randomness drawn, are dropped
    with the last message or once that can never be sent, and `frames` with the receipt. `disclosed`
    is set with the first message that could say something of the value, which a pledge or a hello
    cannot. No new state may be acted on before the ledger has it.
    """

    value: int | str | None = field(repr=False)
    tape: bytes | None = field(default=None, repr=False)
    frames: bytes = field(default=b"", repr=False)
    disclosed: bool = False
    accepted: bool = False

    def split(self, protocol: Protocol) -> list[bytes]:
        """Return our messages so far, with the collector's between them."""
        return split_frames(self.frames, protocol.sizes)

    def after(self, protocol: Protocol, participant: bytes, reply: bytes) -> "Exchange":
        """Take the collector's reply, which is empty at the start, and make the next message."""
        frames = self.split(protocol)
        if self.value is None:
            if len(frames) < len(protocol.sizes) - 1:
                raise DeadEndError("your answer was cut off and erased, so it cannot be finished")
            if not _says_accepted(protocol, participant, frames, reply):
                raise DeadEndError("the collector refused the report; no other will be made")
            return replace(self, accepted=True, frames=b"")

        entropy = RecordedEntropy(self.tape or b"")
        value = Voucher.parse(self.value) if isinstance(self.value, str) else self.value
        session = ClientSession(protocol.prover(value, participant, entropy))
        ours = [session.start(), *map(session.receive, frames[1::2])]
        if frames and ours != frames[::2]:
            raise ProtocolError(
                "the ledger's record of this survey does not replay, so the answer cannot go on"
            )
        message = session.receive(reply) if frames else ours[0]
        extended = self.frames + reply + (message or b"")
        if len(extended) == sum(protocol.sizes[:-1]):
            return Exchange(None, None, extended, disclosed=True)
        return Exchange(self.value, bytes(entropy.tape), extended, disclosed=bool(frames))


def _says_accepted(
    protocol: Protocol, participant: bytes, frames: list[bytes], receipt: bytes
) -> bool:
    transcript = Transcript(protocol.context(participant))
    for layout, size, frame in zip(protocol.layouts, protocol.sizes, frames, strict=False):
        transcript.unwrap(layout.kind, size, frame)
    return transcript.unwrap(Kind.RECEIPT, protocol.sizes[-1], receipt) == b"\1"
