"""The client and collector state machines: bytes in, bytes out, and every error is final."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from vldp_core.errors import ProtocolError, StateError
from vldp_core.mechanisms import Output
from vldp_core.protocols.base import Protocol, Prover, Submission
from vldp_core.protocols.batch import Claim, check_claims
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.wire import Kind, Message, Transcript


class _Session:
    def __init__(self, protocol: Protocol, context: bytes) -> None:
        self._protocol = protocol
        self._transcript = Transcript(context)
        self._turn = 0
        self._listening = False

    def _read(self, frame: bytes) -> Message:
        """Decode the next message. Nothing more is read until this one has had its answer."""
        if not self._listening:
            raise ProtocolError("a message came out of turn, or after the exchange had ended")
        self._listening = False
        layout, size = self._protocol.layouts[self._turn], self._protocol.sizes[self._turn]
        self._turn += 1
        body = self._transcript.unwrap(layout.kind, size, bytes(frame))
        return self._protocol.codec.decode(layout, body)

    def _write(self, body: bytes) -> bytes:
        kind = self._protocol.layouts[self._turn].kind
        self._turn += 1
        self._listening = True
        return self._transcript.wrap(kind, body)


class ClientSession(_Session):
    """Makes one report. It never answers twice, not even the same offer.

    Get one from `Survey.client`. Send what `start` returns, and pass each reply to `receive`.
    """

    def __init__(self, prover: Prover[Any]) -> None:
        super().__init__(prover.protocol, prover.context)
        self._steps = prover.steps()

    def start(self) -> bytes:
        """Return the first message."""
        if self._turn:
            raise StateError("this client has started already; resend the bytes that it gave")
        return self._write(next(self._steps))

    def receive(self, reply: bytes) -> bytes | None:
        """Return the next message, or `None` once the receipt says accepted.

        Raise `ProtocolError` if the reply is malformed or the report was refused.
        """
        if not self._turn:
            raise StateError("call start() first")
        message = self._read(reply)
        if self._turn < len(self._protocol.layouts):
            return self._write(self._steps.send(message))
        self._steps.close()
        if message.digits != (1,):
            raise ProtocolError("the collector refused the report")
        return None


@dataclass(frozen=True)
class Verdict:
    """The end of an exchange. Send `receipt` in every case, and count `output` if there is one.

    `error` is why the receipt says refused. Under `paper`, a spoiled slot gives neither an output
    nor an error, since a receipt that differed would tell the client which slot was opened.
    """

    receipt: bytes
    output: Output | None = field(repr=False)
    error: ProtocolError | None


class CollectorSession(_Session):
    """Takes one participant's report. `verdict` is set when the last message has been judged.

    Get one from `Survey.collector`. Pass each message to `receive`, and send what it returns.
    """

    def __init__(
        self, protocol: Protocol, participant: bytes, entropy: Entropy, holder: bytes = b""
    ) -> None:
        context = protocol.context(participant)
        super().__init__(protocol, context)
        self._holder = holder
        self._steps = protocol.collect(context, entropy)
        next(self._steps)
        self._listening = True
        self.verdict: Verdict | None = None

    @property
    def awaits_report(self) -> bool:
        """Whether the next message is the client's last, the one that `verify_batch` takes."""
        return self._listening and self._turn == len(self._protocol.layouts) - 2

    def receive(self, message: bytes) -> bytes:
        """Return the reply to `message`, or raise `ProtocolError` if it is refused."""
        if not self.awaits_report:
            return self._write(self._steps.send(self._read(message)))
        (verdict,) = verify_batch([(self, message)])
        if verdict.error:
            raise verdict.error
        return verdict.receipt

    def _submit(self, frame: bytes) -> Submission | ProtocolError:
        try:
            self._steps.send(self._read(frame))
        except ProtocolError as error:
            return error
        except StopIteration as end:
            submission: Submission = end.value
            if submission.holder not in (None, self._holder):
                return ProtocolError("the voucher is for another person than the invitation")
            return submission
        raise StateError("the protocol has more steps than layouts")

    def _conclude(self, outcome: Submission | ProtocolError) -> Verdict:
        if isinstance(outcome, ProtocolError):
            self.verdict = Verdict(self._transcript.wrap(Kind.RECEIPT, b"\0"), None, outcome)
        else:
            self.verdict = Verdict(self._transcript.wrap(Kind.RECEIPT, b"\1"), outcome.open(), None)
        return self.verdict


def verify_batch(reports: Iterable[tuple[CollectorSession, bytes]]) -> list[Verdict]:
    """Judge the last messages of many sessions. Each gets the verdict it would get alone.

    Give a `(session, message)` pair for each session that `awaits_report`:

    ```pycon
    >>> import vldp
    >>> survey, reports = vldp.plan(["yes", "no"]), []
    >>> for name in (b"first", b"second"):
    ...     client = survey.client("yes", participant=name)
    ...     collector = survey.collector(participant=name)
    ...     offer = collector.receive(client.start())
    ...     reports.append((collector, client.receive(offer)))
    >>> [verdict.error for verdict in vldp.verify_batch(reports)]
    [None, None]

    ```
    """
    reports = list(reports)
    sessions = [session for session, _ in reports]
    if len(set(sessions)) < len(sessions) or not all(s.awaits_report for s in sessions):
        raise StateError("each session of a batch must appear once and await its last message")
    outcomes = [session._submit(frame) for session, frame in reports]

    # Surveys with one protocol and one group have the same generators, and so share a sum.
    claims: dict[tuple[int, str], dict[int, Claim]] = defaultdict(dict)
    for index, outcome in enumerate(outcomes):
        if isinstance(outcome, Submission) and outcome.claim:
            protocol = sessions[index]._protocol
            claims[id(protocol.group), protocol.name][index] = outcome.claim
    for indexed in claims.values():
        widest = max((sessions[i]._protocol for i in indexed), key=lambda p: len(p.generators))
        results = check_claims(widest.group, widest.generators, list(indexed.values()))
        for index, holds in zip(indexed, results, strict=True):
            if not holds:
                outcomes[index] = ProtocolError("the report's proof does not verify")

    return [session._conclude(outcome) for session, outcome in zip(sessions, outcomes, strict=True)]


def run_to_report(client: ClientSession, collector: CollectorSession) -> bytes:
    """Carry messages between the two in memory, and return the client's last one unjudged."""
    message: bytes | None = client.start()
    while message is not None:
        if collector.awaits_report:
            return message
        message = client.receive(collector.receive(message))
    raise StateError("the client and the collector run different protocols")


def exchange(client: ClientSession, collector: CollectorSession) -> Output | None:
    """Run a whole exchange in memory, and return what the collector opened."""
    (verdict,) = verify_batch([(collector, run_to_report(client, collector))])
    if verdict.error:
        raise verdict.error
    client.receive(verdict.receipt)
    return verdict.output
