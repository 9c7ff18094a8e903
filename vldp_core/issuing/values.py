"""Reading a fact's values from a column. A signature cannot be taken back, so none is guessed."""

import math
import unicodedata
from decimal import Decimal

from vldp_core.errors import InputError
from vldp_core.facts import Fact
from vldp_core.matching.categories import Categories
from vldp_core.matching.numerals import MARKS, readings, settle_mark
from vldp_core.text import check_choice, quoted

Readings = dict[str, str]
"""What a cell is under each decimal mark: a number, or the position of a label."""


class ValueReader:
    """Takes two passes, since a later cell may show the decimal mark. No error holds a value."""

    def __init__(self, fact: Fact, decimal: str | None, round_down: bool) -> None:
        self._fact, self._round_down = fact, round_down
        self._decimal = None if decimal is None else check_choice("decimal mark", decimal, MARKS)
        self._labels = Categories.of(fact.labels) if fact.labels else None
        self._shown: set[str] = set()
        if round_down and self._labels:
            raise InputError(f"{quoted(fact.name)} is a label, so there is nothing to round")

    def look_at(self, cell: str) -> Readings:
        """The first pass."""
        if not cell.strip():
            raise InputError("the value is empty; fill it in, or take the row out")
        self._shown.update(shown := settle_mark([cell]) or "")
        if self._labels:
            places = {mark: self._labels.find(cell, mark) for mark in MARKS}
            if found := {mark: str(n) for mark, n in places.items() if n is not None}:
                return found
            raise InputError(f"the value is not one of {self._labels}")
        if found := {mark: str(number) for mark, number in readings(cell).items()}:
            # A number that was stored as one shows no mark, and is the same under either.
            return found if shown else dict.fromkeys(MARKS, found["."]) | found
        kinds = {unicodedata.category(each) for each in cell[:100]}
        if "Nd" in kinds and kinds & {"Sc", "Lu", "Ll", "Lo"}:
            raise InputError(
                "the value is not a plain number; give every row the same currency or unit, and "
                "leave out its sign or name"
            )
        raise InputError("the value is not a number")

    def number(self, found: Readings) -> int:
        """The second pass: return what a voucher holds."""
        mark = self._decimal or (min(self._shown) if len(self._shown) == 1 else None)
        if len(set(found.values())) > 1 and mark is None:
            raise InputError(
                "the value's mark may be for thousands or for decimals; name the decimal mark, "
                "with --decimal . or --decimal ,"
            )
        if mark and mark not in found:
            wanted = f"one of {self._labels}" if self._labels else "a number"
            raise InputError(f"with {quoted(mark)} as the decimal mark, the value is not {wanted}")
        value = Decimal(found[mark or min(found)])
        if not self._fact.range:
            return int(value)
        low, high = self._fact.range
        if not (low <= value < high + 1 if self._round_down else low <= value <= high):
            raise InputError(
                f"the value is outside {quoted(self._fact.name)}, which runs from {low} to {high}"
            )
        if value != math.floor(value) and not self._round_down:
            raise InputError(
                "the value is not a whole number; pass --round-down, which moves no value out of "
                "a bin with whole edges"
            )
        return math.floor(value) - low
