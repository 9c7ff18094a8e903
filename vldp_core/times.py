"""Lengths of time as people write them, and moments as vldp shows them."""

import re
from datetime import UTC, datetime
from decimal import Decimal

from vldp_core.errors import InputError
from vldp_core.text import quoted, warn

_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}


def read_duration(name: str, text: str, what: str = "length of time") -> float:
    """Return the seconds in a text such as `7d`, which was given as `name`."""
    parts = re.fullmatch(r"(\d+(?:\.\d+)?) ?([smhd]?)", text.strip())
    if not parts:
        raise InputError(f"{quoted(text)} is no {what}; write it like 90s, 30m, 12h or 7d")
    if not parts[2]:
        warn(f"{name} has no unit, so it is in seconds; for days, write {parts[1][:20]}d")
    return float(Decimal(parts[1]) * _SECONDS[parts[2] or "s"])


def duration_text(seconds: int) -> str:
    """Write a length of time in the largest unit that keeps it whole."""
    return next(f"{seconds // n}{unit}" for unit, n in _SECONDS.items() if seconds % n == 0)


def moment_text(moment: datetime) -> str:
    """Write a moment in UTC, as TOML and RFC 3339 do."""
    return f"{moment.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"
