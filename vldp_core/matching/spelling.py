"""From any value to text, and the keys under which two spellings are one answer."""

import numbers
import re
import unicodedata

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_INVISIBLE = dict.fromkeys([0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF])
_FOLDED = _FULL_WIDTH | _INVISIBLE
_TYPOGRAPHIC = str.maketrans(
    dict.fromkeys("‘’‚‛′ʼ´`‹›", "'")
    | dict.fromkeys("“”„‟″«»", '"')
    | dict.fromkeys("‐‑‒–—―−", "-")
    | {"…": "..."}
)
_CASED_SINCE_14 = re.compile(
    "([\u1c89\ua7cb\ua7cc\ua7ce\ua7d2\ua7d4\ua7da\ua7dc\U00010d50-\U00010d65\U00016ea0-\U00016eb8])"
)
"""Capitals that Unicode 14 lacks. They stay unfolded, so every Python takes the same labels."""
_NULL_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
_TIME_TYPES = ("datetime64", "timedelta64")
_PILE = re.compile(r"[^\w\0-\u02ff]{32}")
"""Matches any long run of combining marks, which would take quadratic time to normalise."""


def as_text(value: object) -> str:
    """Return a value as a label, without stray spaces. A null gives the empty string."""
    if type(value) is int:
        return str(value)
    text = " ".join((value if isinstance(value, str) else spell(value)).split())
    return text if text.isascii() or _PILE.search(text) else unicodedata.normalize("NFC", text)


def spell(value: object) -> str:
    """Write a value that is not text as a sheet would show it."""
    kind = type(value).__name__
    if kind in _NULL_TYPES:
        return ""
    if kind in _TIME_TYPES:
        return "" if value != value else str(value)
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        if value != value:
            return ""
        # One missing value turns a pandas column of integers into floats.
        if float(value).is_integer():
            return str(int(float(value)))
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if hasattr(value, "as_py"):  # a pyarrow scalar
        return spell(value.as_py())
    return str(value)


def match_key(value: object) -> str:
    """Return a value with its spacing, case, letter width and invisible marks set aside."""
    text = as_text(value)
    if text.isascii():
        return text.lower()
    runs = _CASED_SINCE_14.split(text.translate(_FOLDED))
    runs[::2] = map(str.casefold, runs[::2])
    return "".join(runs)


def plain_key(value: object) -> str:
    """As `match_key`, with typographic quotes and dashes made plain too."""
    key = match_key(value)
    return key.replace("`", "'") if key.isascii() else key.translate(_TYPOGRAPHIC)
