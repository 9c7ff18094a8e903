"""The numbers that a question declares, and those that a respondent gives."""

import locale
import math
import numbers

from vldp_core.errors import InputError
from vldp_core.matching.numerals import is_doubtful, read_number

MAX_BOUND = 10**15


def read_quantity(value: object) -> float:
    """Read an answer. The user's locale settles one such as `72,000`, if it can."""
    return float(read_number(value, _local_mark() if is_doubtful(value) else None))


def _local_mark() -> str | None:
    """Return the decimal mark of the user's locale, unless that is the neutral `C`."""
    before = locale.setlocale(locale.LC_NUMERIC)
    try:
        locale.setlocale(locale.LC_NUMERIC, "")
        conventions = locale.localeconv()
    except locale.Error:
        return None
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)
    mark = conventions["decimal_point"]
    return mark if mark == "," or (mark == "." and conventions["thousands_sep"]) else None


def read_bound(key: str, value: object) -> float:
    """Read an end of a range or a bin. JSON has no infinity, so `"inf"` stands for it."""
    if isinstance(value, str) and value in ("inf", "-inf"):
        return float(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise InputError(f"{key} must hold numbers, without quotes")
    if not (-MAX_BOUND <= value <= MAX_BOUND or value in (math.inf, -math.inf)):  # type: ignore[operator]
        raise InputError(f"{key} must hold numbers from -10^15 to 10^15; use a larger unit")
    return float(value) + 0.0  # JSON in JavaScript loses the sign of a zero


def written(number: float) -> str:
    return f"{number:.15g}"
