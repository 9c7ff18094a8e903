"""Subgroups of Z_p* of prime order q, on gmpy2. What `Group` calls a sum is a product here."""

from collections.abc import Sequence
from typing import TypeAlias

from gmpy2 import mpz, powmod, powmod_sec

from vldp_backends.multiexp import Combiner, FixedBase, bare
from vldp_backends.schnorr_parameters import ORDER_BITS, Parameters
from vldp_core.groups import DecodeError, Group
from vldp_core.groups.hashing import hash_to_field

Element: TypeAlias = mpz | FixedBase[mpz]

# An exponent below this has fewer limbs than q, whether GMP's limbs have 32 bits or 64.
_SHORT = 1 << (ORDER_BITS - 32)


class Schnorr(Group[Element]):
    """An element is a residue in [1, p), and is encoded in big-endian order."""

    def __init__(self, parameters: Parameters) -> None:
        self._modulus = modulus = mpz(parameters.modulus())
        self.order = parameters.order()
        self.element_size = parameters.bits // 8
        self.identity = mpz(1)
        self.generator = self.precompute(self.hash_to_element(b"generator", parameters.seed))
        self._combiner = Combiner[mpz](
            identity=mpz(1),
            add=lambda left, right: left * right % modulus,
            double=lambda residue: residue * residue % modulus,
            multiply=lambda scalar, residue: powmod(residue, scalar, modulus),
        )

    def add(self, left: Element, right: Element) -> Element:
        return bare(left) * bare(right) % self._modulus

    def multiply(self, scalar: int, element: Element) -> Element:
        # powmod_sec refuses zero, and hides all about an exponent but its number of limbs.
        # Adding q to a short exponent deals with both, and leaves the result as it is.
        exponent = scalar % self.order
        exponent += self.order * (exponent < _SHORT)
        return powmod_sec(bare(element), exponent, self._modulus)

    def encode(self, element: Element) -> bytes:
        return int(bare(element)).to_bytes(self.element_size)

    def decode(self, data: bytes) -> Element:
        if len(data) != self.element_size:
            raise DecodeError(f"an element has {self.element_size} bytes, not {len(data)}")
        residue = mpz(int.from_bytes(data))
        if residue >= self._modulus:
            raise DecodeError("the number is not below the modulus")
        if powmod(residue, self.order, self._modulus) != 1:
            raise DecodeError("the number is outside the subgroup of prime order")
        return residue

    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        (residue,) = hash_to_field(message, domain, int(self._modulus), 1)
        return powmod(residue, (self._modulus - 1) // self.order, self._modulus)

    def equal(self, left: Element, right: Element) -> bool:
        return bool(bare(left) == bare(right))

    def precompute(self, element: Element) -> Element:
        return element if isinstance(element, FixedBase) else FixedBase(element)

    def combine_vartime(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        reduced = [scalar % self.order for scalar in scalars]
        return self._combiner.combine(zip(reduced, elements, strict=True))
