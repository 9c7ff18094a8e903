"""secp256k1 on libsecp256k1, with the identity and the zero scalar that the library lacks."""

from collections.abc import Sequence
from typing import TypeAlias

from vldp_coincurve import library
from vldp_coincurve.library import Point
from vldp_core.groups import DecodeError, Group
from vldp_core.groups.sswu import SECP256K1

Element: TypeAlias = Point | None


class Secp256k1(Group[Element]):
    """Encodings are SEC 1's compressed points, and 33 zero bytes for the identity."""

    order = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
    element_size = 33
    generator = library.multiply_generator(1)
    identity = None

    def add(self, left: Element, right: Element) -> Element:
        return library.total([point for point in (left, right) if point is not None])

    def multiply(self, scalar: int, element: Element) -> Element:
        return self.combine([scalar], [element])

    def encode(self, element: Element) -> bytes:
        return bytes(self.element_size) if element is None else library.compress(element)

    def decode(self, data: bytes) -> Element:
        if len(data) != self.element_size:
            raise DecodeError(f"a secp256k1 element has {self.element_size} bytes, not {len(data)}")
        point = library.parse(bytes(data))
        if point is None and any(data):
            raise DecodeError("not a compressed point of secp256k1")
        return point

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        pairs = SECP256K1.hash_to_points(message, domain)
        return library.total(
            [library.from_coordinates(x.to_bytes(32) + y.to_bytes(32)) for x, y in pairs]
        )

    def combine(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        addends: list[Point] = []
        for scalar, point in zip(scalars, elements, strict=True):
            if point is not None:
                addends += self._split_product(scalar % self.order, point)
        return library.total(addends)

    def combine_vartime(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        reduced = [scalar % self.order for scalar in scalars]
        return library.total(
            [
                library.multiply_vartime(scalar, point)
                for scalar, point in zip(reduced, elements, strict=True)
                if scalar and point is not None
            ]
        )

    def _split_product(self, scalar: int, point: Point) -> tuple[Point, Point]:
        """Return two points that add up to `scalar·point`, by the same calls for every scalar.

        They are `(scalar + 1)·point` and `−point`, so zero is no special case. For the one scalar
        where that would multiply by zero, both signs change.
        """
        is_last = scalar == self.order - 1
        shifted = scalar + 1 - 2 * is_last
        if point is self.generator:
            product = library.multiply_generator(shifted)
        else:
            product = library.multiply(shifted, point)
        return product, (library.negate(point), point)[is_last]
