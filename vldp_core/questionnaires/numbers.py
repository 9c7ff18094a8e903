"""The numbers that a question declares, and those that a respondent gives."""

import locale
import math
import numbers
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.matching.numerals import is_doubtful, read_number

MAX_BOUND = 10**15
MAX_LEVELS = 256
MAX_BINS = 1000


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


def read_levels(keys: Mapping[str, Any]) -> int:
    """Return how many levels a number is rounded to, or 0 if that is left to the planner."""
    if "levels" in keys:
        check_count("levels", keys["levels"], 2, MAX_LEVELS)
    return int(keys.get("levels", 0))


def read_edges(declared: Any) -> tuple[float, ...]:
    if hasattr(declared, "tolist"):  # a numpy array or a pandas column
        declared = declared.tolist()
    if not isinstance(declared, list | tuple | range) or not 2 < len(declared) <= MAX_BINS + 1:
        raise InputError(
            f"bins must list the edges of 2 to {MAX_BINS:,} bins, such as [18, 30, 50, inf]"
        )
    edges = tuple(read_bound("bins", edge) for edge in declared)
    if any(lower >= upper for lower, upper in pairwise(edges)):
        raise InputError("bins must rise; sort the edges, and list each once")
    return edges


def frozen_edges(edges: Sequence[float]) -> list[float | str]:
    return [edge if math.isfinite(edge) else str(edge) for edge in edges]


def interval(lower: float, upper: float) -> str:
    """Return a bin's label."""
    if math.isinf(upper):
        return f"{written(lower)} or more"
    if math.isinf(lower):
        return f"under {written(upper)}"
    return f"{written(lower)} to under {written(upper)}"
