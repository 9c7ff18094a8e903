"""The page's own words in each language: those that it ships with, and an operator's."""

import json
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from importlib.resources import files

from vldp_core.errors import InputError
from vldp_core.text import check_choice, quoted

Words = dict[str, str]

SHIPPED: Mapping[str, Words] = {
    language: json.loads((files("vldp_web") / f"languages/{language}.json").read_bytes())
    for language in ("en", "de", "es", "fr")
}
ENGLISH: Mapping[str, str] = SHIPPED["en"]

_CREDIT = "credit"
"""Says who translated the words, so the English has none."""
_UNUSED = ("privacy_each", "privacy_pair", "privacy_rounded", "privacy_several")
"""A file may hold these, though the page does not show them."""

_MAX_LANGUAGES = 64
_MAX_LENGTH = 2000
_TEXT = re.compile(rf"[^\ud800-\udfff]{{1,{_MAX_LENGTH}}}")
_GAP = re.compile(r"\{(\w+)\}")
_LANGUAGE = re.compile(r"[A-Za-z]{2,3}(-[A-Za-z0-9]{1,8})*")


def tables(words: Mapping[str, object] | None, languages: Sequence[str] = ()) -> list[Words]:
    """Return a table for each language of `words`, and of `languages`, which are the survey's.

    The first is the page's main one. A table lacks a word that only the English has.
    """
    main = dict(words or {})
    others = main.pop("translations", {})
    if not isinstance(others, dict) or not all(isinstance(each, dict) for each in others.values()):
        raise InputError("translations must have a table for each language, like [translations.de]")
    if len(others) > _MAX_LANGUAGES:
        raise InputError(f"there are translations into more than {_MAX_LANGUAGES} languages")

    first = main.get("language", languages[0] if languages else "en")
    # With no words of its own, the main table gives way to a translation into its language.
    found = [] if not main and first in others else [_table(first, main)]
    for language, own in sorted(others.items(), key=lambda pair: pair[0] != first):
        if any(table["language"].lower() == language.lower() for table in found):
            raise InputError(f"there are two sets of words for {quoted(language)}; keep one")
        try:
            found.append(_table(language, own))
        except InputError as error:
            raise InputError(f"in the translation {quoted(language)}, {error}") from None
    for language in languages:
        if all(_stem(table["language"]) != _stem(language) for table in found):
            found.append(_table(language, {}))
    return found


def shipped(language: str) -> Words:
    """Return the words that the page has in `language`, whatever its region. There may be none."""
    return SHIPPED.get(_stem(language), {})


def _table(language: object, own: Mapping[str, object]) -> Words:
    language = _checked("language", language)
    if not _LANGUAGE.fullmatch(language):
        raise InputError(f"language must be a tag such as de or pt-BR, not {quoted(language)}")
    given = {key: _checked(key, text) for key, text in own.items() if key not in _UNUSED}
    if given.setdefault("language", language) != language:
        raise InputError(f"language is {quoted(given['language'])}; delete that line")
    check_choice("direction", given.get("direction", "ltr"), ("ltr", "rtl"))
    table = shipped(language) | given
    if _CREDIT not in given and table.keys() - given.keys() <= {_CREDIT, "direction"}:
        table.pop(_CREDIT, None)
    return {key: table[key] for key in (*ENGLISH, _CREDIT) if key in table}


def _stem(language: str) -> str:
    return language.partition("-")[0].lower()


def _checked(key: str, text: object) -> str:
    if key not in ENGLISH and key != _CREDIT:
        near = get_close_matches(key[:100], [*ENGLISH, _CREDIT, "translations"], n=1)
        remedy = f"did you mean {quoted(near[0])}?" if near else "`vldp-web words` lists them"
        raise InputError(f"the page has no word {quoted(key)}; {remedy}")
    if not isinstance(text, str) or not _TEXT.fullmatch(text.strip()):
        raise InputError(f"{key} must be text of 1 to {_MAX_LENGTH:,} characters")
    # A translation that dropped a gap would hide the odds, or who gets the answers.
    gaps = set(_GAP.findall(ENGLISH.get(key, "")))
    if set(_GAP.findall(text)) != gaps:
        wanted = " and ".join(f"{{{gap}}}" for gap in sorted(gaps))
        raise InputError(f"{key} must have {wanted or 'nothing'} in braces, as the English does")
    return text.strip()
