"""Free text's place in a budget, and what can be expected of it."""

import math
from collections.abc import Sequence

import numpy as np

from vldp_core.errors import InputError
from vldp_core.planning.errors import Outlook
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.compiling import MAX_CELLS
from vldp_core.questionnaires.searches import CELLS, CHECKS, Search
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.texts.reach import smallest_share
from vldp_core.text import quoted

_CHECKED = 0.2
"""How often the whole text is asked for, and not a prefix."""


def text_chances(questions: Sequence[Question]) -> dict[Variable, float]:
    """Give each free text among the questions of a budget its priority's share of respondents."""
    chances, total = {}, sum(question.priority for question in questions)
    for question in questions:
        if question.search:
            length = question.search.length
            parts = [(1 - _CHECKED) / length] * length + [_CHECKED / CHECKS] * CHECKS
            for variable, part in zip(question.variables, parts, strict=True):
                chances[variable] = part * question.priority / total
    return chances


def check_room(others: Sequence[int], texts: Sequence[Variable]) -> None:
    """Name the text for which the `others`, the cells of the other items, leave no room."""
    cells = sum(others)
    for variable in texts:
        if (cells := cells + variable.size) > MAX_CELLS:
            raise InputError(
                f"question {quoted(variable.question)}: a questionnaire has room for at most "
                f"{MAX_CELLS // CELLS} bytes of free text, counting {CHECKS} more for each "
                "question, and less beside long lists; lower free_text, or drop a question"
            )


def check_options(name: str, ask: object, mechanism: str, is_alone: bool) -> None:
    """Refuse what cannot be planned for the text `name`, which may have its budget to itself."""
    if mechanism not in ("auto", "olh"):
        raise InputError(
            f"question {quoted(name)}: free text is sent by olh, not {mechanism}; remove mechanism"
        )
    if ask not in ("best", "auto") and not (ask is not True and ask == 1):
        remedy = "remove ask" + ("" if is_alone else ", or give this question its own epsilon")
        raise InputError(
            f"question {quoted(name)}: a respondent sends only one item of a budget with free "
            f"text; {remedy}"
        )


def search_outlook(search: Search, whole: Questionnaire) -> Outlook:
    """For a string of full length, which only the variables of the whole text estimate."""
    numbers = whole.items_of(search)
    chances, item = [whole.chances[n] for n in numbers], whole.items[numbers[-1]]
    p, q, checked = float(item.table.p), float(item.table.q), sum(chances[-CHECKS:])
    shares = np.linspace(0, 1, 101)
    rates = q + (p - q) * shares
    variances = rates * (1 - rates) / (p - q) ** 2 / checked - shares * (1 - shares)
    return Outlook(
        math.sqrt(variances.max()),
        sum(chances),
        1 / checked,
        item.withholding and item.withholding / checked,
        lambda people: smallest_share(people * np.array(chances), p, q),
    )
