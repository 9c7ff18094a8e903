"""Where each secret stands in the witness. The linear equations are L1 and L2 alone."""

from functools import lru_cache
from typing import NamedTuple

from vldp_core.mechanisms import Table
from vldp_core.protocols.sigma.relation import Relation


class ColumnEntries(NamedTuple):
    """The indices of one column's entries. Its offset bits run on from `offset`."""

    rotation: int
    truthful: int
    wrap: int
    offset: int


class CoinRelation(Relation):
    """The entries of w are, in order:

    pledged  the input bits; the rotation of each column
    later    the mechanism's helper bits; for each column, truthful, wrap and the offset bits
    """

    def __init__(self, table: Table) -> None:
        input_bits = table.statement.input_bits
        pledged = input_bits + table.columns
        self.offset_bits = (table.longest_run - 1).bit_length()  # κ
        self.helpers = slice(pledged, pledged + table.clear_helpers)
        first, stride = self.helpers.stop, 2 + self.offset_bits
        starts = range(first, first + table.columns * stride, stride)
        self.columns = [
            ColumnEntries(input_bits + j, at, at + 1, at + 2) for j, at in enumerate(starts)
        ]
        super().__init__(input_bits, pledged, entries=starts.stop, degree=2)


relation_of = lru_cache(maxsize=1024)(CoinRelation)
