"""A search's tallies, which hold a tree of hashed prefixes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.questionnaires.searches import Search, cell
from vldp_core.results.ratios import Floats


@dataclass(frozen=True)
class Tree:
    """Each array has a row for each variable. `p` and `q` are those of its item's table."""

    search: Search
    digest: bytes
    p: Floats
    q: Floats
    reports: Floats
    support: Floats

    def paths(self, texts: Sequence[str]) -> NDArray[np.intp]:
        """Return the cell of each text, in a column, on each variable."""
        padded, indices = list(map(self.search.padded, texts)), range(len(self.reports))
        return np.array([[cell(i, self.digest, each) for each in padded] for i in indices], np.intp)

    def excess(self, paths: NDArray[np.intp]) -> Floats:
        """Return about how many of each variable's senders are in those cells."""
        support = np.take_along_axis(self.support, paths, axis=1)
        return np.asarray(support - (self.reports * self.q)[:, None]) / (self.p - self.q)[:, None]

    def share(self, excess: Floats, among: NDArray[np.bool_]) -> Floats:
        """Pool each column of `excess` over some variables."""
        return np.asarray((excess * among).sum(axis=0) / np.maximum(self.reports @ among, 1))

    def variances(self, shares: Any) -> Floats:
        """Return the variance of `excess`, for cells with these shares of the people."""
        gaps = (self.p - self.q)[:, None]
        rates = self.q[:, None] + gaps * np.clip(shares, 0, 1)
        return np.asarray(self.reports[:, None] * rates * (1 - rates) / gaps**2)


def deviance(reports: Any, seen: Any, rate: Any) -> Any:
    """Return the log of how much likelier the rate `seen` makes itself than `rate` does."""
    seen = np.clip(seen, 1e-12, 1 - 1e-12)
    return reports * (seen * np.log(seen / rate) + (1 - seen) * np.log((1 - seen) / (1 - rate)))
