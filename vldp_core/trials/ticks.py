"""Questions that have a column for each choice. A cell is read only if its meaning is plain."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories, answer_key
from vldp_core.matching.missing import MARKERS, Missing
from vldp_core.matching.spelling import plain_key
from vldp_core.matching.splitting import Splitter
from vldp_core.sheets.cells import Cells
from vldp_core.text import listing, quoted, warn

TICKED, LEFT, MISSING = 1, 0, -1
Marks = list[int | None]
"""What each of a column's texts means, or `None` where that is not plain."""

_YES = {1, "yes", "y", "x", "true", "checked", "selected", "ticked", "✓", "✔", "ja", "oui", "sí"}
_NO = {0, "no", "n", "false", "unchecked", "unselected", "unticked", "nein", "non"}
_NO |= {"not checked", "not selected", "not ticked"}
_NOTHING_WRITTEN = re.compile(r"none|nothing|[-/]+", re.IGNORECASE)
_SEEN_BUT_LEFT = -99
_FEW = 3
_NAME_THEM = 'list a column for each choice, in their order, as in column = ["q2a", "q2b"]'


def read_ticks(
    columns: Sequence[Cells], choices: Categories, tick: str | None, missing: Missing, about: str
) -> NDArray[np.int8]:
    """Return a column for each choice: 1 or 0, or −1 across a row whose cells are all missing."""
    indices = [choices.find(cells.column.heading) for cells in columns]
    ticks = np.zeros((len(columns[0].codes), len(choices)), np.int8)
    answered = np.zeros(len(ticks), np.bool_)
    for cells, index, marks in zip(columns, indices, _marks(columns, tick, missing), strict=True):
        if index is None:
            ticks |= cells.spread(_mentions(cells, marks, choices, columns))
        elif None in marks:
            raise _unplain(cells, cells.texts[marks.index(None)], tick)
        else:
            ticks[:, index] |= _ticked(cells, marks)
        answered |= cells.spread(np.array([mark != MISSING for mark in marks], np.bool_))
    unheaded = (pair for pair in enumerate(choices) if pair[0] not in indices)
    if lost := [choice for index, choice in unheaded if not ticks[:, index].any()]:
        warn(f"{about}no column is found for {listing(lost)}, so nobody ticks that; {_NAME_THEM}")
    if tick and answered.any() and not ticks.any():
        warn(f"{about}no cell holds the tick {quoted(tick)}")
    ticks[~answered] = MISSING
    return ticks


def as_one(columns: Sequence[Cells], missing: Missing) -> Cells:
    """Join the columns of a question that takes one answer, with semicolons if a row has more."""
    if len(columns) == 1:
        return columns[0]
    words = [
        [
            {TICKED: cells.column.heading, None: text}.get(mark, "")
            for text, mark in zip(cells.texts, marks, strict=True)
        ]
        for cells, marks in zip(columns, _marks(columns, None, missing), strict=True)
    ]
    stacked = np.column_stack([cells.codes for cells in columns])
    kinds, first, codes = np.unique(stacked, axis=0, return_index=True, return_inverse=True)
    order = np.argsort(first)
    texts = [";".join(filter(None, map(list.__getitem__, words, kind))) for kind in kinds[order]]
    return replace(
        columns[0], texts=texts, codes=np.argsort(order).astype(np.uint32)[codes.ravel()]
    )


def _marks(columns: Sequence[Cells], tick: str | None, missing: Missing) -> list[Marks]:
    keys = [list(map(answer_key, cells.texts)) for cells in columns]
    holders = Counter(key for each in keys for key in set(each))
    gaps = any(key in _NO or key in ("", _SEEN_BUT_LEFT) for key in holders)
    gaps |= any(text in missing for cells in columns for text in cells.texts)
    found = []
    for cells, each in zip(columns, keys, strict=True):
        ticks = {answer_key(tick)} if tick else _YES | _own_ticks(cells, set(each), holders, gaps)
        pairs = zip(cells.texts, each, strict=True)
        found.append([_mark(text, key, ticks, missing) for text, key in pairs])
    if tick:
        _take_opposite(columns, keys, found)
    for cells, marks in zip(columns, found, strict=True):
        _take_written_in(cells, marks)
    if not tick:
        _check_codes(columns, keys, found)
    return found


def _mark(text: str, key: Hashable, ticks: set[Hashable], missing: Missing) -> int | None:
    if key in ticks:
        return TICKED
    if text in MARKERS or (text in missing and key not in _NO):
        return MISSING
    return LEFT if key in _NO or key == _SEEN_BUT_LEFT else None


def _own_ticks(
    cells: Cells, held: set[Hashable], holders: Counter[Hashable], gaps: bool
) -> set[Hashable]:
    """A choice's label or number is a tick in its column, unless it may be a code for no.

    It may be if another column has it too, or its own has a 1 or a yes as well, or no cell of any
    of them is left otherwise.
    """
    heading = cells.column.heading
    label = answer_key(heading)
    own = {key for key in (label, cells.column.number) if holders[key] == 1}
    if held & _YES or not gaps:
        own = set()
    codelike = isinstance(label, Decimal) or label in _NO or heading in MARKERS
    return own if codelike else own | {label}


