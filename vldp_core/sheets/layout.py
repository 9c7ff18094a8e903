"""Finding the header among the first rows of a sheet, and the delimiter with it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.matching.spelling import plain_key
from vldp_core.sheets.exports import recognise
from vldp_core.sheets.header import Header, Name, position_in

TOP_ROWS = 103
"""Room for a title, then the header and its extra rows."""

_NUMBER = re.compile(r"[-+]?[\d.,]+")


class Line(NamedTuple):
    """A row that is not blank, as one delimiter splits it."""

    row: int
    cells: list[str]
    delimiter: str = ""
    last_line: int = 0

    @property
    def named(self) -> int:
        """R and pandas leave the first column, of row numbers, without a name."""
        return sum(map(bool, self.cells[1:])) + 1


def find_header(
    splits: Sequence[Sequence[Line]], names: Sequence[Name] | None
) -> tuple[Line, Header]:
    """Return the fullest row that has the most of `names`, or else the likeliest to be a header.

    `splits` holds the first rows, once for each way to split them. Rows above a header are a title.
    """
    lines = max(splits, key=_regularity)
    if names is None:
        width = max((len(line.cells) for line in lines), default=1)
        return Line(0, [], lines[0].delimiter if lines else ""), Header([""] * width)
    if not lines:
        raise InputError("the file is empty; it needs a header row and values")
    cells = [line.cells for line in lines]
    for index, line in enumerate(lines):
        if (header := recognise(line.cells, cells[index + 1 :])).extra:
            return line, header
    likeliest = _likeliest(lines)
    # A small number is a position, unless the likeliest row has it for a name.
    keys = {
        plain_key(name)
        for name in names
        if isinstance(name, str) and not 0 < (position_in(name) or 0) <= len(likeliest.cells)
    }
    found = [each for lines in splits for each in _naming(lines, keys - {""})]
    _, best = max(found, key=lambda each: (each[0], *_fullness(each[1])), default=(0, likeliest))
    return best, Header(best.cells)


def _regularity(lines: Sequence[Line]) -> tuple[int, int]:
    """The right delimiter gives many rows one width."""
    widths = Counter(len(line.cells) for line in lines if len(line.cells) > 1)
    return max(((rows, width) for width, rows in widths.items()), default=(0, 0))


def _fullness(line: Line) -> tuple[int, int, int]:
    return line.named, len(line.cells), -line.row


def _likeliest(lines: Sequence[Line]) -> Line:
    """Take the fullest row, and climb from it while it looks like values."""
    index = lines.index(max(lines, key=_fullness))
    least = lines[index].named / 2
    seen = Counter(pair for line in lines for pair in enumerate(line.cells) if pair[1])
    while index and lines[index - 1].named >= least:
        cells = lines[index].cells
        recurs = any(seen[pair] > 1 for pair in enumerate(cells))
        if not (recurs or any(map(_NUMBER.fullmatch, cells))):
            break
        index -= 1
    return lines[index]


def _naming(lines: Sequence[Line], keys: set[str]) -> list[tuple[int, Line]]:
    """Return each row that has some of `keys` as names and not as values, and how many it has."""
    places = [
        {(i, key) for i, key in enumerate(map(plain_key, line.cells)) if key in keys}
        for line in lines
    ]
    seen = Counter(place for each in places for place in each)
    found = []
    for index, (line, place) in enumerate(zip(lines, places, strict=True)):
        if not place:
            continue
        named = line.named
        rivals = [above for above in lines[:index] if above.named >= named]
        recurs = any(seen[each] > 1 for each in place)
        adjoining = sum(above.row >= line.row - 3 for above in rivals) == 3
        if not rivals or not (recurs or adjoining or any(map(_NUMBER.fullmatch, line.cells))):
            found.append((len({key for _, key in place}), line))
    return found
