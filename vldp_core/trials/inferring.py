"""Taking the categories from a column, when none were declared."""

import re
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from vldp_core.errors import InputError
from vldp_core.matching.categories import MAX_CATEGORIES, MAX_LABEL_LENGTH, Categories, answer_key
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import match_key, plain_key
from vldp_core.matching.splitting import seems_several
from vldp_core.sheets.gathering import Cells
from vldp_core.text import listing, quoted, warn
from vldp_core.trials.interpreting import SEVERAL, Interpreter, note_skipped

_SHOWN_MERGES = 5


def infer_categories(cells: Cells, interpreter: Interpreter) -> tuple[Categories, Cells]:
    """Return the categories, and the cells respelt to match. Alike spellings are merged."""
    missing, mark = interpreter.missing, interpreter.mark(cells)
    levels = [text for text in map(spelt, cells.levels.labels) if text]
    if levels:
        # Fixed levels count as declared, so only a marker that the user listed drops one.
        declared = cells.levels.fixed and missing.keys is None
        kept = [text for text in levels if declared or text not in missing]
        spellings: dict[Hashable, list[str]] = {match_key(text): [] for text in kept}
        for text in kept:
            spellings[match_key(text)].append(text)
        keys: list[Hashable] = [match_key(text) for text in cells.texts]
    else:
        spellings, keys = {}, [answer_key(text, mark) for text in cells.texts]
    skipped = [
        text in missing and key not in spellings
        for text, key in zip(cells.texts, keys, strict=True)
    ]
    uses, totals = cells.uses(), Counter[Hashable]()
    for code in np.argsort(-np.array(uses), kind="stable").tolist():
        if not skipped[code]:
            _check_length(cells, code)
            spellings.setdefault(keys[code], []).append(cells.texts[code])
            totals[keys[code]] += uses[code]

    order = list(spellings) if levels else sorted(spellings, key=_natural_order)
    note_skipped(cells, skipped)
    label_of = {key: _label(key, spellings[key]) for key in order}
    labels = list(label_of.values())
    _check_count(labels)
    _note_merges(labels, [spellings[key] for key in order])
    _note_several(labels)
    categories = Categories.of(labels)
    if not cells.levels.fixed:
        _note_inference([label for key, label in label_of.items() if totals[key] == 1])
    texts = ["" if skip else label_of[key] for key, skip in zip(keys, skipped, strict=True)]
    return categories, replace(cells, texts=texts, has_nulls=False)


def _note_inference(lone: list[str]) -> None:
    doubt = f". Seen only once, so perhaps a typo or a total: {listing(lone)}" if lone else ""
    warn(
        "the categories were taken from the data; a real survey must fix them beforehand, "
        f"since the list itself shows which answers were given{doubt}"
    )


def _check_length(cells: Cells, code: int) -> None:
    if len(cells.texts[code]) > MAX_LABEL_LENGTH:
        raise InputError(
            f"row {cells.first_row(cells.texts[code])} has over {MAX_LABEL_LENGTH:,} characters, "
            "too many for a category; is this the right column?"
        )


def _check_count(labels: list[str]) -> None:
    if not labels:
        raise InputError("the column has no values")
    if len(labels) == 1:
        raise InputError(f"every value is {quoted(labels[0])}; declare two categories or more")
    if len(labels) > MAX_CATEGORIES:
        raise InputError(f"the column has over {MAX_CATEGORIES:,} distinct values; merge some")


def _label(key: Hashable, spellings: list[str]) -> str:
    """Take the commonest spelling, or a number's shortest, without a needless `.0` or exponent."""
    if not isinstance(key, Decimal):
        return spellings[0]
    shortest = min((re.sub(r"^(-?\d+)[.,]00?$", r"\1", text) for text in spellings), key=len)
    scientific = re.search(r"[eE][-+]", shortest) and abs(key.adjusted()) < 16
    return f"{key.normalize():f}" if scientific else shortest


def _natural_order(key: Hashable) -> tuple[bool, Any]:
    """Put numbers first, by size, and pad those inside text so that `q2` is before `q10`."""
    if isinstance(key, Decimal):
        return False, key
    return True, re.sub(r"\d+", lambda number: number[0].zfill(20), str(key))


def _note_merges(labels: list[str], groups: list[list[str]]) -> None:
    merges = [
        f"{listing(group, _SHOWN_MERGES)} as {quoted(label)}"
        for label, group in zip(labels, groups, strict=True)
        if len(group) > 1 and len(set(map(match_key, group))) > 1
    ]
    if merges:
        more = f" and {len(merges) - _SHOWN_MERGES:,} more" if len(merges) > _SHOWN_MERGES else ""
        warn(
            f"merged {'; '.join(merges[:_SHOWN_MERGES])}{more}. "
            "To keep spellings apart, declare each as a category"
        )


def _note_several(labels: list[str]) -> None:
    suspects = [label for label in labels if "," in label or ";" in label or "|" in label]
    keys = set(map(plain_key, labels)) if suspects else set()
    if cell := next((label for label in suspects if seems_several(label, keys)), None):
        warn(f"{quoted(cell)} is counted as one answer; {SEVERAL}")
