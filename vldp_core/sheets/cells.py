"""Gathering columns as their distinct values, and a byte or so for each row."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import as_text
from vldp_core.sheets.blocks import Coded, Levels, Part
from vldp_core.sheets.header import Choice, Name
from vldp_core.sheets.reading import open_columns
from vldp_core.sheets.ticks import NONE_TICKED
from vldp_core.text import quoted

Vet = Callable[[Name, str, int], None]
"""Given each new text of a column, and its row. It raises `InputError` to stop reading."""

MAX_DISTINCT = 2**21
MAX_DISTINCT_CHARACTERS = 2**27
_COUNTED_AT_ONCE = 2**18


@dataclass(frozen=True)
class Cells:
    """A column whose cell in row `i` is `texts[codes[i]]`. A null is the empty text."""

    name: str
    texts: list[str]
    first_rows: list[int]
    codes: NDArray[np.unsignedinteger[Any]]
    levels: Levels
    has_nulls: bool
    semicolons: bool
    """Whether the file is delimited as it is where a comma marks decimals."""
    ticks: Sequence[str] = ()
    """The choices that head its columns, if it was joined from one for each."""

    def spread(self, answers: NDArray[Any]) -> NDArray[Any]:
        """Turn an answer for each text into one for each row."""
        return np.asarray(answers[self.codes])

    def uses(self) -> list[int]:
        return count_each(self.codes, len(self.texts))


def count_each(codes: NDArray[np.unsignedinteger[Any]], kinds: int) -> list[int]:
    """`bincount`, a piece at a time, since it widens its input to eight bytes a row."""
    counts = np.zeros(kinds, np.int64)
    for start in range(0, len(codes), _COUNTED_AT_ONCE):
        counts += np.bincount(codes[start : start + _COUNTED_AT_ONCE], minlength=kinds)
    return list(counts.tolist())


def gather(
    source: object,
    names: Sequence[Name],
    *,
    several: Collection[Name] = (),
    limit: int | None = None,
    closed: Collection[Name] = (),
    vet: Vet | None = None,
) -> dict[Name, Cells]:
    """Read the columns `names` in one pass. The other arguments are as for `open_columns`."""
    names = list(dict.fromkeys(names))
    coders = [_Coder(name, name in several, vet) for name in names]
    with open_columns(source, names, several, limit, closed) as rows:
        for block in rows.blocks:
            for coder, part in zip(coders, block.parts, strict=True):
                coder.add(part, block.rows)
    return {
        coder.name: coder.cells(column, levels, rows.semicolons)
        for coder, column, levels in zip(coders, rows.columns, rows.levels, strict=True)
    }


class _Coder:
    def __init__(self, name: Name, several: bool, vet: Vet | None) -> None:
        self.name, self._vet = name, vet
        self._lists: tuple[Any, ...] = (
            list,
            set,
            frozenset,
            np.ndarray,
            *([tuple] if several else []),
        )
        self._no_ticks = NONE_TICKED if several else ""
        self._codes: dict[str, int] = {}
        self._first_rows: list[int] = []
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

    def cells(self, column: Choice, levels: Levels, semicolons: bool) -> Cells:
        codes, texts = np.concatenate(self._pieces), list(self._codes)
        return Cells(
            column.name,
            texts,
            self._first_rows,
            codes,
            levels,
            self._has_nulls,
            semicolons,
            column.ticks,
        )

    def _encode(self, cells: list[Any]) -> Coded:
        # Values of other types may be unhashable, or equal though spelt apart, as True and 1 are.
        kinds = set(map(type, cells))
        if not (kinds <= {str, int, float, type(None)} or kinds <= {str, bool, type(None)}):
            cells = list(map(self._text, cells))
        places: dict[object, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
        return Coded(list(places), codes)

    def _text(self, value: Any) -> str:
        if isinstance(value, self._lists) and getattr(value, "ndim", None) != 0:
            return ";".join(filter(None, map(as_text, value))) or self._no_ticks
        text = spelt(value)
        if not text and not isinstance(value, str):
            self._has_nulls = True
        return text

    def _code(self, value: object, row: int) -> int:
        text = self._text(value)
        if text not in self._codes:
            if self._vet:
                self._vet(self.name, text, row)
            self._characters += len(text)
            if len(self._codes) == MAX_DISTINCT or self._characters > MAX_DISTINCT_CHARACTERS:
                raise InputError(
                    f"by row {row} the distinct values of {quoted(self.name)} pass "
                    f"{MAX_DISTINCT:,} or {MAX_DISTINCT_CHARACTERS:,} characters; merge some"
                )
            self._codes[text] = len(self._codes)
            self._first_rows.append(row)
        return self._codes[text]
