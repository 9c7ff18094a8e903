"""Derives the moduli of the Schnorr groups from a public seed, so that they hide no trapdoor."""

import hashlib
from dataclasses import dataclass

ORDER_BITS = 256


@dataclass(frozen=True)
class Parameters:
    """A size, and the first counters at which its two candidates are prime."""

    bits: int
    order_counter: int
    modulus_counter: int

    @property
    def seed(self) -> bytes:
        return f"vldp schnorr{self.bits} v1".encode()

    def order(self) -> int:
        """Return q."""
        return self._draw("q", self.order_counter, ORDER_BITS) | 1

    def modulus(self) -> int:
        """Return p, which is 1 modulo 2q."""
        start = self._draw("p", self.modulus_counter, self.bits)
        return start - start % (2 * self.order()) + 1

    def _draw(self, name: str, counter: int, bits: int) -> int:
        digest = hashlib.shake_256(self.seed + f" {name} {counter}".encode()).digest(bits // 8)
        return int.from_bytes(digest) | 1 << (bits - 1)


SCHNORR2048 = Parameters(2048, order_counter=159, modulus_counter=496)
SCHNORR3072 = Parameters(3072, order_counter=135, modulus_counter=304)
