"""secp256k1 on the ecdsa package. Nothing here is constant-time (CVE-2024-23342)."""

import operator
from collections.abc import Sequence
from typing import TypeAlias

from ecdsa import SECP256k1
from ecdsa.ellipticcurve import INFINITY, PointJacobi
from ecdsa.errors import MalformedPointError

from vldp_backends.multiexp import Combiner, FixedBase, bare
from vldp_core.groups import DecodeError, Group
from vldp_core.groups.sswu import SECP256K1

Element: TypeAlias = PointJacobi | FixedBase[PointJacobi]

_CURVE = SECP256k1.curve
_SHORT = 1 << 128  # Below this, a scalar plus the order still has 256 bits.


class Secp256k1(Group[Element]):
    """Encodings are SEC 1's compressed points, and 33 zero bytes for the identity."""

    order = int(SECP256k1.order)
    element_size = 33
    identity = INFINITY

    def __init__(self) -> None:
        # A copy, because ecdsa's own generator builds a table at its first use.
        base = SECP256k1.generator
        self.generator = FixedBase(PointJacobi(_CURVE, base.x(), base.y(), 1))
        self._combiner = Combiner[PointJacobi](
            identity=INFINITY,
            add=operator.add,
            double=operator.methodcaller("double"),
            multiply=operator.mul,
        )

    def add(self, left: Element, right: Element) -> Element:
        return bare(left) + bare(right)

    def multiply(self, scalar: int, element: Element) -> Element:
        return self.combine([scalar], [element])

    def encode(self, element: Element) -> bytes:
        point = bare(element)
        if point == INFINITY:
            return bytes(self.element_size)
        return bytes(point.scale().to_bytes("compressed"))

    def decode(self, data: bytes) -> Element:
        if len(data) != self.element_size:
            raise DecodeError(f"a secp256k1 element has {self.element_size} bytes, not {len(data)}")
        if not any(data):
            return INFINITY
        if int.from_bytes(data[1:]) >= SECP256K1.p:  # ecdsa would reduce it.
            raise DecodeError("the x coordinate is not below the modulus")
        try:
            return PointJacobi.from_bytes(_CURVE, bytes(data), valid_encodings=["compressed"])
        except MalformedPointError as error:
            raise DecodeError("not a compressed point of secp256k1") from error

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        first, second = SECP256K1.hash_to_points(message, domain)
        return PointJacobi(_CURVE, *first, 1) + PointJacobi(_CURVE, *second, 1)

    def precompute(self, element: Element) -> Element:
        return element if isinstance(element, FixedBase) else FixedBase(element)

    def combine(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        # Lengthening short scalars removes the grossest leak: that a secret zero costs nothing.
        reduced = (scalar % self.order for scalar in scalars)
        padded = [scalar + self.order * (scalar < _SHORT) for scalar in reduced]
        return self._combiner.combine(zip(padded, elements, strict=True))

    def combine_vartime(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        reduced = [scalar % self.order for scalar in scalars]
        return self._combiner.combine(zip(reduced, elements, strict=True))
