"""Free text's place in a budget, and what can be expected of it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vldp_core.errors import InputError
from vldp_core.mechanisms import OLH
from vldp_core.planning.designs import Design
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.compiling import MAX_CELLS
from vldp_core.questionnaires.kinds.free_text import CELLS, CHECKS, FreeText
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.influence import Influence
from vldp_core.results.pooling import Noise
from vldp_core.results.texts.reach import smallest_share
from vldp_core.text import quoted

_CHECKED = 0.2
"""How often the whole text is asked for, and not a prefix."""


def text_chances(questions: Sequence[Question]) -> dict[Variable, float]:
    """Give each free text among the questions of a budget its priority's share of respondents."""
    chances, total = {}, sum(question.priority for question in questions)
    for question in questions:
        if isinstance(question, FreeText):
            length = question.length
            parts = [(1 - _CHECKED) / length] * length + [_CHECKED / CHECKS] * CHECKS
            for variable, part in zip(question.variables, parts, strict=True):
                chances[variable] = part * question.priority / total
    return chances


def with_texts(design: Design, chances: Mapping[Variable, float]) -> Design:
    """Add an item for each variable of free text. The other items share the chance that is left.

    A new item's noise gives only its mechanism, since the chances do not depend on it.
    """
    left = 1 - sum(chances.values())
    return replace(
        design,
        scopes=[*design.scopes, *((variable,) for variable in chances)],
        noises=[*design.noises, *[Noise(OLH.mechanism, CELLS, 1, 0)] * len(chances)],
        chances=[*(left * chance for chance in design.chances), *chances.values()],
    )


def check_room(others: Sequence[int], texts: Sequence[Collection[Variable]]) -> None:
    """Name the text for which the `others`, the cells of the other items, leave no room."""
    cells = sum(others)
    for variable in (variable for some in texts for variable in some):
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


class TextOutlook(NamedTuple):
    """For a string of full length, which only the variables of the whole text estimate."""

    question: FreeText
    whole: Questionnaire

    @property
    def _chances(self) -> list[float]:
        items = [self.whole.holders[variable][0] for variable in self.question.variables]
        part = self.whole.part_of(items[0])
        return [part.chances[item - part.first] for item in items]

    @property
    def _p_and_q(self) -> tuple[float, float]:
        table = self.whole.items[self.whole.holders[self.question.variables[-1]][0]].table
        return float(table.p), float(table.q)

    @property
    def rate(self) -> float:
        return sum(self._chances)

    @property
    def error(self) -> float:
        """One respondent's standard error, at the share that is hardest to estimate."""
        (p, q), shares = self._p_and_q, np.linspace(0, 1, 101)
        rates = q + (p - q) * shares
        noise = rates * (1 - rates) / (p - q) ** 2 / sum(self._chances[-CHECKS:])
        return math.sqrt((noise - shares * (1 - shares)).max())

    def smallest(self, respondents: int) -> float | None:
        return smallest_share(respondents * np.array(self._chances), *self._p_and_q)

    def influence(self, respondents: int) -> Influence:
        item = self.whole.items[self.whole.holders[self.question.variables[-1]][0]]
        lying = 1 / (respondents * sum(self._chances[-CHECKS:]))
        return Influence(lying, item.withholding and item.withholding * lying)
