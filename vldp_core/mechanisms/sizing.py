"""What a protocol asks of a table's size, and the best fraction that fits one."""

from dataclasses import dataclass
from fractions import Fraction

from vldp_core.errors import InputError
from vldp_core.mechanisms.table import Table


@dataclass(frozen=True)
class Sizing:
    """The most slots in a column and in a report, and whether a report pays by slot or by run."""

    column: int
    report: int | None
    by_runs: bool

    def most_slots(self, columns: int) -> int:
        """Return the longest column that a table with this many columns may have."""
        return min(self.column, self.report // columns) if self.report else self.column

    def check(self, table: Table) -> None:
        if table.slots > self.most_slots(table.columns):
            raise InputError(
                f"the table has {table.slots:,} slots a column and "
                f"{table.slots * table.columns:,} a report, but the limits are {self}"
            )

    def __str__(self) -> str:
        in_all = f" and {self.report:,} a report" if self.report else ""
        return f"{self.column:,} slots a column{in_all}"


BY_SLOTS = Sizing(column=4096, report=65_536, by_runs=False)
"""For a protocol that lists every slot."""

BY_RUNS = Sizing(column=2**24, report=None, by_runs=True)
"""For one that pays only for the bits of an offset into the longest run."""


def best_fraction(limit: Fraction, *bounds: tuple[int, int, int]) -> tuple[int, int]:
    """Return the greatest `top/bottom ≤ limit` with `a·top + b·bottom ≤ most` for each bound.

    It descends the Stern-Brocot tree, where every fraction between two neighbours has a top and a
    bottom at least their sums. The top is 0 if no positive fraction fits.
    """

    def steps(start: tuple[int, int], stride: tuple[int, int]) -> int:
        costs = (
            (most - a * start[0] - b * start[1], a * stride[0] + b * stride[1])
            for a, b, most in bounds
        )
        return min(spare // each for spare, each in costs if each)

    below, above = (0, 1), (1, 0)
    under, over = limit.numerator, limit.denominator  # Their distances from the limit, scaled.
    while True:
        wanted = under // over
        taken = max(0, min(wanted, steps(below, above)))
        below, under = (below[0] + taken * above[0], below[1] + taken * above[1]), under % over
        if taken < wanted or not under:
            return below
        taken = (over - 1) // under
        above = above[0] + taken * below[0], above[1] + taken * below[1]
        over -= taken * under
