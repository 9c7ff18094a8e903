"""Questions that have a column for each choice. A cell is read only if its meaning is plain."""

import re
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories, answer_key
from vldp_core.matching.missing import MARKERS, Missing
from vldp_core.matching.spelling import plain_key
from vldp_core.matching.splitting import Splitter
from vldp_core.sheets.gathering import Cells
from vldp_core.text import listing, quoted, warn

TICKED, LEFT, MISSING = 1, 0, -1

_YES = {1, "yes", "y", "x", "true", "checked", "selected", "ticked", "✓", "✔", "ja", "oui", "sí"}
_NO = {0, "no", "n", "false", "unchecked", "unselected", "unticked", "nein", "non"}
_NO |= {"not checked", "not selected", "not ticked"}
_NOTHING_WRITTEN = re.compile(r"none|nothing|[-/]+", re.IGNORECASE)
_SEEN_BUT_LEFT = -99
_FEW = 3
_NAME_THEM = 'list a column for each choice, in their order, as in column = ["q2a", "q2b"]'


@dataclass
class _Marked:
    """A column, with each text's `answer_key` and its meaning, or `None` if that is not plain."""

    cells: Cells
    keys: list[Hashable]
    marks: list[int | None]

    @property
    def heading(self) -> str:
        return self.cells.column.heading

    @property
    def is_other(self) -> bool:
        return bool(re.match(r"other\b", self.heading, re.IGNORECASE))

    def __iter__(self) -> Iterator[tuple[str, Hashable, int | None]]:
        return zip(self.cells.texts, self.keys, self.marks, strict=True)

    def rows(self, meaning: int) -> NDArray[np.bool_]:
        return self.cells.spread(np.array([mark == meaning for mark in self.marks], np.bool_))

    def place(self, text: str) -> str:
        row, name = self.cells.first_row(text), self.cells.column.name
        return f"row {row} of {quoted(name)} has {quoted(text)}"


def read_ticks(
    cells: Sequence[Cells], choices: Categories, tick: str | None, missing: Missing, about: str
) -> NDArray[np.int8]:
    """Return a column for each choice: 1 or 0, or −1 across a row whose cells are all missing."""
    columns = _marked(cells, tick, missing)
    indices = [choices.find(column.heading) for column in columns]
    ticks = np.zeros((len(cells[0].codes), len(choices)), np.int8)
    answered = np.zeros(len(ticks), np.bool_)
    for column, index in zip(columns, indices, strict=True):
        if index is None:
            ticks |= _mentions(column, choices, [each.heading for each in columns])
        else:
            _check_plain(column, tick)
            ticks[:, index] |= column.rows(TICKED)
        answered |= ~column.rows(MISSING)
    unheaded = (pair for pair in enumerate(choices) if pair[0] not in indices)
    if lost := [choice for index, choice in unheaded if not ticks[:, index].any()]:
        warn(f"{about}no column is found for {listing(lost)}, so nobody ticks that; {_NAME_THEM}")
    if tick and answered.any() and not ticks.any():
        warn(f"{about}no cell holds the tick {quoted(tick)}")
    ticks[~answered] = MISSING
    return ticks


