"""The rows of totals that people add under the answers."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

from vldp_core.matching.categories import Categories
from vldp_core.text import quoted, warn

Row = TypeVar("Row", bound=tuple[int, Sequence[str]])
"""A row's number, and its cells or the first of them."""

_WORDS = ("total", "totals", "grand total", "sum", "mean", "average", "median", "count")
_LABELS = {word + end for word in _WORDS for end in ("", ":")}


def is_label(cell: str) -> bool:
    return cell.strip().lower() in _LABELS


def may_be_answer(categories: Categories | None) -> bool:
    """Tell whether a footer's label could be one of `categories`, which `None` leaves open."""
    return categories is None or any(label in categories for label in _LABELS)


def without_footer(rows: Iterator[Row]) -> Iterator[Row]:
    """Leave out the last rows if they alone begin with words such as `Total`, each with its own."""
    held: dict[str, Row] = {}
    for row in rows:
        first = row[1][0]
        if first not in held and is_label(first) and len(held) < len(_WORDS):
            held[first] = row
        elif held:
            yield from chain(held.values(), [row], rows)
            return
        else:
            yield row
    for label, (number, _) in held.items():
        warn(f"skipped row {number}, at the end, which begins with {quoted(label.strip())}")
