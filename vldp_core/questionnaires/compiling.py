"""From the `questions` of a file to questions, with every mistake traced to its place."""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys, about, check_keys
from vldp_core.matching.categories import MAX_CATEGORIES
from vldp_core.mechanisms.epsilon import check_epsilon
from vldp_core.questionnaires.kinds import KINDS, Prompt, Question
from vldp_core.questionnaires.kinds.base import read_switch
from vldp_core.questionnaires.variables import MAX_VARIABLES
from vldp_core.questionnaires.wording import MAX_TEXT_LENGTH, read_name, read_words
from vldp_core.surveys import SurveyOptions
from vldp_core.text import check_choice, listing

MAX_QUESTIONS = 256
MAX_PRIORITY = 100
MAX_CELLS = 2**22

SHARED_KEYS = (
    *("title", "intro", "ask", "groups", "language", "translations", "waves"),
    *SurveyOptions.__annotations__,
)
_COMMON_KEYS = ("name", "text", "kind", "report", "priority", "epsilon")
_PROMPT_KEYS = ("optional", "column", "rows", "grid", "heading")


def name_entries(entries: object) -> dict[str, Keys]:
    """Return each question's keys by its name. A grid gives way to a question for each row."""
    if not isinstance(entries, list | tuple) or not entries:
        raise InputError("questions must be a list; in a file, start each with [[questions]]")
    _check_number(len(entries))
    named: dict[str, Keys] = {}
    grids: list[str] = []
    for number, entry in enumerate(entries, 1):
        with about(number):
            if not isinstance(entry, Mapping):
                raise InputError("it must be a table of keys, such as name, text and choices")
            if "name" not in entry:
                raise InputError('it has no name; add a short one, such as name = "age"')
            name = read_name("question", entry["name"], [*named, *grids])
        if "rows" not in entry:
            named[name] = entry
            continue
        grids.append(name)
        with about(name):
            for row in _rows(name, entry):
                named[read_name("question", row["name"], [*named, *grids])] = row
                _check_number(len(named))
    _check_number(len(named))
    return named


def with_files(named: Mapping[str, Keys]) -> dict[str, Keys]:
    """Only planning reads files. A frozen questionnaire, which may be hostile, names none."""
    found: dict[str, Keys] = {}
    for name, keys in named.items():
        with about(name):
            read = {key: load(keys[key]) for key, load in file_keys().items() if key in keys}
        found[name] = {**keys, **read}
    return found


def file_keys() -> dict[str, Callable[[object], object]]:
    return {key: load for kind in KINDS for key, load in kind.file_keys.items()}


def read_questions(named: Mapping[str, Keys]) -> tuple[Question, ...]:
    lists = [keys.get("choices") for keys in named.values()]
    counts = (len(each) if isinstance(each, list) else each for each in lists)
    check_categories(sum(count for count in counts if type(count) is int and count > 0))
    kinds, built, count = {}, dict[str, Question](), 0
    for name, keys in named.items():
        with about(name):
            kinds[name] = _kind_of(keys)
    for name in sorted(named, key=lambda name: kinds[name].stage):
        earlier = {other: built[other] for other in built if kinds[other].stage < kinds[name].stage}
        with about(name):
            common = _common_keys(named[name], kinds[name])
            built[name] = kinds[name].from_keys(named[name], earlier, name=name, **common)
        if (count := count + max(1, len(built[name].variables))) > MAX_VARIABLES:
            raise InputError(
                "there are too many questions, counting each choice of a multiple question as one; "
                f"the limit is {MAX_VARIABLES:,}, so drop some"
            )
    return tuple(built[name] for name in named)


def check_categories(count: int, most: int = MAX_CATEGORIES) -> None:
    if count > most:
        raise InputError(
            f"the choices, bins and cells of all questions number over {most:,}; merge some"
        )


def check_cells(sizes: Collection[int], version: int) -> None:
    """Refuse items that have too many cells, each or in all."""
    check_categories(max(sizes))
    check_categories(sum(sizes), MAX_CELLS if version > 2 else MAX_CATEGORIES)


