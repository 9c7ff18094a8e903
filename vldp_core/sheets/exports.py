"""The rows that survey tools write between the header and the answers."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from vldp_core.matching.missing import MARKERS
from vldp_core.sheets.header import Header

Row = Sequence[str]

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


def recognise(names: Row, below: Sequence[Row]) -> Header:
    """Return the header `names`, with those of the rows `below` that belong to it."""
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
