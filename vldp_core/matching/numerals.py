"""Numbers as people and programs write them, with a decimal point or a decimal comma."""

import re
from collections.abc import Iterable
from decimal import Decimal

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text, plain_key

MARKS = (".", ",")
_MAX_LENGTH = 100
_DIGIT = re.compile(r"\d")


def _pattern(mark: str, rival: str) -> re.Pattern[str]:
    thousands = rf"(?!0)\d{{1,3}}(?P<gap>[{rival} '])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = rf"(?!0)\d\d?(?:[{rival}]\d\d)+[{rival}]\d{{3}}"
    return re.compile(
        rf"(?P<sign>[-+]?)(?=[{mark}]?\d)(?P<whole>\d*|{thousands}|{lakhs})"
        rf"(?:[{mark}](?P<fraction>\d+))?(?P<exponent>e[-+]?\d{{1,3}})?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


class _StoredNumber(str):
    """The text of a number that was stored as one, so that its point can only mark decimals."""

    __slots__ = ()


def spelt(value: object) -> str:
    """As `as_text`, but a stored number stays known as one."""
    text = as_text(value)
    return _StoredNumber(text) if "." in text and not _is_written(value) else text


def _is_written(value: object) -> bool:
    return isinstance(value, str | bytes) and not isinstance(value, _StoredNumber)


def readings(value: object) -> dict[str, Decimal]:
    """Return the number that `value` is under each decimal mark that makes it one."""
    text, found = plain_key(value), {}
    if len(text) <= _MAX_LENGTH and _DIGIT.search(text):
        if text.isdecimal():
            return dict.fromkeys(MARKS if _is_written(value) else ".", Decimal(text))
        for mark in MARKS if _is_written(value) else ".":
            if parts := _PATTERNS[mark].fullmatch(text):
                sign, whole, fraction, exponent = (
                    parts[name] or "" for name in ("sign", "whole", "fraction", "exponent")
                )
                digits = "".join(filter(str.isdecimal, whole))
                found[mark] = Decimal(f"{sign}{digits}.{fraction}{exponent}")
    return found


def is_doubtful(value: object) -> bool:
    """Tell whether `value` is one number with a decimal point and another with a decimal comma."""
    return len(set(readings(value).values())) > 1


def parse_number(value: object, mark: str | None = None) -> Decimal | None:
    """Return the number that `value` is, if it is one.

    `mark` is the decimal mark, where that is known. Without it `72.000` is 72, and `72,000` is
    no number, since either reading is likely.
    """
    found = readings(value)
    if len(set(found.values())) < 2:
        return next(iter(found.values()), None)
    if mark is None and "," in plain_key(value):
        return None
    return found[mark or "."]


def read_number(value: object, mark: str | None = None) -> Decimal:
    """As `parse_number`, but raise `InputError`. The message leaves out the value."""
    number = parse_number(value, mark)
    if number is not None:
        return number
    if is_doubtful(value):
        raise InputError(
            "the number's comma may mark thousands or decimals; write it without the comma, "
            "with a point before any decimals"
        )
    raise InputError("the value is not a number")


def settle_mark(values: Iterable[object]) -> str | None:
    """Return the decimal mark that numbers such as `1,5` or `1,234,567` show, if they agree."""
    shown: set[str] = set()
    for value in values:
        may_show = isinstance(value, str) and _is_written(value) and not value.isalnum()
        if may_show and len(found := readings(value)) == 1:
            shown.update(found)
    return shown.pop() if len(shown) == 1 else None
