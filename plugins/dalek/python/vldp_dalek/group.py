"""ristretto255 (RFC 9496) on curve25519-dalek. Each operation is one native call."""

from vldp_core.groups import DecodeError, Group
from vldp_core.groups.hashing import expand_message_xmd
from vldp_dalek import _native
from vldp_dalek._native import Element


class Ristretto255(Group[Element]):
    order = 2**252 + 27742317777372353535851937790883648493
    element_size = 32
    generator = _native.generator()
    identity = _native.combine((), ())

    add = staticmethod(_native.add)
    equal = staticmethod(_native.equal)
    precompute = staticmethod(_native.precompute)
    combine = staticmethod(_native.combine)
    combine_vartime = staticmethod(_native.combine_vartime)
    combine_many = staticmethod(_native.combine_many)
    encode_many = staticmethod(_native.encode_many)

    def multiply(self, scalar: int, element: Element) -> Element:
        return _native.combine((scalar,), (element,))

    def encode(self, element: Element) -> bytes:
        return _native.encode_many((element,))

    def decode(self, data: bytes) -> Element:
        if len(data) != self.element_size:
            raise DecodeError(f"a ristretto255 element has 32 bytes, not {len(data)}")
        return self.decode_many(data)[0]

    def decode_many(self, data: bytes) -> list[Element]:
        elements = _native.decode_many(bytes(data))
        if elements is None:
            raise DecodeError("not the canonical encoding of a ristretto255 element")
        return elements

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        return _native.from_uniform_bytes(expand_message_xmd(message, domain, 64, "sha512"))
