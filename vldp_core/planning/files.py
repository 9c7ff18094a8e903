"""A survey file's keys: options or frozen, with one question or many."""

import os
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import check_keys
from vldp_core.planning.freezing import plan_questionnaire
from vldp_core.questionnaires.compiling import SHARED_KEYS
from vldp_core.questionnaires.files import (
    is_frozen,
    is_questionnaire,
    read_settings,
)
from vldp_core.questionnaires.frozen import FORMAT
from vldp_core.questionnaires.questionnaire import LONE_NAME, Questionnaire
from vldp_core.surveys import Survey, plan
from vldp_core.text import quoted


def read_questionnaire(settings: dict[str, Any]) -> Questionnaire:
    """Return the frozen questionnaire that `settings` hold, or plan one from them.

    `question` is the wording of a lone question, whose choices are `categories`.
    """
    keys = dict(settings)
    if is_frozen(keys):
        if not isinstance(backend := keys.pop("backend", None), str | None):
            raise InputError("backend must be a name")
        return Questionnaire.from_dict(keys, backend=backend)
    if not is_questionnaire(keys):
        if "categories" not in keys:
            raise InputError("the survey has no categories; give a count, or labels with commas")
        return Questionnaire.of(plan(**keys))
    if "questions" in keys:
        for key in "question", "categories":
            if key in keys:
                raise InputError(f"each of the questions has its own text and choices; drop {key}")
    elif "categories" in keys:
        lone = {"name": LONE_NAME, "text": keys.pop("question"), "choices": keys.pop("categories")}
        keys["questions"] = [lone]
    else:
        raise InputError("the question has no categories; give a count, or labels with commas")
    if (version := keys.pop("format", FORMAT)) not in range(1, FORMAT + 1):
        raise InputError(f"this vldp cannot read survey format {quoted(version)}; upgrade it")
    check_keys(keys, ("questions", *SHARED_KEYS))
    return plan_questionnaire(**keys)


def load_survey(
    path: str | os.PathLike[str], *, backend: str | None = None
) -> Survey | Questionnaire:
    """Read a survey file, of one list of categories or of questions. `backend` beats the file's."""
    loaded = read_questionnaire(read_settings(path) | ({"backend": backend} if backend else {}))
    return loaded.single or loaded