def _check_codes(columns: Sequence[Cells], keys: list[list[Hashable]], found: list[Marks]) -> None:
    """Refuse a code that may be its column's own tick or a no, as `0` under a choice called 0.

    Taken for a tick, it is in doubt if those who answered then leave no choice. Taken for a no, it
    is if its column has no other tick, while other columns are ticked with their labels.
    """
    ticked_codes, unticked_labels, labels_tick = [], [], False
    for cells, each, marks in zip(columns, keys, found, strict=True):
        label = answer_key(cells.column.heading)
        for text, key, mark in zip(cells.texts, each, marks, strict=True):
            if mark == TICKED and key not in _YES:
                labels_tick |= key == label
                if isinstance(key, Decimal) or key in _NO:
                    ticked_codes.append((cells, text))
            elif key == label and key in _NO and TICKED not in marks:
                unticked_labels.append((cells, text))
    doubts = unticked_labels if labels_tick else []
    if ticked_codes and all(LEFT not in marks for marks in found):
        ticks = np.array(list(map(_ticked, columns, found)))
        doubts += ticked_codes if (ticks.any(0) == ticks.all(0)).all() else []
    if doubts:
        raise InputError(
            f"{_cell(*doubts[0])}, which may tick that choice or mean no; say what a ticked cell "
            "holds, as in tick = 1, or in that column write 1 for a tick and empty the rest"
        )


def _ticked(cells: Cells, marks: Marks) -> NDArray[np.bool_]:
    return cells.spread(np.array([mark == TICKED for mark in marks], np.bool_))


def _cell(cells: Cells, text: str) -> str:
    return f"row {cells.first_row(text)} of {quoted(cells.column.name)} has {quoted(text)}"


def _take_opposite(
    columns: Sequence[Cells], keys: list[list[Hashable]], found: list[Marks]
) -> None:
    """Once the tick is named, the commonest other value means no, if nothing else does."""
    others = Counter[Hashable]()
    for cells, each, marks in zip(columns, keys, found, strict=True):
        if _is_other(cells):
            continue
        if LEFT in marks:
            return
        for key, mark, uses in zip(each, marks, cells.uses(), strict=True):
            if mark is None and (key == 1 or key not in _YES):
                others[key] += uses
    for opposite, _ in others.most_common(1):
        for each, marks in zip(keys, found, strict=True):
            marks[:] = [
                LEFT if k == opposite else mark for k, mark in zip(each, marks, strict=True)
            ]


def _is_other(cells: Cells) -> bool:
    return bool(re.match(r"other\b", cells.column.heading, re.IGNORECASE))


def _take_written_in(cells: Cells, marks: Marks) -> None:
    """Count what people wrote under "Other", if it cannot be the column's way of saying no."""
    if not _is_other(cells):
        return
    for code, text in enumerate(cells.texts):
        if marks[code] is None and _NOTHING_WRITTEN.fullmatch(plain_key(text)):
            marks[code] = LEFT
    written = [text for text, mark in zip(cells.texts, marks, strict=True) if mark is None]
    worded = (
        written and TICKED not in marks and all(any(map(str.isalpha, text)) for text in written)
    )
    if len(written) > _FEW or (worded and (LEFT in marks or MISSING in marks)):
        marks[:] = [TICKED if mark is None else mark for mark in marks]
        warn(
            f"what is written under {quoted(cells.column.heading)} counts as a tick: "
            f"{listing(written, 8)}. List any that is none in --missing"
        )


def _mentions(
    cells: Cells, marks: Marks, choices: Categories, columns: Sequence[Cells]
) -> NDArray[np.int8]:
    """Read a column that no choice heads. Its cells may name choices, though not by number."""
    table, split = np.zeros((len(marks), len(choices)), np.int8), Splitter(choices)
    for code, (text, mark) in enumerate(zip(cells.texts, marks, strict=True)):
        key = answer_key(text)
        named = None if isinstance(key, Decimal) or key in _YES or key in _NO else split(text)
        if named is None and mark not in (LEFT, MISSING):
            headings = [each.column.heading for each in columns]
            raise InputError(
                f"{_cell(cells, text)}, and it is not plain which choice that ticks. The columns "
                f"are for {listing(headings)}: add any that is a choice, or {_NAME_THEM}"
            )
        table[code, named or []] = TICKED
    return table


def _unplain(cells: Cells, text: str, tick: str | None) -> InputError:
    remedy = "correct the row" if tick else "say what a ticked cell holds, as in tick = 1"
    return InputError(
        f"{_cell(cells, text)}, which is neither a tick nor a no; {remedy}, or list the value in "
        f"--missing. If the column is the wrong one, {_NAME_THEM}"
    )
