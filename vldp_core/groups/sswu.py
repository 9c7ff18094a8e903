"""Hashing to a short Weierstrass curve, by RFC 9380's simplified SWU map with SHA-256.

The running time depends on the message. The protocols hash only public labels.
"""

from dataclasses import dataclass

from vldp_core.groups.hashing import hash_to_field

__all__ = ["SECP256K1", "Suite"]


@dataclass(frozen=True, kw_only=True)
class Suite:
    """The parameters of a `*_XMD:SHA-256_SSWU_RO_` suite, which maps to y² = x³ + ax + b mod p."""

    p: int
    a: int
    b: int
    z: int
    isogeny: tuple[tuple[int, ...], ...] = ()
    """The map from that curve to the target, if they differ: the numerator and denominator of x,
    then those of y, each as coefficients from the constant term up."""

    def __post_init__(self) -> None:
        if self.p % 4 != 3:
            raise ValueError("square roots are implemented only for p = 3 mod 4")
        if self.a % self.p == 0 or self.b % self.p == 0:
            raise ValueError("the map needs non-zero a and b: give an isogenous curve")

    def hash_to_points(self, message: bytes, domain: bytes) -> list[tuple[int, int]]:
        """Return the two affine points whose sum is the hash. Either alone is not uniform."""
        points = [self._map(u) for u in hash_to_field(message, domain, self.p, 2)]
        return [self._to_target(*point) for point in points] if self.isogeny else points

    def _map(self, u: int) -> tuple[int, int]:
        """Section 6.6.2."""
        p, a, b = self.p, self.a, self.b
        ratio = self.z * u * u % p
        if denominator := (ratio * ratio + ratio) % p:
            x = -b * (denominator + 1) * pow(a * denominator, -1, p) % p
        else:
            x = b * pow(self.z * a, -1, p) % p
        y, on_curve = self._lift(x)
        if not on_curve:
            x = ratio * x % p
            y, _ = self._lift(x)
        return x, (y if y % 2 == u % 2 else -y % p)

    def _lift(self, x: int) -> tuple[int, bool]:
        square = (x**3 + self.a * x + self.b) % self.p
        root = pow(square, (self.p + 1) // 4, self.p)
        return root, root * root % self.p == square

    def _to_target(self, x: int, y: int) -> tuple[int, int]:
        """Section 6.6.3."""
        p = self.p
        x_above, x_below, y_above, y_below = (
            sum(coefficient * x**degree for degree, coefficient in enumerate(polynomial))
            for polynomial in self.isogeny
        )
        return x_above * pow(x_below, -1, p) % p, y * y_above * pow(y_below, -1, p) % p


# Section 8.7 and appendix E.1. It is here because more than one backend needs it.
SECP256K1 = Suite(
    p=2**256 - 2**32 - 977,
    a=0x3F8731ABDD661ADCA08A5558F0F5D272E953D363CB6F0E5D405447C01A444533,
    b=1771,
    z=-11,
    isogeny=(
        (
            0x8E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38DAAAAA8C7,
            0x07D3D4C80BC321D5B9F315CEA7FD44C5D595D2FC0BF63B92DFFF1044F17C6581,
            0x534C328D23F234E6E2A413DECA25CAECE4506144037C40314ECBD0B53D9DD262,
            0x8E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38E38DAAAAA88C,
        ),
        (
            0xD35771193D94918A9CA34CCBB7B640DD86CD409542F8487D9FE6B745781EB49B,
            0xEDADC6F64383DC1DF7C4B2D51B54225406D36B641F5E41BBC52A56612A8C6D14,
            1,
        ),
        (
            0x4BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684B8E38E23C,
            0xC75E0C32D5CB7C0FA9D0A54B12A0A6D5647AB046D686DA6FDFFC90FC201D71A3,
            0x29A6194691F91A73715209EF6512E576722830A201BE2018A765E85A9ECEE931,
            0x2F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F684BDA12F38E38D84,
        ),
        (
            0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEFFFFF93B,
            0x7A06534BB8BDB49FD5E9E6632722C2989467C1BFC8E8D978DFB425D2685C2573,
            0x6484AA716545CA2CF3A70C3FA8FE337E0A3D21162F0D6299A7BF8192BFD2A76F,
            1,
        ),
    ),
)
