"""The check F, which ties the slots' weighted sum M to the secret bits."""

from collections.abc import Sequence
from functools import lru_cache
from operator import mul

from vldp_core.mechanisms import Key, Table
from vldp_core.protocols.compact.relation import Relation


class TablePolynomial:
    """F for one report. Its top coefficient is zero exactly when the slots are a true table."""

    def __init__(self, relation: Relation, table: Table, key: Key, x: int, order: int) -> None:
        self._relation = relation
        self._order = order
        self._values = table.statement.values
        self._constraints = table.constraints(key)
        power = 1
        last = relation.cells + relation.bits + len(self._constraints)
        self.powers = [1] + [power := power * x % order for _ in range(1, last)]
        """`x^0, x^1, …`: the weight `e` of each slot, then the weight of each check."""
        self._base = self._rotations([content + 1 for content in table.base])  # U
        self._slope = self._rotations(table.slope)  # V

    def _rotations(self, column: Sequence[int]) -> list[int]:
        """Return `Σ x^i·column[i + ρ]` for every ρ that the rotation digits can spell."""
        order, x, wrap = self._order, self.powers[1], 1 - self.powers[len(column)]
        total = sum(map(mul, self.powers, column))
        sums = [total := (x * total + wrap * content) % order for content in reversed(column)]
        sums.reverse()
        return (sums * 2)[: 1 << self._relation.rotation_digits]

    def _select(self, entries: list[int], digits: Sequence[int], c: int) -> int:
        """Fold `entries` once per digit, leaving the one they spell in the top coefficient.

        The numbers grow as the list halves, which costs less than reducing them.
        """
        for digit in digits:
            rest, pairs = c - digit, iter(entries)
            entries = [even * rest + next(pairs) * digit for even in pairs]
        return entries[0] % self._order

    def bit_checks(self, c: int, bits: Sequence[int]) -> list[int]:
        return [bit * (c - bit) for bit in bits]

    def constraint_checks(self, c: int, bits: Sequence[int]) -> list[int]:
        return [c * constraint.at(bits, c) for constraint in self._constraints]

    def evaluate(self, c: int, responses: Sequence[int]) -> int:
        """Return `F(c)`, given the response for every witness."""
        relation, order = self._relation, self._order
        bits, weighted_sum = responses[: relation.bits], responses[relation.witnesses - 1]
        expected = 0
        for column, value in enumerate(self._values):
            first = relation.first_rotation_bit + column * relation.rotation_digits
            digits = bits[first : first + relation.rotation_digits]
            expected += self.powers[column * relation.slots] * (
                c * self._select(self._base, digits, c)
                + value.at(bits, c) * self._select(self._slope, digits, c)
            )
        checks = self.bit_checks(c, bits) + self.constraint_checks(c, bits)
        failures: int = sum(map(mul, self.powers[relation.cells :], checks))
        lift = pow(c, relation.degree - 2, order)
        return (expected + lift * (failures - c * weighted_sum)) % order

    def lower_coefficients(self, witness: Sequence[int], masks: Sequence[int]) -> list[int]:
        """Return `f_0 … f_(D−1)`, by evaluating F at `c = 0 … D−1` and interpolating."""
        values = [
            self.evaluate(
                c, [c * secret + mask for secret, mask in zip(witness, masks, strict=True)]
            )
            for c in range(self._relation.degree)
        ]
        rows = _interpolation(self._relation.degree, self._order)
        return [sum(map(mul, row, values)) % self._order for row in rows]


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