def _check_number(questions: int) -> None:
    if questions > MAX_QUESTIONS:
        raise InputError(f"a questionnaire takes at most {MAX_QUESTIONS} questions; split it")


def _rows(grid: str, entry: Keys) -> Iterator[Keys]:
    rows, columns = entry["rows"], entry.get("column", {})
    if not isinstance(rows, Mapping) or not rows:
        raise InputError('rows must name each row, as in rows = { pay = "My pay is fair." }')
    if not isinstance(columns, Mapping) or not set(columns) <= set(rows):
        raise InputError('column must name the rows that it is for, as in column = { pay = "Q3" }')
    shared = {key: value for key, value in entry.items() if key not in ("rows", "column")}
    shared |= {"grid": grid, "heading": entry.get("text") or grid}
    for name, text in rows.items():
        column = {"column": columns[name]} if name in columns else {}
        yield shared | {"name": name, "text": text} | column


def _kind_of(keys: Keys) -> type[Question]:
    for key in keys:
        if key in SHARED_KEYS and key not in _COMMON_KEYS:
            raise InputError(f"{key} is for all questions; move it above the first [[questions]]")
    own = (key for kind in KINDS for key in kind.keys)
    check_keys(keys, dict.fromkeys([*_COMMON_KEYS, *own, *_PROMPT_KEYS]))
    claiming = [kind for kind in KINDS if kind.claims(keys)]
    found = [k for k in claiming if not any(k.kind in o.keys for o in claiming if o is not k)]
    if not found:
        marks = dict.fromkeys(kind.keys[0] for kind in KINDS)
        raise InputError(f"it needs one of {listing(marks)}; add one")
    if len(found) > 1:
        raise InputError(f"it has both {found[0].keys[0]} and {found[1].keys[0]}; keep one")
    (kind,) = found
    if check_choice("kind", keys.get("kind", kind.kind), [k.kind for k in KINDS]) != kind.kind:
        raise InputError(f"its keys make it a {kind.kind} question; remove kind")
    allowed = (*_COMMON_KEYS, *kind.keys, *(_PROMPT_KEYS if issubclass(kind, Prompt) else ()))
    for key in keys:
        if key not in allowed:
            written = "rows" if key in ("grid", "heading") else key
            raise InputError(f"{written} does not apply to a {kind.kind} question; remove it")
    return kind


def _common_keys(keys: Keys, kind: type[Question]) -> dict[str, Any]:
    common: dict[str, Any] = {"text": read_words("text", keys.get("text", ""), MAX_TEXT_LENGTH)}
    common["reported"] = keys.get("report") != "nothing"
    common["priority"] = priority = keys.get("priority", 1)
    if type(priority) not in (int, float) or not 1 / MAX_PRIORITY <= priority <= MAX_PRIORITY:
        raise InputError(f"priority must be a number from {1 / MAX_PRIORITY} to {MAX_PRIORITY}")
    if "epsilon" in keys:
        common["epsilon"] = check_epsilon(keys["epsilon"])
    if issubclass(kind, Prompt):
        common["optional"] = read_switch(keys, "optional")
        common["column"] = _read_column(keys.get("column"), several=kind.form == "labels")
    if "grid" in keys or "heading" in keys:
        common["heading"] = read_words("text", keys.get("heading", ""), MAX_TEXT_LENGTH)
        if not (common["heading"] and "grid" in keys):
            raise InputError("vldp sets grid and heading itself; give rows and text")
        common["grid"] = read_name("grid", keys["grid"])
    return common


def _read_column(value: object, *, several: bool) -> str | tuple[str, ...] | None:
    if isinstance(value, str | None):
        return value
    if several and isinstance(value, list | tuple) and all(isinstance(v, str) for v in value):
        return tuple(value)
    each = ", or a list with one for each choice" if several else ""
    raise InputError(f"column must be a column's name or position, in quotes{each}")
