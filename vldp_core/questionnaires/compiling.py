"""From the `questions` of a file to questions, with every mistake traced to its place."""

from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

from vldp_core.errors import InputError
from vldp_core.matching.categories import MAX_CATEGORIES, match_key
from vldp_core.questionnaires.kinds import KINDS, Multiple, Question
from vldp_core.questionnaires.wording import MAX_NAME_LENGTH, MAX_TEXT_LENGTH, read_words
from vldp_core.surveys import SurveyOptions
from vldp_core.text import check_choice, listing, quoted

MAX_QUESTIONS = 256
MAX_ITEMS = 1024

SHARED_KEYS = ("title", "intro", "ask", *SurveyOptions.__annotations__)
_COMMON_KEYS = ("name", "text", "kind")
_ALL_KEYS = tuple(
    dict.fromkeys([*_COMMON_KEYS, *(k for kind in KINDS.values() for k in kind.keys)])
)
_DEFINING_KEYS = ("choices", "range", "bins", "cross")
_MEANT = {
    **dict.fromkeys(("options", "answers", "categories", "values"), "choices"),
    **dict.fromkeys(("question", "label", "prompt", "wording"), "text"),
    **dict.fromkeys(("min", "max"), "range"),
    "description": "intro",
    "introduction": "intro",
}
"""What other survey tools call the keys."""


@contextmanager
def about(name: object) -> Iterator[None]:
    """Name a question, or give its number, in any `InputError`."""
    try:
        yield
    except InputError as error:
        label = name if isinstance(name, int) else quoted(name)
        raise InputError(f"question {label}: {error}") from None


def check_keys(given: Collection[Any], valid: Collection[str]) -> None:
    for key in given:
        if key not in valid:
            word = str(key)[:MAX_NAME_LENGTH].lower()
            near = get_close_matches(_MEANT.get(word, word), valid, 1, 0.7)
            remedy = f"write {quoted(near[0])}" if near else f"choose from {listing(valid)}"
            raise InputError(f"unknown key {quoted(key)}; {remedy}")


def read_questions(entries: object) -> tuple[Question, ...]:
    if not isinstance(entries, list | tuple) or not entries:
        raise InputError("questions must be a list; in a file, start each with [[questions]]")
    if len(entries) > MAX_QUESTIONS:
        raise InputError(f"a questionnaire takes at most {MAX_QUESTIONS} questions; split it")
    named: dict[str, Mapping[str, Any]] = {}
    for number, entry in enumerate(entries, 1):
        with about(number):
            named[_read_name(entry, named)] = entry
    lists = (entry.get("choices") for entry in entries)
    _check_categories(sum(len(labels) for labels in lists if isinstance(labels, list)))

    built: dict[str, Question] = {}
    for name in sorted(named, key=lambda name: "cross" in named[name]):
        with about(name):
            built[name] = _read_question(name, named[name], built)
    questions = tuple(built[name] for name in named)
    if (items := sum(question.item_count for question in questions)) > MAX_ITEMS:
        raise InputError(
            f"the questions make {items:,} items, one for each choice of a multiple question, "
            f"and the limit is {MAX_ITEMS:,}; drop some"
        )
    _check_categories(sum(question.size * question.item_count for question in questions))
    return questions


def _check_categories(count: int) -> None:
    if count > MAX_CATEGORIES:
        raise InputError(
            f"the choices, bins and cells of all questions number over {MAX_CATEGORIES:,}; "
            "merge some"
        )


def _read_name(entry: object, taken: Collection[str]) -> str:
    if not isinstance(entry, Mapping):
        raise InputError("it must be a table of keys, such as name, text and choices")
    if "name" not in entry:
        raise InputError('it has no name; add a short one, such as name = "age"')
    name = read_words("name", entry["name"], MAX_NAME_LENGTH)
    if not name or "=" in name:
        raise InputError("name must not be empty or hold '='; choose another")
    if match_key(name) in map(match_key, taken):
        raise InputError(f"an earlier question has the name {quoted(name)}; choose another")
    return name


def _read_question(name: str, keys: Mapping[str, Any], others: Mapping[str, Question]) -> Question:
    for key in keys:
        if key in SHARED_KEYS:
            raise InputError(f"{key} is for all questions; move it above the first [[questions]]")
    check_keys(keys, _ALL_KEYS)
    kind = _kind_of(keys)
    for key in keys:
        if key not in (*_COMMON_KEYS, *kind.keys):
            raise InputError(f"{key} does not apply to a {kind.kind} question; remove it")
    common: dict[str, Any] = {"text": read_words("text", keys.get("text", ""), MAX_TEXT_LENGTH)}
    if "optional" in keys:
        common["optional"] = _read_switch(keys, "optional")
    if "column" in keys:
        common["column"] = _read_column(keys["column"], several=kind is Multiple)
    return kind.from_keys(keys, others, name=name, **common)


def _kind_of(keys: Mapping[str, Any]) -> type[Question]:
    found = [key for key in _DEFINING_KEYS if key in keys]
    if not found:
        raise InputError("it needs one of choices, range, bins and cross; add one")
    if len(found) > 1:
        raise InputError(f"it has both {found[0]} and {found[1]}; keep one")
    name = found[0]
    if name == "choices" and _read_switch(keys, "multiple", keys.get("kind") == "multiple"):
        name = "multiple"
    if check_choice("kind", keys.get("kind", name), KINDS) != name:
        raise InputError(f"its keys make it a {name} question; remove kind")
    return KINDS[name]


def _read_switch(keys: Mapping[str, Any], key: str, default: bool = False) -> bool:
    value = keys.get(key, default)
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, without quotes")
    return value


def _read_column(value: object, *, several: bool) -> str | tuple[str, ...]:
    if isinstance(value, str):
        return value
    if several and isinstance(value, list | tuple) and all(isinstance(v, str) for v in value):
        return tuple(value)
    each = ", or a list with one for each choice" if several else ""
    raise InputError(f"column must be a column's name or position, in quotes{each}")
