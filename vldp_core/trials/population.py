"""One column's answers, as the attacks take them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.sheets.cells import count_each
from vldp_core.trials.answers import Field, gather_column, read_fields
from vldp_core.trials.inferring import infer_categories
from vldp_core.trials.interpreting import Interpreter
from vldp_core.trials.ticks import as_one

Indices = NDArray[np.unsignedinteger[Any]]


@dataclass(frozen=True)
class Population:
    """Each client's category, how many values were missing, and the column's name."""

    categories: Categories
    indices: Indices
    skipped: int
    name: str | None = None

    def true_counts(self) -> list[int]:
        return count_each(self.indices, len(self.categories))


def read_population(
    values: object,
    categories: Categories | None,
    limit: int | None = None,
    interpreter: Interpreter | None = None,
) -> Population:
    """Match the first `limit` values to `categories`, or else take the categories from them."""
    reader = interpreter or Interpreter()
    field = categories and Field("", "", "label", categories)
    cells = as_one(gather_column(values, field or None, limit, reader), reader.missing)
    if not categories:
        categories, cells = infer_categories(cells, reader)
    answers, name = read_fields(cells, [Field("", "", "label", categories)], limit, reader)
    found = answers[""]
    indices = found[found >= 0].view(f"u{found.itemsize}")
    if not len(indices):
        raise InputError("the column has no values")
    return Population(categories, indices, len(found) - len(indices), name or None)
