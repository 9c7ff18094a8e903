"""Free text's place in a budget, and what can be expected of it."""

import math
from collections.abc import Sequence

import numpy as np

from vldp_core.errors import InputError
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.compiling import MAX_CELLS
from vldp_core.questionnaires.searches import CELLS, CHECKS, Search
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.influence import Influence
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


class SearchOutlook:
    """For a string of full length, which only the variables of the whole text estimate."""

    def __init__(self, search: Search, whole: Questionnaire) -> None:
        numbers = whole.items_of(search)
        self._chances, self._item = [whole.chances[n] for n in numbers], whole.items[numbers[-1]]
        self._p, self._q = float(self._item.table.p), float(self._item.table.q)
        self.rate, self._checked = sum(self._chances), sum(self._chances[-CHECKS:])

    @property
    def error(self) -> float:
        """One respondent's standard error, at the share that is hardest to estimate."""
        gap, shares = self._p - self._q, np.linspace(0, 1, 101)
        rates = self._q + gap * shares
        noise = rates * (1 - rates) / gap**2 / self._checked
        return math.sqrt((noise - shares * (1 - shares)).max())

    def smallest(self, people: int) -> float | None:
        return smallest_share(people * np.array(self._chances), self._p, self._q)

    def influence(self, people: int) -> Influence:
        lying, withholding = 1 / (people * self._checked), self._item.withholding
        return Influence(lying, withholding and withholding * lying)
