"""The linear equations L1 to L6, as data that the prover and the verifier share."""

from collections.abc import Iterable
from itertools import count, islice
from typing import NamedTuple

from vldp_core.mechanisms import Table

G, H, J, FIRST_BIT_BASE = range(4)


class Equation(NamedTuple):
    """`Σ factor·point = Σ factor·witness·base`, where points, witnesses and bases are indices."""

    name: str
    left: tuple[tuple[int, int], ...]
    right: tuple[tuple[int, int, int], ...]


class Relation:
    """The shape of the proof for one table. The indices of an `Equation` refer to these lists:

    points   P0, P1, every e·W, every e·Y
    witness  the bits, γ0, γ1, R, R', R'' (with several columns), every S_j, every T_j, M
    bases    G, H, J, every G_β, and then the offer: B, every A_j, every C_j
    """

    def __init__(self, table: Table) -> None:
        statement = table.statement
        self.columns = table.columns
        self.slots = table.slots
        self.cells = table.columns * table.slots
        self.input_bits = statement.input_bits
        self.first_rotation_bit = statement.input_bits + statement.helper_bits
        self.rotation_digits = (table.slots - 1).bit_length()  # k
        self.bits = self.first_rotation_bit + table.columns * self.rotation_digits  # N
        self.degree = self.rotation_digits + 1  # D
        self.points = 2 + 2 * self.cells
        self.generators = FIRST_BIT_BASE + self.bits
        self.witnesses = self.bits + 5 + (table.columns > 1) + 2 * table.columns
        self.equations = self._equations()

    def _equations(self) -> tuple[Equation, ...]:
        columns, several = range(self.columns), self.columns > 1
        slots = [(j, i) for j in columns for i in range(self.slots)]

        p0, p1, first_w, first_y = 0, 1, 2, 2 + self.cells

        witnesses = count(self.bits)
        gamma0, gamma1, r, r_by_slot = islice(witnesses, 4)
        r_by_column = next(witnesses) if several else -1
        s = list(islice(witnesses, self.columns))
        t = list(islice(witnesses, self.columns))
        m = next(witnesses)

        b = self.generators
        a = [b + 1 + j for j in columns]
        c = [b + 1 + self.columns + j for j in columns]

        def over_slots(first: int, factors: Iterable[int]) -> tuple[tuple[int, int], ...]:
            return tuple((factor, point) for point, factor in enumerate(factors, first) if factor)

        def bit_terms(start: int, stop: int) -> list[tuple[int, int, int]]:
            return [(1, bit, FIRST_BIT_BASE + bit) for bit in range(start, stop)]

        equations = (
            Equation("L1", ((1, p0),), (*bit_terms(0, self.input_bits), (1, gamma0, J))),
            Equation("L2", ((1, p1),), (*bit_terms(self.input_bits, self.bits), (1, gamma1, J))),
            Equation(
                "L3",
                over_slots(first_w, (1 for _ in slots)),
                ((1, r, G), *((1, s[j], a[j]) for j in columns)),
            ),
            Equation(
                "L4",
                over_slots(first_w, (i for _, i in slots)),
                ((1, r_by_slot, G), *((1, t[j], a[j]) for j in columns)),
            ),
            Equation(
                "L5",
                over_slots(first_y, (1 for _ in slots)),
                (
                    (1, m, H),
                    (1, r, b),
                    *((1, s[j], c[j]) for j in columns),
                    *((1, t[j], G) for j in columns),
                ),
            ),
            Equation(
                "L6",
                over_slots(first_w, (j for j, _ in slots)),
                ((1, r_by_column, G), *((j, s[j], a[j]) for j in columns[1:])),
            ),
        )
        return equations if several else equations[:-1]
