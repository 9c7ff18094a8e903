"""The words that a respondent sees, in the one form that the digest covers."""

import re
import unicodedata

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text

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