def as_one(cells: Sequence[Cells], missing: Missing) -> Cells:
    """Join the columns of a question that takes one answer, with semicolons if a row has more."""
    if len(cells) == 1:
        return cells[0]
    words = [
        [{TICKED: column.heading, None: text}.get(mark, "") for text, _, mark in column]
        for column in _marked(cells, None, missing)
    ]
    stacked = np.column_stack([each.codes for each in cells])
    kinds, first, codes = np.unique(stacked, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    texts = [";".join(filter(None, map(list.__getitem__, words, kind))) for kind in kinds[order]]
    return replace(cells[0], texts=texts, codes=np.argsort(order).astype(np.uint32)[codes.ravel()])


def _marked(cells: Sequence[Cells], tick: str | None, missing: Missing) -> list[_Marked]:
    columns = [_Marked(each, list(map(answer_key, each.texts)), []) for each in cells]
    holders = Counter(key for column in columns for key in set(column.keys))
    gaps = any(key in _NO or key in ("", _SEEN_BUT_LEFT) for key in holders)
    gaps |= any(text in missing for each in cells for text in each.texts)
    for column in columns:
        ticks = {answer_key(tick)} if tick else _YES | _own_ticks(column, holders, gaps)
        pairs = zip(column.cells.texts, column.keys, strict=True)
        column.marks = [_mark(text, key, ticks, missing) for text, key in pairs]
    if tick:
        _take_opposite(columns)
    for column in columns:
        if column.is_other:
            _take_written_in(column)
    if not tick:
        _check_codes(columns)
    return columns


def _mark(text: str, key: Hashable, ticks: set[Hashable], missing: Missing) -> int | None:
    if key in ticks:
        return TICKED
    if text in MARKERS or (text in missing and key not in _NO):
        return MISSING
    return LEFT if key in _NO or key == _SEEN_BUT_LEFT else None


def _own_ticks(column: _Marked, holders: Counter[Hashable], gaps: bool) -> set[Hashable]:
    """A choice's label or number is a tick in its column, unless it may be a code for no.

    It may be if another column has it too, or its own has a 1 or a yes as well, or no cell of any
    of them is left otherwise.
    """
    label, own = answer_key(column.heading), set[Hashable]()
    if gaps and _YES.isdisjoint(column.keys):
        own = {key for key in (label, column.cells.column.number) if holders[key] == 1}
    return own if _is_code(label) or column.heading in MARKERS else own | {label}


def _is_code(key: Hashable) -> bool:
    return isinstance(key, Decimal) or key in _NO


def _take_opposite(columns: Sequence[_Marked]) -> None:
    """Once the tick is named, the commonest other value means no, if nothing else does."""
    listed, others = [column for column in columns if not column.is_other], Counter[Hashable]()
    if any(LEFT in column.marks for column in listed):
        return
    for column in listed:
        for (_, key, mark), uses in zip(column, column.cells.uses(), strict=True):
            if mark is None and (key == 1 or key not in _YES):
                others[key] += uses
    for opposite, _ in others.most_common(1):
        for column in columns:
            column.marks = [LEFT if key == opposite else mark for _, key, mark in column]


def _take_written_in(column: _Marked) -> None:
    """Count what people wrote under "Other", if it cannot be the column's way of saying no."""
    marks = column.marks = [
        LEFT if mark is None and _NOTHING_WRITTEN.fullmatch(plain_key(text)) else mark
        for text, _, mark in column
    ]
    written = [text for text, _, mark in column if mark is None]
    worded = written and all(any(map(str.isalpha, text)) for text in written)
    if len(written) > _FEW or (worded and TICKED not in marks and {LEFT, MISSING} & set(marks)):
        column.marks = [TICKED if mark is None else mark for mark in marks]
        warn(
            f"what is written under {quoted(column.heading)} counts as a tick: "
            f"{listing(written, 8)}. List any that is none in --missing"
        )


def _check_codes(columns: Sequence[_Marked]) -> None:
    """Refuse a code that may be its column's own tick or a no, as `0` under a choice called 0.

    Taken for a tick, it is in doubt if those who answered then leave no choice. Taken for a no, it
    is if its column has no other tick, while other columns are ticked with their labels.
    """
    ticked_codes, unticked_labels, labels_tick = [], [], False
    for column in columns:
        label = answer_key(column.heading)
        for text, key, mark in column:
            if mark == TICKED and key not in _YES:
                labels_tick |= key == label
                if _is_code(key):
                    ticked_codes.append((column, text))
            elif key == label and key in _NO and TICKED not in column.marks:
                unticked_labels.append((column, text))
    doubts = unticked_labels if labels_tick else []
    if ticked_codes and all(LEFT not in column.marks for column in columns):
        ticks = np.array([column.rows(TICKED) for column in columns])
        doubts += ticked_codes if (ticks.any(0) == ticks.all(0)).all() else []
    for column, text in doubts:
        raise InputError(
            f"{column.place(text)}, which may tick that choice or mean no; say what a ticked cell "
            "holds, as in tick = 1, or in that column write 1 for a tick and empty the rest"
        )


def _check_plain(column: _Marked, tick: str | None) -> None:
    remedy = "correct the row" if tick else "say what a ticked cell holds, as in tick = 1"
    for text, _, mark in column:
        if mark is None:
            raise InputError(
                f"{column.place(text)}, which is neither a tick nor a no; {remedy}, or list the "
                f"value in --missing. If the column is the wrong one, {_NAME_THEM}"
            )


def _mentions(column: _Marked, choices: Categories, headings: Sequence[str]) -> NDArray[np.int8]:
    """Read a column that no choice heads. Its cells may name choices, though not by number."""
    table, split = np.zeros((len(column.marks), len(choices)), np.int8), Splitter(choices)
    for code, (text, key, mark) in enumerate(column):
        named = None if _is_code(key) or key in _YES else split(text)
        if named is None and mark not in (LEFT, MISSING):
            raise InputError(
                f"{column.place(text)}, and it is not plain which choice that ticks. The columns "
                f"are for {listing(headings)}: add any that is a choice, or {_NAME_THEM}"
            )
        table[code, named or []] = TICKED
    return column.cells.spread(table)
