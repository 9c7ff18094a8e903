"""Checking the limits that a user sets."""

import math

from vldp_core.errors import InputError

MAX_TIMEOUT = 86_400
USUAL_MAX_EPSILON = 5.0
"""A client refuses a higher true ε, unless it is told to allow that."""
MAX_RESPONDENT_BYTES = 2**24
"""A client refuses a survey whose messages could take more, unless it is told to allow that."""


def check_positive(name: str, number: object, most: float = math.inf) -> None:
    """Raise `InputError` unless `0 < number <= most`. NaN, which no limit would stop, fails."""
    if isinstance(number, bool) or not isinstance(number, int | float) or not 0 < number <= most:
        ceiling = f" and at most {most:,}" if most < math.inf else ""
        raise InputError(f"{name} must be a number above 0{ceiling}")


def check_count(name: str, number: object, least: int, most: int) -> None:
    if type(number) is not int or not least <= number <= most:
        quotes = "; take the quotes off it" if isinstance(number, str) else ""
        raise InputError(f"{name} must be a whole number from {least:,} to {most:,}{quotes}")
