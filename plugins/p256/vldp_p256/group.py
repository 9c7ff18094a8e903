"""NIST P-256 on the ecdsa package, which is not constant-time."""

from ecdsa import NIST256p
from ecdsa.ellipticcurve import INFINITY, PointJacobi
from ecdsa.errors import MalformedPointError

from vldp_core.groups import DecodeError, Group
from vldp_core.groups.sswu import Suite

CURVE = NIST256p.curve
SUITE = Suite(p=int(CURVE.p()), a=-3, b=int(CURVE.b()), z=-10)  # RFC 9380, section 8.2.


class P256(Group[PointJacobi]):
    """Encodings are SEC 1's compressed points, and 33 zero bytes for the identity."""

    order = int(NIST256p.order)
    element_size = 33
    generator = NIST256p.generator
    identity = INFINITY

    def add(self, left: PointJacobi, right: PointJacobi) -> PointJacobi:
        return left + right

    def multiply(self, scalar: int, element: PointJacobi) -> PointJacobi:
        return element * (scalar % self.order + self.order)  # A short scalar would be quicker.

    def encode(self, element: PointJacobi) -> bytes:
        if element == INFINITY:
            return bytes(self.element_size)
        return bytes(element.to_bytes("compressed"))

    def decode(self, data: bytes) -> PointJacobi:
        if len(data) != self.element_size:
            raise DecodeError(f"a P-256 element has {self.element_size} bytes, not {len(data)}")
        if not any(data):
            return INFINITY
        if int.from_bytes(data[1:]) >= SUITE.p:  # ecdsa would reduce it.
            raise DecodeError("the x coordinate is not below the modulus")
        try:
            return PointJacobi.from_bytes(CURVE, data, valid_encodings=["compressed"])
        except MalformedPointError as error:
            raise DecodeError("not a compressed point of P-256") from error

    def hash_to_element(self, message: bytes, domain: bytes) -> PointJacobi:
        first, second = SUITE.hash_to_points(message, domain)
        return PointJacobi(CURVE, *first, 1) + PointJacobi(CURVE, *second, 1)
