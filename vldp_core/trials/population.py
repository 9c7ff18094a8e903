"""One column's answers, as the attacks take them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.matching.categories import Categories
from vldp_core.sheets.cells import count_each

Indices = NDArray[np.unsignedinteger[Any]]


@dataclass(frozen=True)
class Population:
    """Each client's category, and how many values were missing."""

    categories: Categories
    indices: Indices
    skipped: int

    def true_counts(self) -> list[int]:
        return count_each(self.indices, len(self.categories))
