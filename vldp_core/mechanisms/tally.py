"""Counting how many reports support each category."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.mechanisms import OLH, OUE, Output, Table

_BLOCK_CELLS = 2**20
_BYTE_MAX = 255


@dataclass(eq=False)
class Tally:
    """All that estimation needs. Its size depends on the categories alone."""

    table: Table
    reports: int
    support: NDArray[np.int64]

    @classmethod
    def empty(cls, table: Table) -> Self:
        return cls(table, 0, np.zeros(table.categories, np.int64))

    def add(self, outputs: Sequence[Output]) -> None:
        """Count the outputs of accepted reports. Many at once is much the quickest."""
        if not outputs:
            return
        draws = np.array([output.draws for output in outputs], np.int64)
        if isinstance(self.table, OLH):
            keys = np.array([output.key for output in outputs], np.int64)
            self._add_hashed(keys, draws)
        elif isinstance(self.table, OUE):
            self.support += draws.sum(axis=0)
        else:
            self.support += np.bincount(draws[:, 0], minlength=self.table.categories)
        self.reports += len(outputs)

    def merge(self, other: "Tally") -> None:
        """Add the counts of another tally of the same survey."""
        if other.table != self.table:
            raise InputError("tallies merge only if they come from the same table")
        self.support += other.support
        self.reports += other.reports

    def _add_hashed(self, keys: NDArray[np.int64], draws: NDArray[np.int64]) -> None:
        """Count, for every category, the reports whose key hashes it to the reported bucket.

        The hash is a sum over bits, so it matches where the low bits' part equals the bucket less
        the high bits' part. That takes two tables of √d entries, and one comparison per category.
        """
        buckets, digits = self.table.outcomes, keys.shape[1] - 1
        split, step = (digits + 1) // 2, max(1, _BLOCK_CELLS >> digits)
        for first in range(0, len(keys), _BYTE_MAX):
            key, draw = keys[first : first + _BYTE_MAX], draws[first : first + _BYTE_MAX]
            low = _subset_sums(key[:, -1:], key[:, :split], buckets)
            high = _subset_sums(draw, -key[:, split:-1], buckets)
            hits = np.zeros((high.shape[1], low.shape[1]), np.uint8)
            for row in range(0, len(key), step):
                match = high[row : row + step, :, None] == low[row : row + step, None, :]
                cells = match.view(np.uint8)
                hits += cells[0] if step == 1 else cells.sum(axis=0, dtype=np.uint8)
            self.support += hits.ravel()[: self.table.categories]


def _subset_sums(start: NDArray[np.int64], terms: NDArray[np.int64], modulus: int) -> NDArray[Any]:
    """For each row, list `start` plus every subset of `terms`, indexed by the subset's bits."""
    sums = start
    for place in range(terms.shape[1]):
        sums = np.concatenate([sums, sums + terms[:, place, None]], axis=1)
    return (sums % modulus).astype(np.min_scalar_type(modulus))
