"""ristretto255 (RFC 9496) on libsodium, whose functions take and give encoded elements."""

import ctypes
from collections.abc import Sequence
from functools import reduce

from vldp_core.groups import DecodeError, Group
from vldp_core.groups.hashing import expand_message_xmd

_SIZE = 32
_Buffer = ctypes.c_char * _SIZE  # Every call makes its own, as ctypes releases the GIL.


class Ristretto255(Group[bytes]):
    """An element is its own canonical encoding."""

    order = 2**252 + 27742317777372353535851937790883648493
    element_size = _SIZE
    generator = bytes.fromhex("e2f2ae0a6abc4e71a884a961c500515f58e30b6aa582dd8db6a65945e08d2d76")
    identity = bytes(_SIZE)

    def __init__(self, sodium: ctypes.CDLL) -> None:
        self._add = sodium.crypto_core_ristretto255_add
        self._from_hash = sodium.crypto_core_ristretto255_from_hash
        self._is_valid = sodium.crypto_core_ristretto255_is_valid_point
        self._multiply = sodium.crypto_scalarmult_ristretto255
        self._multiply_generator = sodium.crypto_scalarmult_ristretto255_base

    def add(self, left: bytes, right: bytes) -> bytes:
        total = _Buffer()
        if len(left) != _SIZE or len(right) != _SIZE or self._add(total, left, right):
            raise ValueError("not a ristretto255 element")
        return total.raw

    def multiply(self, scalar: int, element: bytes) -> bytes:
        # libsodium returns -1 both for a bad element and for an identity result, which is no error
        # here. It writes the result only in the second case, so a mark left in place tells which.
        product = _Buffer(b"\xff")
        digits = (scalar % self.order).to_bytes(_SIZE, "little")
        if element is self.generator:
            self._multiply_generator(product, digits)
        elif len(element) == _SIZE:
            self._multiply(product, digits, element)
        result = product.raw
        if result[0] & 1:  # Every encoding is even.
            raise ValueError("not a ristretto255 element")
        return result

    def encode(self, element: bytes) -> bytes:
        return element

    def decode(self, data: bytes) -> bytes:
        if len(data) != _SIZE:
            raise DecodeError(f"a ristretto255 element has {_SIZE} bytes, not {len(data)}")
        element = bytes(data)
        if element[-1] & 0x80 or not self._is_valid(element):  # libsodium 1.0.18 ignores bit 255.
            raise DecodeError("not the canonical encoding of a ristretto255 element")
        return element

    def hash_to_element(self, message: bytes, domain: bytes) -> bytes:
        element = _Buffer()
        self._from_hash(element, expand_message_xmd(message, domain, 2 * _SIZE, "sha512"))
        return element.raw

    def precompute(self, element: bytes) -> bytes:
        return self.generator if element == self.generator else element

    def combine_vartime(self, scalars: Sequence[int], elements: Sequence[bytes]) -> bytes:
        merged = {self.generator: 0}
        for scalar, element in zip(scalars, elements, strict=True):
            merged[element] = (merged.get(element, 0) + scalar) % self.order
        terms = [
            element if scalar == 1 else self.multiply(scalar, element)
            for element, scalar in merged.items()
            if scalar and element != self.identity
        ]
        return reduce(self.add, terms) if terms else self.identity

    def encode_many(self, elements: Sequence[bytes]) -> bytes:
        return b"".join(elements)
