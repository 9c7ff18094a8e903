"""The check F, which ties each output to the slot that the rotation and the coin pick."""

from collections.abc import Sequence

from vldp_core.mechanisms import Output, Table
from vldp_core.mechanisms.statement import LinearForm, range_weights
from vldp_core.protocols.coin.relation import CoinRelation, ColumnEntries
from vldp_core.protocols.sigma.polynomial import Quadratic


class DrawPolynomial(Quadratic):
    """F for one report. It has no `c²` term exactly when each output is what its slot holds."""

    def __init__(
        self,
        relation: CoinRelation,
        table: Table,
        coins: Sequence[int],
        output: Output,
        x: int,
        order: int,
    ) -> None:
        super().__init__(x, order, table.input_constraints)
        self._relation = relation
        self._table = table
        self._coins = coins
        self._draws = output.draws
        self._values = table.clear_values(output.key)

    def position_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """The slot lies in the truth run if `truthful` is set, and else in the output's run."""
        table, checks = self._table, []
        for at, coin, draw in zip(self._relation.columns, self._coins, self._draws, strict=True):
            slot = z[at.rotation] + coin * c - table.slots * z[at.wrap]
            in_truth = _place(table.truth_run, at).at(z, c)
            in_output = _place(table.run_of(draw), at).at(z, c)
            checks.append(c * slot - z[at.truthful] * in_truth - (c - z[at.truthful]) * in_output)
        return checks

    def truth_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """If `truthful` is set, the output is the column's value."""
        relation = self._relation
        bits = [*z[: relation.input_bits], *z[relation.helpers]]
        return [
            z[at.truthful] * (value.at(bits, c) - draw * c)
            for at, value, draw in zip(relation.columns, self._values, self._draws, strict=True)
        ]

    def checks(self, c: int, z: Sequence[int]) -> list[int]:
        relation = self._relation
        bits = [*z[: relation.input_bits], *z[relation.pledged : relation.entries]]
        return [
            *self.bit_checks(c, bits),
            *self.constraint_checks(c, z),
            *self.position_checks(c, z),
            *self.truth_checks(c, z),
        ]


def _place(run: range, column: ColumnEntries) -> LinearForm:
    """The run's start plus the offset. The weights are the run's own, so no offset can leave it."""
    return LinearForm(range_weights(len(run)), column.offset, run.start)
