"""Answers of several choices that have a column for each choice."""

import re
from collections.abc import Sequence
from functools import lru_cache, partial

from vldp_core.matching.missing import Missing
from vldp_core.matching.numerals import parse_number
from vldp_core.matching.spelling import as_text, plain_key

NONE_TICKED = ";"
"""An answer that ticks nothing, as opposed to no answer."""

_TICKED = {"yes", "y", "x", "true", "checked", "selected", "✓", "✔"}
_UNTICKED = {"no", "n", "false", "unchecked", "not selected"}
_SEEN_BUT_LEFT = (0, -99)


def join_ticks(choices: Sequence[str], columns: Sequence[Sequence[object]]) -> list[str]:
    """Return, for each row, the choices that it ticks with semicolons between."""
    ticked = [
        map(lru_cache(256)(partial(read_tick, number, choice)), map(as_text, cells))
        for number, (choice, cells) in enumerate(zip(choices, columns, strict=True), 1)
    ]
    return [
        ";".join(filter(None, row)) or (NONE_TICKED if "" in row else "")
        for row in zip(*ticked, strict=True)
    ]


def read_tick(number: int, choice: str, cell: str) -> str | None:
    """Return `choice` for a tick, `""` for a no, `None` if missing, and any other text as it is.

    A tick is the choice itself, its `number`, 1, or a word for yes.
    """
    key = plain_key(cell)
    if key == plain_key(choice):
        return choice
    if cell in Missing():
        return None
    if key in _UNTICKED or parse_number(key) in _SEEN_BUT_LEFT:
        return ""
    written_in = re.match(r"other\b", choice, re.IGNORECASE)
    return choice if written_in or key in _TICKED or parse_number(key) in (1, number) else cell
