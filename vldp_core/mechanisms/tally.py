"""Counting how many reports support each category."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self, SupportsFloat

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.mechanisms import Output, Table


class Chances(Protocol):
    """A report supports its own category with chance `p`, and any other with chance `q`."""

    @property
    def p(self) -> SupportsFloat: ...
    @property
    def q(self) -> SupportsFloat: ...


class Supports(Protocol):
    """What the estimators read of a tally. Reports pooled from several items give the same."""

    @property
    def table(self) -> Chances: ...
    @property
    def reports(self) -> int: ...
    @property
    def support(self) -> NDArray[Any]: ...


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
        if outputs:
            keys, draws = (np.array(part, np.int64) for part in zip(*outputs, strict=True))
            self.add_arrays(keys, draws)

    def add_arrays(self, keys: NDArray[np.int64], draws: NDArray[np.int64]) -> None:
        """As `add`, given a row of `keys` and a row of `draws` for each output."""
        self.support += self.table.support(keys, draws)
        self.reports += len(draws)

    def merge(self, other: "Tally") -> None:
        """Add the counts of another tally of the same survey."""
        if other.table != self.table:
            raise InputError("tallies merge only if they come from the same table")
        self.support += other.support
        self.reports += other.reports
