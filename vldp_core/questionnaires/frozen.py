"""Reading and hashing the frozen form of a questionnaire, which may come from a stranger."""

import hashlib
import struct
from collections.abc import Sequence
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys, read_list, read_table
from vldp_core.mechanisms.epsilon import MAX_TOTAL_EPSILON, check_epsilon
from vldp_core.protocols.hashing import join_fields
from vldp_core.questionnaires import format_2
from vldp_core.questionnaires.compiling import check_cells, name_entries, read_questions
from vldp_core.questionnaires.groupings import read_groupings
from vldp_core.questionnaires.kinds import Prompt, Question
from vldp_core.questionnaires.parts import MAX_ITEMS, MAX_PARTS, Part
from vldp_core.questionnaires.translations import Originals, read_language
from vldp_core.questionnaires.variables import Variable, cell_count
from vldp_core.questionnaires.waves import ONCE, read_waves
from vldp_core.questionnaires.wording import MAX_INTRO_LENGTH, MAX_TEXT_LENGTH, read_words
from vldp_core.surveys import Survey
from vldp_core.text import quoted

FORMAT = 3

_KEYS = ("format", "id", "title", "intro", "epsilon", "group", "questions")
_OPTIONAL_KEYS = ("groups", "language", "translations", "waves")


def read_frozen(data: dict[str, Any], backend: str | None) -> dict[str, Any]:
    """Return the arguments of `Questionnaire`."""
    version = data.get("format")
    if type(version) is not int or not 2 <= version <= FORMAT:
        raise InputError(
            f"this vldp reads survey formats 1 to {FORMAT}, not {quoted(version)}; upgrade it"
        )
    own, optional = (("ask", "items"), ()) if version == 2 else (("parts",), _OPTIONAL_KEYS)
    read_table("questionnaire", data, (*_KEYS, *own), optional)
    questions = read_questions(name_entries(data["questions"]))
    variables = [variable for question in questions for variable in question.variables]
    if not all(variable.levels for variable in variables):
        raise InputError("the keys of a frozen questionnaire were edited; plan it anew")
    parts = format_2.parts_of(data, questions) if version == 2 else data["parts"]
    found = {"format": version, "id": data["id"], "questions": questions}
    found["epsilon"] = check_epsilon(data["epsilon"], MAX_TOTAL_EPSILON)
    found["waves"] = read_waves(data["waves"]) if "waves" in data else ONCE
    shared = {"format": 1, "id": "0", "group": data["group"]}
    return (
        found
        | read_wording(data, questions)
        | _read_parts(parts, variables, version, shared, backend)
    )


def read_wording(
    data: Keys, questions: Sequence[Question], *, frozen: bool = True
) -> dict[str, Any]:
    """Read all that a respondent is shown around the questions."""
    title = read_words("title", data["title"], MAX_TEXT_LENGTH)
    intro = read_words("intro", data["intro"], MAX_INTRO_LENGTH, lines=True)
    groupings = read_groupings(data["groups"]) if "groups" in data else ()
    language = read_language(data["language"]) if "language" in data else ""
    found = {"title": title, "intro": intro, "groupings": groupings, "language": language}
    if "translations" not in data:
        return found
    prompts = [question for question in questions if isinstance(question, Prompt)]
    originals = Originals(title, intro, prompts, groupings)
    entries = data["translations"] if frozen else originals.frozen(data["translations"])
    return found | {"translations": originals.read(language, entries)}


def _read_parts(
    entries: object, variables: Sequence[Variable], version: int, shared: Keys, backend: str | None
) -> dict[str, Any]:
    parts, listed = [], list[Keys]()
    for entry in read_list("parts", entries, MAX_PARTS):
        keys = read_table("part", entry, ("epsilon", "ask", "items"))
        own = [
            read_table("item", item, ("variables", "weight", *format_2.TABLE_KEYS))
            for item in read_list("items", keys["items"], MAX_ITEMS - len(listed))
        ]
        weights = tuple(item["weight"] for item in own)
        parts.append(Part(check_epsilon(keys["epsilon"]), keys["ask"], len(listed), weights))
        listed += own
    scopes = tuple(_read_scope(item["variables"], len(variables)) for item in listed)
    if version > 2 and any(list(scope) != sorted(set(scope)) for scope in scopes):
        raise InputError("an item's variables must rise")
    sizes = [cell_count(variables[number] for number in scope) for scope in scopes]
    check_cells(sizes, version)
    items = []
    for part in parts:
        for number in part.numbers:
            table = {key: listed[number][key] for key in format_2.TABLE_KEYS}
            derived = {"categories": sizes[number], "epsilon": part.epsilon / part.ask}
            items.append(Survey.from_dict({**table, **shared, **derived}, backend=backend))
    return {"parts": tuple(parts), "scopes": scopes, "items": tuple(items)}


def _read_scope(numbers: object, count: int) -> tuple[int, ...]:
    listed = read_list("an item's variables", numbers, count)
    if not all(type(number) is int and 0 <= number < count for number in listed):
        raise InputError(f"an item's variables must be numbers from 0 to {count - 1:,}")
    return tuple(listed)


def digest_of(document: Keys) -> bytes:
    return hashlib.sha256(join_fields(b"vldp/3/questionnaire", _spelt(document))).digest()


def _spelt(value: Any) -> bytes:
    if isinstance(value, str):
        return b"s" + value.encode()
    if isinstance(value, bool):
        return b"b" + bytes([value])
    if isinstance(value, list):
        return b"a" + join_fields(*map(_spelt, value))
    if isinstance(value, dict):
        pairs = ((key.encode(), _spelt(value[key])) for key in sorted(value))
        return b"o" + join_fields(*(field for pair in pairs for field in pair))
    return b"n" + struct.pack(">d", value)
