"""From a column of values to category indices, all checked before any cryptography."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.sheets import Column, Interpreter, gather
from vldp_core.sheets.cells import count_each
from vldp_core.sheets.footers import may_be_answer
from vldp_core.sheets.header import Name, matches
from vldp_core.sheets.inferring import infer_categories
from vldp_core.text import listing, quoted, warn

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
    reader, (source, name) = interpreter or Interpreter(), locate(values)

    def vet(_: Name, text: str, row: int) -> None:
        if categories:
            reader.vet(categories, text, row)

    closed = [name] if isinstance(values, Column) and not may_be_answer(categories) else []
    cells = gather(source, [name], limit=limit, closed=closed, vet=vet)[name]
    if categories:
        taken, found = categories, reader.indices(cells, categories)
    else:
        taken, found = infer_categories(cells, reader)
    indices = found[found >= 0].view(f"u{found.itemsize}")
    if not len(indices):
        raise InputError("the column has no values")
    population = Population(taken, indices, len(found) - len(indices), cells.name or None)
    if isinstance(values, Column) and cells.name in taken and not matches([cells.name], str(name)):
        warn(
            f"the header {quoted(cells.name)} is also an answer, and is not counted; "
            "if the file has no header row, add one"
        )
    if not categories and not cells.levels.fixed:
        _warn_of_inference(population)
    return population


def locate(values: object) -> tuple[object, Name]:
    """Return a table that holds one column of values, and the column's place in it."""
    if isinstance(values, Column):
        return values.source, values.name
    name = getattr(values, "name", None)
    return {name if isinstance(name, str) else "": values}, 1


def _warn_of_inference(population: Population) -> None:
    warning = (
        "the categories were taken from the data; a real survey must fix them beforehand, "
        "since the list itself shows which answers were given"
    )
    counted = zip(population.categories, population.true_counts(), strict=True)
    if lone := [label for label, count in counted if count == 1]:
        warning += f". Seen only once, so perhaps a typo or a total: {listing(lone)}"
    warn(warning)
