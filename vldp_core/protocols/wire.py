"""The wire format: fixed-width frames, each tagged with a digest of the exchange so far."""

import hashlib
import hmac
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

from vldp_core.errors import ProtocolError
from vldp_core.groups import DecodeError, Group
from vldp_core.protocols.hashing import byte_length, split_integers

VERSION = 1
HEADER_SIZE = 2
TAG_SIZE = 8


class Kind(IntEnum):
    """The second byte of a frame."""

    RECEIPT = 0x01
    PLAIN_REPORT = 0x10
    HELLO = 0x20
    PAPER_OFFER = 0x21
    COMMITMENTS = 0x22
    CHALLENGES = 0x23
    RESPONSES = 0x24
    PLEDGE = 0x30
    OFFER = 0x31
    REPORT = 0x32
    COIN_PLEDGE = 0x40
    COIN_OFFER = 0x41
    COIN_REPORT = 0x42

    @property
    def label(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class Layout:
    """A body is so many elements, scalars, coins below `slots`, digits in `base`, and a tail.

    The tail is so many bytes that the codec leaves to the protocol: a salt, or a link.
    """

    kind: Kind
    elements: int = 0
    scalars: int = 0
    digits: int = 0
    base: int = 2
    tail: int = 0
    coins: int = 0
    slots: int = 2

    @cached_property
    def coin_bytes(self) -> int:
        return byte_length(self.slots**self.coins)


RECEIPT = Layout(Kind.RECEIPT, digits=1)


class Message(NamedTuple):
    """A body that has passed every check of its layout, and its fields."""

    body: bytes
    elements: list[Any]
    scalars: list[int]
    coins: tuple[int, ...]
    digits: tuple[int, ...]


def pack_digits(digits: Sequence[int], base: int) -> bytes:
    """Encode digits, lowest first, as one big-endian integer of fixed width."""
    number = 0
    for digit in reversed(digits):
        number = number * base + digit
    return number.to_bytes(byte_length(base ** len(digits)))


class Codec:
    """Encodes and strictly decodes the bodies of one group."""

    def __init__(self, group: Group[Any]) -> None:
        self._group = group
        self._scalar_size = byte_length(group.order)
        self._identity = group.encode(group.identity)

    def frame_size(self, layout: Layout) -> int:
        return (
            HEADER_SIZE
            + layout.elements * self._group.element_size
            + layout.scalars * self._scalar_size
            + layout.coin_bytes
            + byte_length(layout.base**layout.digits)
            + layout.tail
            + TAG_SIZE
        )

    def encode_scalars(self, scalars: Iterable[int]) -> bytes:
        order, size = self._group.order, self._scalar_size
        return b"".join([(scalar % order).to_bytes(size) for scalar in scalars])

    def decode(self, layout: Layout, body: bytes) -> Message:
        """Split a body of the right length into its fields."""
        scalars_at = layout.elements * self._group.element_size
        coins_at = scalars_at + layout.scalars * self._scalar_size
        digits_at, tail_at = coins_at + layout.coin_bytes, len(body) - layout.tail
        try:
            coins = _unpack_digits(body[coins_at:digits_at], layout.coins, layout.slots)
            digits = _unpack_digits(body[digits_at:tail_at], layout.digits, layout.base)
            scalars = self._decode_scalars(body[scalars_at:coins_at]) if layout.scalars else []
            elements = self._decode_elements(body[:scalars_at]) if layout.elements else []
        except DecodeError as error:
            raise ProtocolError(f"malformed {layout.kind.label}: {error}") from None
        return Message(body, elements, scalars, coins, digits)

    def _decode_elements(self, data: bytes) -> list[Any]:
        size = len(self._identity)
        if self._identity in data and any(
            data.startswith(self._identity, start) for start in range(0, len(data), size)
        ):
            raise DecodeError("an element is the identity")
        return self._group.decode_many(data)

    def _decode_scalars(self, data: bytes) -> list[int]:
        scalars = split_integers(data, self._scalar_size)
        if max(scalars) >= self._group.order:
            raise DecodeError("a scalar is not reduced")
        return scalars


def _unpack_digits(data: bytes, count: int, base: int) -> tuple[int, ...]:
    number, digits = int.from_bytes(data), []
    for _ in range(count):
        number, digit = divmod(number, base)
        digits.append(digit)
    if number:
        raise DecodeError("a digit is out of range")
    return tuple(digits)


class Transcript:
    """Frames the messages of one exchange, in order.

    The tag shows a frame that was damaged or belongs elsewhere. Anyone can compute it, so it is
    no defence against the peer: the proofs are.
    """

    def __init__(self, context: bytes) -> None:
        self._digest = hashlib.sha256(context).digest()

    def wrap(self, kind: Kind, body: bytes) -> bytes:
        content = bytes((VERSION, kind)) + body
        return content + self._absorb(content)

    def unwrap(self, kind: Kind, size: int, frame: bytes) -> bytes:
        """Return the body of `frame`, which must be the next message and `size` bytes long."""
        if len(frame) != size:
            raise ProtocolError(f"expected {size} bytes of {kind.label}, got {len(frame)}")
        tag = self._absorb(frame[:-TAG_SIZE])
        if frame[0] != VERSION:
            raise ProtocolError(f"wire version {frame[0]} is unknown; this is version {VERSION}")
        if frame[1] != kind:
            raise ProtocolError(f"expected the {kind.label}, got a message of kind {frame[1]:#04x}")
        if not hmac.compare_digest(tag, frame[-TAG_SIZE:]):
            raise ProtocolError(f"the {kind.label} was altered, or belongs to another exchange")
        return frame[HEADER_SIZE:-TAG_SIZE]

    def _absorb(self, content: bytes) -> bytes:
        self._digest = hashlib.sha256(self._digest + content).digest()
        return self._digest[:TAG_SIZE]
