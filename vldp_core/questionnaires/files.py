"""Survey files: TOML that holds either options for `plan`, or a frozen survey."""

import os
from pathlib import Path
from typing import Any

from vldp_core.errors import InputError
from vldp_core.files import MAX_SURVEY_BYTES, read_text
from vldp_core.parsing import parse_toml
from vldp_core.questionnaires.compiling import file_keys
from vldp_core.questionnaires.toml_errors import explain
from vldp_core.surveys.planning import SurveyOptions
from vldp_core.text import check_choice, printable

_LONE_KEYS = ("categories", *SurveyOptions.__annotations__, "question", "questions")


def read_settings(path: str | os.PathLike[str]) -> dict[str, Any]:
    """Read a survey file's keys. A frozen survey is one that has a `table` or an `id`."""
    name = printable(str(path))
    too_large = f"{name} is over {MAX_SURVEY_BYTES >> 20} MiB, too large for a survey file"
    text = read_text(path, MAX_SURVEY_BYTES, InputError(too_large))
    try:
        settings = parse_toml(text)
    except ValueError as error:
        raise InputError(f"{name} is not valid TOML: {explain(error, text)}") from None
    _check_outline(name, settings)
    _locate_files(settings.get("questions"), Path(path).parent)
    if not is_frozen(settings) and not is_questionnaire(settings):
        version = settings.pop("format", 1)
        if version != 1:
            raise InputError(f"{name} has a survey format that this vldp cannot read; upgrade it")
        for key in settings.keys() & {"groups", "language", "translations", "waves"}:
            raise InputError(f'{key} is for a questionnaire; add question = "…", or [[questions]]')
        for key in settings:
            check_choice("survey key", key, _LONE_KEYS)
    return settings


def _check_outline(name: str, settings: dict[str, Any]) -> None:
    """Catch the slips that would make a questionnaire pass for another kind of file."""
    if "questions" not in settings:
        headed = any(
            isinstance(value, dict | list) and key.lower().startswith("q")
            for key, value in settings.items()
        )
        if headed or ("title" in settings and not settings.keys() & {"question", "categories"}):
            raise InputError(f"{name} has no questions; start each with the line [[questions]]")
    elif "id" in settings and not settings.keys() & {"format", "items"}:
        raise InputError(f"{name} has an id, which vldp sets itself; remove it, or use title")


def _locate_files(questions: object, folder: Path) -> None:
    """A question names a file relative to the questionnaire's."""
    for keys in questions if isinstance(questions, list) else ():
        for key in file_keys():
            if isinstance(keys, dict) and isinstance(keys.get(key), str):
                keys[key] = folder / keys[key]


def is_frozen(settings: dict[str, Any]) -> bool:
    return "table" in settings or "id" in settings


def is_questionnaire(settings: dict[str, Any]) -> bool:
    """Such settings are for `read_questionnaire`, which checks their keys."""
    return "questions" in settings or "question" in settings
