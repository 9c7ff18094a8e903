"""Running the product's own client and collector where every number can be seen."""

import hashlib
import random
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from unittest.mock import patch

from vldp_core.groups import Group
from vldp_core.protocols import CollectorSession, Entropy, Linked, Protocol, Verdict, verify_batch
from vldp_core.protocols.batch import Claim, check_claims
from vldp_core.protocols.hashing import hash_to_scalar
from vldp_core.protocols.wire import Transcript

PARTICIPANT = b"participant"
HOLDER = b"a holder's bytes"


class NoSumError(Exception):
    """The collector refused a report before it came to the equations."""


class Integers(Group[int]):
    """The integers modulo a prime, under addition. Logarithms are easy, so it hides nothing."""

    order = 2**31 - 1
    element_size = 4
    generator = 1_234_567_891
    identity = 0

    def add(self, left: int, right: int) -> int:
        return (left + right) % self.order

    def multiply(self, scalar: int, element: int) -> int:
        return scalar * element % self.order

    def encode(self, element: int) -> bytes:
        return element.to_bytes(self.element_size)

    def decode(self, data: bytes) -> int:
        return int.from_bytes(data)

    def hash_to_element(self, message: bytes, domain: bytes) -> int:
        return int.from_bytes(hashlib.sha256(domain + message).digest()) % self.order


GROUP = Integers()


class Draws(Entropy):
    """Seeded randomness that keeps what was drawn, and from what range."""

    def __init__(self, seed: str) -> None:
        self._source = random.Random(seed)  # noqa: S311 (the runs must repeat)
        self.small: list[int] = []
        self.bounds: list[int] = []
        self.wide: list[int] = []

    def read(self, size: int) -> bytes:
        return self._source.randbytes(size)

    def below(self, bound: int, count: int) -> list[int]:
        drawn = super().below(bound, count)
        self.small += drawn
        self.bounds += [bound] * count
        return drawn

    def scalars(self, order: int, count: int) -> list[int]:
        drawn = super().scalars(order, count)
        if order == GROUP.order:
            self.wide += drawn
        return drawn

    def nonzero_scalars(self, order: int, count: int) -> list[int]:
        drawn = super().nonzero_scalars(order, count)
        self.wide += drawn
        return drawn


class Judged(NamedTuple):
    """What a collector did with one report. `total` is the sum that it tested."""

    draws: Draws
    offer: bytes
    report: bytes
    x: int
    c: int
    weights: list[int]
    weight_bytes: int
    total: int
    verdict: Verdict


def judge(
    protocol: Protocol,
    seed: str,
    pledge: bytes,
    report_for: Callable[[bytes], bytes],
    only: int | None = None,
    participant: bytes = PARTICIPANT,
    holder: bytes = HOLDER,
) -> Judged:
    """Run a collector. With `only`, that equation has the weight 1 and all others 0.

    Of a vouched report, the challenges and weights kept are the link's, which is weighed first.
    """
    seen: dict[str, Any] = {}
    proof = "link" if isinstance(protocol, Linked) else protocol.name

    def hashing(order: int, label: bytes, *fields: bytes) -> int:
        challenge = hash_to_scalar(order, label, *fields)
        *_, owner, name = label.decode().split("/")
        if owner == proof:
            seen[name] = challenge
        return challenge

    class Weights(Draws):
        def integers(self, size: int, count: int) -> list[int]:
            if "weights" in seen:
                return super().integers(size, count)
            unit = [int(place == only) for place in range(count)]
            weights = super().integers(size, count) if only is None else unit
            seen.update(weights=weights, weight_bytes=size)
            return weights

    def checking(group: Integers, generators: Sequence[int], claims: Sequence[Claim]) -> list[bool]:
        ((scalars, elements, shared),) = claims
        seen["total"] = group.combine(scalars + shared, [*elements, *generators[: len(shared)]])
        return check_claims(group, generators, claims)

    draws, weights = Draws(seed), Weights(seed)
    session = CollectorSession(protocol, participant, draws, holder)
    frames = Transcript(protocol.context(participant))
    first, second, third, _ = (layout.kind for layout in protocol.layouts)
    offer = frames.unwrap(second, protocol.sizes[1], session.receive(frames.wrap(first, pledge)))
    report = report_for(offer)
    with (
        patch("vldp_core.protocols.sigma.challenges.hash_to_scalar", hashing),
        patch("vldp_core.protocols.batch.Entropy", lambda: weights),
        patch("vldp_core.protocols.sessions.check_claims", checking),
    ):
        (verdict,) = verify_batch([(session, frames.wrap(third, report))])
    if "total" not in seen:
        raise NoSumError(f"the collector made no sum: {verdict.error}")
    return Judged(draws, offer, report, verdict=verdict, **seen)
