"""One exchange as a `run` of Answers.v, and what the product made of it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Generic, NamedTuple

from recording import GROUP, PARTICIPANT, Draws, Judged, judge
from terms import Answers, integers, naturals, term

from vldp_core.errors import ProtocolError
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.sigma.prover import SomeSigmaProtocol
from vldp_core.protocols.wire import Layout, Message, pack_digits


class Field(NamedTuple):
    """Digits that a message holds, with `after` more bytes of the message behind them."""

    layout: Layout
    body: bytes
    digits: int
    base: int
    after: int = 0


class Exchange(ABC, Generic[SomeSigmaProtocol]):
    """An honest proof and a random one, each judged by a collector with the same secrets.

    `layout` is that of the proof. The prover is given `secret`, and the model the number `value`.
    """

    def __init__(
        self, protocol: SomeSigmaProtocol, layout: Layout, secret: object, value: int, seed: str
    ) -> None:
        self._protocol, self._layout, self._value, self._seed = protocol, layout, value, seed
        self._offer_layout = protocol.layouts[1]
        self._client = Draws(f"{seed}, client")
        steps = protocol.prover(secret, PARTICIPANT, self._client).steps()
        self._pledge = next(steps)
        self._honest = judge(
            protocol, seed, self._pledge, lambda offer: steps.send(self._offer(offer))
        )

        noise = Draws(f"{seed}, forger")
        self._elements = noise.nonzero_scalars(GROUP.order, 1 + layout.elements)
        self._scalars = noise.scalars(GROUP.order, layout.scalars)
        self._outputs = noise.below(protocol.table.outcomes, layout.digits)

    def run(self) -> str:
        """Return all that the model needs to make and to judge both proofs."""
        return term(
            "Run",
            integers(self._protocol.generators),
            str(self._value),
            *(
                term("Draws", naturals(draws.small), integers(draws.wide))
                for draws in (self._client, self._honest.draws)
            ),
            integers(self._coefficients()),
            self._sent(GROUP.decode(self._pledge), self._honest),
            self._sent(self._elements[0], self._forged),
            naturals([naturals(digits) for _, digits in self._probes()]),
        )

    def answers(self) -> Answers:
        honest, forged, client = self._honest, self._forged, self._client
        proof, elements = self._proof(honest), self._elements
        changed = [
            *self._elsewhere(),
            *(
                self._forge([*elements[:at], GROUP.generator, *elements[at + 1 :]])
                for at in range(len(elements))
            ),
        ]
        return {
            "the client's draws": [*client.bounds, len(client.wide)],
            "the collector's draws": honest.draws.bounds,
            "coefficients": [True] * self._protocol.relation.degree,
            "elements": [GROUP.decode(self._pledge), *proof.elements],
            "responses": proof.scalars,
            "hashed for x": [other.x != forged.x for other in changed],
            "hashed for c": [other.c != forged.c for other in changed],
            "residues": [self._forge(elements, only).total for only in range(len(forged.weights))],
            "batch": [forged.total],
            "bits in a weight": [8 * forged.weight_bytes],
            "verdicts": [honest.verdict.error is None, forged.verdict.error is None],
        }

    @abstractmethod
    def _proof(self, judged: Judged) -> Message:
        """Decode the proof in a report."""

    @abstractmethod
    def _forge(self, elements: list[int], only: int | None = None) -> Judged:
        """Judge the random proof with these elements, of which the first is the pledge."""

    @abstractmethod
    def _elsewhere(self) -> list[Judged]:
        """Judge it for another survey, another participant, and another offer or holder."""

    def _probes(self) -> list[tuple[Field, list[int]]]:
        return []

    @cached_property
    def _forged(self) -> Judged:
        return self._forge(self._elements)

    def _encode(self, elements: list[int]) -> bytes:
        return GROUP.encode_many(elements[1:]) + self._protocol.codec.encode_scalars(self._scalars)

    def _offer(self, body: bytes) -> Message:
        return self._protocol.codec.decode(self._offer_layout, body)

    def _coefficients(self) -> list[int]:
        """Take each `f` out of `E = f·H + δ·J`. The δ are the client's last draws."""
        degree, (_, h, j, *_) = self._protocol.relation.degree, self._protocol.generators
        commitments = self._proof(self._honest).elements[-degree:]
        pairs = zip(commitments, self._client.wide[-degree:], strict=True)
        return [(e - delta * j) * pow(h, -1, GROUP.order) % GROUP.order for e, delta in pairs]

    def _sent(self, pledge: int, judged: Judged) -> str:
        report = self._proof(judged)
        return term(
            "Sent",
            integers([pledge, *report.elements]),
            integers(report.scalars),
            naturals(report.digits),
            str(judged.x),
            str(judged.c),
            integers(judged.weights),
        )


