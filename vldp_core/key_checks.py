"""Checking the keys of a table in JSON or TOML, and saying where a mistake is."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from vldp_core.errors import InputError
from vldp_core.text import listing, quoted

Keys = Mapping[str, Any]
"""A table as its file has it."""

_LONGEST_KEY = 100
_MEANT = {
    **dict.fromkeys(("options", "answers", "categories"), "choices"),
    **dict.fromkeys(("question", "label", "prompt", "wording"), "text"),
    **dict.fromkeys(("min", "max"), "range"),
    **dict.fromkeys(("description", "introduction"), "intro"),
    **dict.fromkeys(("statements", "items", "matrix"), "rows"),
    "sum": "score",
    "weight": "priority",
}
"""What other survey tools call the keys."""


@contextmanager
def about(name: object, what: str = "question") -> Iterator[None]:
    """Name a question, or give its number, in any `InputError`."""
    try:
        yield
    except InputError as error:
        label = name if isinstance(name, int) else quoted(name)
        raise InputError(f"{what} {label}: {error}") from None


def check_keys(given: Collection[Any], valid: Collection[str], what: str = "key") -> None:
    for key in given:
        if key not in valid:
            word = str(key)[:_LONGEST_KEY].lower()
            near = get_close_matches(_MEANT.get(word, word), valid, 1, 0.7)
            remedy = f"write {quoted(near[0])}" if near else f"choose from {listing(valid, 30)}"
            raise InputError(f"unknown {what} {quoted(key)}; {remedy}")


def read_table(what: str, data: object, keys: Collection[str], more: Collection[str] = ()) -> Keys:
    """Return a table that has all the `keys`, and beyond them at most the `more`."""
    table = data if isinstance(data, dict) else {}
    check_keys(table, [*keys, *more], f"{what} key")
    if missing := [key for key in keys if key not in table]:
        raise InputError(f"the {what} lacks {listing(missing)}")
    return table


def read_list(key: str, data: object, most: int) -> list[Any]:
    if not isinstance(data, list) or not 1 <= len(data) <= most:
        raise InputError(f"{key} must list 1 to {most:,}")
    return data


def check_format(what: str, data: object, version: int) -> Keys:
    """Return a table, once it is known to be in the one format that there is."""
    if not isinstance(data, dict):
        raise InputError(f"a {what} is a table of keys and values")
    if type(found := data.get("format")) is not int or found != version:
        raise InputError(f"this vldp reads {what} format {version}, not {quoted(found)}")
    return data
