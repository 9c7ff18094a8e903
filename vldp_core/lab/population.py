"""From a column of values to category indices, all checked before any cryptography."""

import re
from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.sheets import Column
from vldp_core.surveys.categories import MAX_CATEGORIES, Categories, as_text, match_key
from vldp_core.text import quoted

Indices = NDArray[np.uint32]


@dataclass(frozen=True)
class Population:
    """Each client's category, at four bytes a client, and how many values were empty."""

    categories: Categories
    indices: Indices
    skipped: int

    def true_counts(self) -> list[int]:
        counts: list[int] = np.bincount(self.indices, minlength=len(self.categories)).tolist()
        return counts


def read_population(
    values: Iterable[object], categories: Categories | None, limit: int | None = None
) -> Population:
    """Match the first `limit` values to `categories`, or else take the categories from them."""
    if isinstance(values, str | bytes) or getattr(values, "ndim", 1) != 1:
        raise InputError("values must be one column: a list, a pandas Series or read_column(...)")
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be 1 or more, not {limit}")
    rows = values.numbered() if isinstance(values, Column) else enumerate(values, 1)

    codes: dict[str, int] = {}
    indices, skipped = array("I"), 0
    for row, value in islice(rows, limit):
        text = as_text(value)
        if not text:
            skipped += 1
            continue
        if text not in codes:
            code = len(codes) if categories is None else categories.find(text)
            if code is None:
                raise InputError(
                    f"row {row} has {quoted(text)}, which is not among the categories "
                    f"({categories}); correct the row or declare the category"
                )
            if code == MAX_CATEGORIES:
                raise InputError(
                    f"over {MAX_CATEGORIES:,} distinct values by row {row}; merge some"
                )
            codes[text] = code
        indices.append(codes[text])
    if not indices:
        raise InputError("the column has no values")

    found = np.asarray(indices, np.uint32)
    if categories is None:
        return Population(*_infer_categories(list(codes), found), skipped)
    return Population(categories, found, skipped)


def _infer_categories(spellings: list[str], codes: Indices) -> tuple[Categories, Indices]:
    """Merge spellings that differ in letter case only, under the commonest, and sort them."""
    uses = Counter(dict(zip(spellings, np.bincount(codes).tolist(), strict=True)))
    labels: dict[str, str] = {}
    for spelling, _ in uses.most_common():
        labels.setdefault(match_key(spelling), spelling)
    if len(labels) == 1:
        raise InputError(f"every value is {quoted(spellings[0])}; declare two categories or more")
    ordered = sorted(labels, key=_natural_order)
    position = {key: index for index, key in enumerate(ordered)}
    renumbering = np.array([position[match_key(spelling)] for spelling in spellings], np.uint32)
    return Categories.of(labels[key] for key in ordered), renumbering[codes]


def _natural_order(text: str) -> tuple[float, str]:
    """Put numbers first, by size, and pad those inside text so that `q2` is before `q10`."""
    if re.fullmatch(r"-?\d+(\.\d+)?", text):
        return float(text), text
    return float("inf"), re.sub(r"\d+", lambda number: number[0].zfill(20), text)
