"""Finding the header among a sheet's first rows, with any rows that belong to it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise, zip_longest
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.matching.missing import MARKERS
from vldp_core.matching.spelling import plain_key
from vldp_core.sheets.columns import Header, Sought, position_in

Row = Sequence[str]
Merged = Callable[[int], Sequence[range]]
"""Gives the runs of columns that are merged in a row."""

TOP_ROWS = 103
"""Room for a title, then the header and its extra rows."""

_NUMBER = re.compile(r"[-+]?[\d.,]+")
_QUALTRICS_FIGURES = {"startdate", "enddate", "recordeddate", "progress", "duration(inseconds)"}
_QUALTRICS_TEXTS = {
    *((name, name) for name in ("startdate", "enddate", "recordeddate", "responseid")),
    ("status", "responsetype"),
    ("v1", "responseid"),
}
_SURVEYMONKEY_IDS = {"respondentid", "collectorid"}
_SURVEYMONKEY_PARTS = ("Response", "Open-Ended Response")
_UNNAMED = re.compile(r"Unnamed: \d+|_duplicated_\d+")
"""What pandas and polars call a column that has no name."""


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
    splits: Sequence[Sequence[Line]], sought: Sequence[Sought] | None, merged: Merged | None = None
) -> tuple[Line, Header]:
    """Return the fullest row with the most `sought` names, or else the likeliest to be a header.

    `splits` holds the first rows, once for each way to split them. Rows above a header are a title.
    """
    lines = max(splits, key=_regularity)
    if sought is None:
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
        for each in sought
        for name in each.names
        if isinstance(name, str) and not 0 < (position_in(name) or 0) <= len(likeliest.cells)
    }
    found = [each for lines in splits for each in _naming(lines, keys - {""})]
    _, best = max(found, key=lambda each: (each[0], *_fullness(each[1])), default=(0, likeliest))
    for above, below in pairwise(lines):
        adjoining = below.row == above.row + 1 and best in (above, below)
        if merged and adjoining and _has_parts(above, below, best is above, merged):
            return above, Header(above.cells, 1, parts=below.cells)
    return best, Header(best.cells)


def _has_parts(above: Line, below: Line, named: bool, merged: Merged) -> bool:
    """Tell whether `below` only names the parts of cells merged in `above`, which is no title."""
    pairs = list(zip(above.cells, below.cells, strict=True))
    if not any(part and not name for name, part in pairs):
        return False
    runs = [run for run in merged(above.row) if run.stop <= len(pairs) and above.cells[run[0]]]
    inside = {position for run in runs for position in run}
    outside = [pair for position, pair in enumerate(pairs) if position not in inside]
    distinct = all(len({below.cells[i] for i in run} - {""}) == len(run) for run in runs)
    alone = len(runs) == 1 and not any(name for name, _ in outside)
    titled = alone and not named
    return bool(runs) and distinct and not titled and not any(part for _, part in outside)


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


def recognise(names: Row, below: Sequence[Row]) -> Header:
    """Return the header `names`, with those of the rows `below` that a survey tool added."""
    first, second = (*below[:2], (), ())[:2]
    if _is_import_ids(first):
        return Header(names, 1)
    if _is_import_ids(second) and (len(names) == 1 or _filled(names) >= _filled(second)):
        return Header(names, 2, texts=first)
    if _is_qualtrics_texts(names, first):
        return Header(names, 1, texts=first)
    bare = ["" if _UNNAMED.fullmatch(name) else name for name in names]
    if _is_surveymonkey_parts(bare, first, below[1:]):
        bare += [""] * (len(first) - len(bare))
        return Header(bare, 1, parts=[*first, *[""] * (len(bare) - len(first))])
    return Header(names)


def _filled(row: Row) -> int:
    return sum(map(bool, row))


def _squashed(cell: str) -> str:
    return cell.replace(" ", "").replace("_", "").lower()


def _is_import_ids(row: Row) -> bool:
    return any(re.match(r"""\{ ?["']ImportId["'] ?:""", cell) for cell in row)


def _is_qualtrics_texts(names: Row, row: Row) -> bool:
    """Its workbooks and older files have no row of ids. In any language, words stand for dates."""
    pairs = list(zip(map(_squashed, names), row, strict=False))
    figures = [cell for name, cell in pairs if name in _QUALTRICS_FIGURES]
    worded = all(cell and cell not in MARKERS and not re.search(r"\d", cell) for cell in figures)
    known = any((name, _squashed(cell)) in _QUALTRICS_TEXTS for name, cell in pairs)
    return (known and list(names) != list(row)) or (len(figures) >= 3 and worded)


def _is_surveymonkey_parts(names: Row, row: Row, later: Sequence[Row]) -> bool:
    if not any(row) or _filled(names) < 2:
        return False
    pairs = list(zip_longest(names, row, fillvalue=""))
    ids = [cell for name, cell in pairs if _squashed(name) in _SURVEYMONKEY_IDS]
    if len(ids) == len(_SURVEYMONKEY_IDS):
        return not any(ids)
    # With its own columns deleted, the row is known by holding nothing but parts.
    marked = [i for i, (name, cell) in enumerate(pairs) if name and cell in _SURVEYMONKEY_PARTS]
    recurs = any(other[i : i + 1] == row[i : i + 1] for other in later for i in marked)
    only_parts = all(
        not cell or cell in _SURVEYMONKEY_PARTS or not name or following == ""
        for cell, name, following in zip_longest(row, names, names[1:])
    )
    return bool(marked) and only_parts and not recurs