class ReportExchange(Exchange[SigmaProtocol]):
    """The proof is a report of `compact` or `coin`."""

    def __init__(self, protocol: SigmaProtocol, value: int, seed: str) -> None:
        super().__init__(protocol, protocol.layouts[2], value, value, seed)

    def answers(self) -> Answers:
        honest, forged = self._honest, self._forged
        offer = self._offer(honest.offer)
        output = honest.verdict.output.draws if honest.verdict.output else ()
        answers = super().answers() | {
            "offer's digits": offer.coins + offer.digits,
            "output": output,
            "decodes": [self._decodes(*probe) for probe in self._probes()],
        }
        if self._outputs:
            other = self._forge(self._elements, outputs=[int(not y) for y in self._outputs])
            return answers | {"outputs hashed": [other.x != forged.x, other.c != forged.c]}
        opened = [GROUP.multiply(y + 1, self._protocol.generators[1]) for y in output]
        return answers | {"offer": offer.elements, "opened": opened}

    def _proof(self, judged: Judged) -> Message:
        return self._protocol.codec.decode(self._layout, judged.report)

    def _forge(
        self,
        elements: list[int],
        only: int | None = None,
        outputs: Sequence[int] = (),
        seed: str = "",
    ) -> Judged:
        protocol = self._protocol
        digits = pack_digits(outputs or self._outputs, protocol.table.outcomes)
        report = self._encode(elements) + digits
        return judge(protocol, self._seed + seed, GROUP.encode(elements[0]), lambda _: report, only)

    def _elsewhere(self) -> list[Judged]:
        protocol, elements = self._protocol, self._elements
        same = self._seed, GROUP.encode(elements[0]), lambda _: self._forged.report
        offered = (self._forge(elements, seed="'" * count) for count in range(1, 100))
        return [
            judge(type(protocol)(GROUP, protocol.table, b"another survey"), *same),
            judge(protocol, *same, participant=b"another"),
            next(other for other in offered if other.offer != self._forged.offer),
        ]

    def _probes(self) -> list[tuple[Field, list[int]]]:
        """For outputs, coins and key: the largest list, and the least that is too large."""
        table, honest = self._protocol.table, self._honest
        key_bytes = len(pack_digits([0] * table.key_length, table.outcomes))
        fields = (
            Field(self._layout, honest.report, self._layout.digits, table.outcomes),
            Field(
                self._offer_layout, honest.offer, self._offer_layout.coins, table.slots, key_bytes
            ),
            Field(self._offer_layout, honest.offer, table.key_length, table.outcomes),
        )
        return [
            (field, digits)
            for field in fields
            if field.digits
            for digits in ([field.base - 1] * field.digits, [0] * (field.digits - 1) + [field.base])
        ]

    def _decodes(self, field: Field, digits: Sequence[int]) -> bool:
        packed, stop = pack_digits(digits, field.base), len(field.body) - field.after
        body = field.body[: stop - len(packed)] + packed + field.body[stop:]
        try:
            self._protocol.codec.decode(field.layout, body)
        except ProtocolError:
            return False
        return True
