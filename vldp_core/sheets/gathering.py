"""Gathering columns as their distinct values, and a byte or so for each row."""

from array import array
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.columns import Chosen, Sought
from vldp_core.sheets.contents import Coded, Formatted, Levels, Part
from vldp_core.sheets.reading import open_contents
from vldp_core.text import quoted

NONE_TICKED = ";"
"""A list of no choices, as opposed to no answer."""
MAX_DISTINCT = 2**21
MAX_DISTINCT_CHARACTERS = 2**27
_COUNTED_AT_ONCE = 2**18
_LISTS = (list, set, frozenset, np.ndarray)


@dataclass(frozen=True)
class Cells:
    """A column whose cell in row `i` is `texts[codes[i]]`. A null is the empty text."""

    column: Chosen
    texts: list[str]
    codes: NDArray[np.unsignedinteger[Any]]
    rows: Sequence[Sequence[int]]
    """The rows' numbers, block by block."""
    levels: Levels
    has_nulls: bool
    semicolons: bool
    """Whether the file is delimited as it is where a comma marks decimals."""
    shown: Mapping[str, str]
    """How a workbook shows those of `texts` that it has as percentages."""

    def spread(self, answers: NDArray[Any]) -> NDArray[Any]:
        """Turn an answer for each text into one for each row."""
        return np.asarray(answers[self.codes])

    def uses(self) -> list[int]:
        return count_each(self.codes, len(self.texts))

    def first_row(self, among: NDArray[np.bool_] | str) -> int:
        """Return the number of the first row that is flagged, or that has a text."""
        flags = self.codes == self.texts.index(among) if isinstance(among, str) else among
        index = int(np.argmax(flags))
        for rows in self.rows:
            if index < len(rows):
                break
            index -= len(rows)
        return int(rows[index])


def count_each(codes: NDArray[np.unsignedinteger[Any]], kinds: int) -> list[int]:
    """`bincount`, a piece at a time, since it widens its input to eight bytes a row."""
    counts = np.zeros(kinds, np.int64)
    for start in range(0, len(codes), _COUNTED_AT_ONCE):
        counts += np.bincount(codes[start : start + _COUNTED_AT_ONCE], minlength=kinds)
    return list(counts.tolist())


def gather(
    source: object, sought: Sequence[Sought], limit: int | None = None
) -> dict[Sought, list[Cells]]:
    """Read the first `limit` rows of a `Sheet`, a path or a data frame, in one pass."""
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be 1 or more, not {limit}")
    with open_contents(source, sought) as contents:
        coders = [
            _Coder(each, column) for each in sought for column in contents.header.choose(each)
        ]
        levels = {coder.position: contents.levels(coder.position) for coder in coders}
        footer = not any(coder.sought.takes_totals for coder in coders if coder.position == 0)
        rows: list[Sequence[int]] = []
        for numbers, parts in contents.blocks(list(levels), limit and min(limit, 10**18), footer):
            by_position = dict(zip(levels, parts, strict=True))
            for coder in coders:
                coder.add(by_position[coder.position], numbers)
            run = range(numbers[0], numbers[-1] + 1)
            rows.append(run if len(run) == len(numbers) else array("q", numbers))
    found: dict[Sought, list[Cells]] = {each: [] for each in sought}
    for coder in coders:
        found[coder.sought].append(coder.cells(rows, levels[coder.position], contents.semicolons))
    return found


class _Coder:
    def __init__(self, sought: Sought, column: Chosen) -> None:
        self.sought, self.position, self._column = sought, column.position, column
        self._codes: dict[str, int] = {}
        self._shown: dict[str, str] = {}
        self._pieces: list[NDArray[Any]] = [np.zeros(0, np.uint8)]
        self._characters, self._has_nulls = 0, False

    def add(self, part: Part, rows: Sequence[int]) -> None:
        values, places = part if isinstance(part, Coded) else self._encode(part)
        first = np.full(len(values), len(places))
        np.minimum.at(first, places, np.arange(len(places)))
        codes = np.zeros(len(values), np.uint32)
        met = np.argsort(first)[: np.count_nonzero(first < len(places))]
        arrivals = zip(met.tolist(), first[met].tolist(), strict=True)
        codes[met] = [self._code(values[place], rows[index]) for place, index in arrivals]
        self._pieces.append(codes.astype(np.min_scalar_type(len(self._codes)))[places])

    def cells(self, rows: Sequence[Sequence[int]], levels: Levels, semicolons: bool) -> Cells:
        read = self._column, list(self._codes), np.concatenate(self._pieces), rows
        return Cells(*read, levels, self._has_nulls, semicolons, self._shown)

    def _encode(self, cells: list[Any]) -> Coded:
        # Values of other types may be unhashable, or equal though spelt apart, as True and 1 are.
        kinds = set(map(type, cells))
        if not (kinds <= {str, int, float, type(None)} or kinds <= {str, bool, type(None)}):
            cells = list(map(self._text, cells))
        places: dict[object, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
        return Coded(list(places), codes)

    def _text(self, value: Any) -> str:
        if isinstance(value, Formatted):
            if value.endswith("%"):
                self._shown[value.stored] = str(value)
            return value.stored
        several = self.sought.several is not None and len(self.sought.names) == 1
        listed = isinstance(value, _LISTS) or (several and isinstance(value, tuple))
        if listed and getattr(value, "ndim", None) != 0:
            return ";".join(filter(None, map(as_text, value))) or NONE_TICKED * several
        text = spelt(value)
        if not text and not isinstance(value, str):
            self._has_nulls = True
        return text

    def _code(self, value: object, row: int) -> int:
        text = self._text(value)
        if text not in self._codes:
            if self.sought.vet and not self._column.heading and text not in self._shown:
                self.sought.vet(text, row)
            self._characters += len(text)
            if len(self._codes) == MAX_DISTINCT or self._characters > MAX_DISTINCT_CHARACTERS:
                raise InputError(
                    f"by row {row} the distinct values of {quoted(self._column.name)} pass "
                    f"{MAX_DISTINCT:,} or {MAX_DISTINCT_CHARACTERS:,} characters; merge some"
                )
            self._codes[text] = len(self._codes)
        return self._codes[text]
