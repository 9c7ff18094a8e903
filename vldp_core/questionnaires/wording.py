"""The words that a respondent sees, in the one form that the digest covers."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from typing import Any

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.spelling import as_text, match_key
from vldp_core.text import quoted

MAX_NAME_LENGTH = 100
MAX_TEXT_LENGTH = 1000
MAX_INTRO_LENGTH = 10_000

_UNFIT = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff]")
_ROOM_FOR_SPACES = 4


def read_words(key: str, value: object, most: int, *, lines: bool = False) -> str:
    """Return text in NFC with single spaces. With `lines`, its line breaks are kept."""
    if not isinstance(value, str):
        raise InputError(f"{key} must be text; put it in quotes")
    if len(value) <= _ROOM_FOR_SPACES * most:
        parts = value.strip().splitlines() if lines else [value]
        value = "\n".join(map(as_text, parts))
    if len(value) > most:
        raise InputError(f"{key} has over {most:,} characters; shorten it")
    if _UNFIT.search(value):
        raise InputError(f"{key} holds a control character or invalid Unicode; remove it")
    if not unicodedata.is_normalized("NFC", value):
        raise InputError(f"{key} piles up too many accents; remove some")
    return value


def read_name(what: str, value: object, taken: Collection[str] = ()) -> str:
    name = read_words("name", value, MAX_NAME_LENGTH)
    if not name or "=" in name:
        raise InputError("name must not be empty or hold '='; choose another")
    if match_key(name) in map(match_key, taken):
        raise InputError(f"an earlier {what} has the name {quoted(name)}; choose another")
    return name


def read_labels(key: str, declared: Any) -> Categories:
    if isinstance(declared, list) and any(isinstance(label, list | dict) for label in declared):
        raise InputError(f'{key} must be a list of labels, such as ["yes", "no"]')
    try:
        return Categories.of(declared)
    except InputError as error:
        raise InputError(f"in {key}, {error}") from None


def translated(labels: Categories, words: Mapping[str, str]) -> Categories:
    return Categories.of([words[label] for label in labels]) if labels.labels else labels
