"""The check F: a polynomial in the challenge, whose top coefficient a right witness makes zero."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from vldp_core.mechanisms.statement import LinearForm


class Polynomial(ABC):
    """F for one report. `degree` is that of the coefficient that must vanish."""

    def __init__(self, degree: int, order: int, constraints: Sequence[LinearForm]) -> None:
        self._degree = degree
        self._order = order
        self._constraints = constraints

    @abstractmethod
    def evaluate(self, c: int, responses: Sequence[int]) -> int:
        """Return `F(c)`, given the response for every witness."""

    def bit_checks(self, c: int, bits: Sequence[int]) -> list[int]:
        return [bit * (c - bit) for bit in bits]

    def constraint_checks(self, c: int, bits: Sequence[int]) -> list[int]:
        return [c * constraint.at(bits, c) for constraint in self._constraints]

    def lower_coefficients(self, witness: Sequence[int], masks: Sequence[int]) -> list[int]:
        """Return `f_0 … f_(D−1)`, by evaluating F at `c = 0 … D−1` and interpolating."""
        values = [
            self.evaluate(
                c, [c * secret + mask for secret, mask in zip(witness, masks, strict=True)]
            )
            for c in range(self._degree)
        ]
        rows = _interpolation(self._degree, self._order)
        return [sum(map(mul, row, values)) % self._order for row in rows]


class Quadratic(Polynomial):
    """An F that is a list of checks, under the powers of `x`.

    Every check is homogeneous of degree two in `c` and the responses `z`. So with `c = 1` and the
    witness for `z`, it gives its own `c²` coefficient.
    """

    def __init__(self, x: int, order: int, constraints: Sequence[LinearForm]) -> None:
        super().__init__(2, order, constraints)
        self._x = x

    @abstractmethod
    def checks(self, c: int, z: Sequence[int]) -> list[int]:
        """Return every check, in the order of the powers of `x`."""

    def evaluate(self, c: int, responses: Sequence[int]) -> int:
        total, x, order = 0, self._x, self._order
        for check in reversed(self.checks(c, responses)):
            total = (total * x + check) % order
        return total


@lru_cache(maxsize=64)
def _interpolation(size: int, order: int) -> list[tuple[int, ...]]:
    """Return the matrix from a polynomial's values at `0 … size−1` to its coefficients."""
    lagrange = []
    for node in range(size):
        product, scale = [1], 1
        for root in range(size):
            if root != node:
                shifted = zip([0, *product], [*product, 0], strict=True)
                product = [raised - root * kept for raised, kept in shifted]
                scale *= node - root
        lagrange.append([coefficient * pow(scale, -1, order) % order for coefficient in product])
    return list(zip(*lagrange, strict=True))
