"""What every format is read as: a header, and blocks of rows over chosen columns."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from vldp_core.sheets.columns import Header


class Formatted(str):
    """A number as a workbook shows it, such as `25%` or `007`, and as it is `stored`."""

    stored: str

    def __new__(cls, shown: str, stored: str) -> Self:
        text = super().__new__(cls, shown)
        text.stored = stored
        return text


class Coded(NamedTuple):
    """Cells as positions in `values`, so that a repeated value is looked at once."""

    values: list[object]
    codes: NDArray[Any]


Part = list[Any] | Coded
"""One column's cells within a block."""


class Block(NamedTuple):
    rows: Sequence[int]
    """Numbered as a spreadsheet shows them, or from 1 where the header is no row."""
    parts: list[Part]


class Levels(NamedTuple):
    """The categories that a column's type lists. `fixed` ones cannot have come from the data."""

    labels: Sequence[object] = ()
    fixed: bool = False


@dataclass(frozen=True)
class Contents:
    """An open file or a data frame. Columns are known by their positions, from 0."""

    header: Header
    blocks: Callable[[Sequence[int], int | None, bool], Iterator[Block]]
    """Reads those columns under the header, up to a number of rows, and perhaps without a footer.

    Call it once.
    """
    levels: Callable[[int], Levels] = lambda _: Levels()
    semicolons: bool = False


def listed(part: Part) -> list[Any]:
    return [part.values[code] for code in part.codes.tolist()] if isinstance(part, Coded) else part
