"""How accurate a questionnaire will be, before anyone has answered."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.mechanisms.estimators import Z_95
from vldp_core.planning.advice import Advice, advice_on, as_budget
from vldp_core.planning.designs import Budget, Design, Goal
from vldp_core.planning.errors import Outlook, typical_table
from vldp_core.planning.texts import search_outlook
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.parts import Part, most_asked
from vldp_core.results.influence import influence
from vldp_core.results.one_question import worst_error
from vldp_core.results.pooling import Noise, held_axes
from vldp_core.results.texts.reach import SCRIPT
from vldp_core.surveys import Survey

MAX_RESPONDENTS = 10**15
WIDEST_USEFUL_MARGIN = 0.1
_LEAST_MARGIN = 1e-6


@dataclass(frozen=True)
class QuestionForecast:
    """`margin` is half the widest 95% interval that a share, or a mean in its own unit, can get.

    `relative_margin` gives a mean's as a share of its range. Each figure expects `reports` reports,
    most of them on `item`. In the margin's unit, `lying` is the most by which one invitation can
    move a figure by giving a false answer. `withholding` is what it can add on average by keeping
    reports back, or `None` under a protocol that allows worse.

    For free text, `smallest` is the least share at which a string in Latin letters is found nine
    times in ten, or `None` if no share is enough.
    """

    question: Question = field(repr=False)
    item: Survey = field(repr=False)
    reports: float
    relative_margin: float
    items: int
    lying: float = field(repr=False)
    withholding: float | None = field(repr=False)
    smallest: float | None = None

    @property
    def is_text(self) -> bool:
        return self.question.search is not None

    @property
    def margin(self) -> float:
        return self.relative_margin * self.question.queries[0].span.length

    def to_dict(self) -> dict[str, Any]:
        frozen = self.question.to_dict()
        figures = ("items", "reports", "margin", "relative_margin", "lying", "withholding")
        return {
            **{key: frozen[key] for key in ("name", "kind", "levels") if key in frozen},
            **{key: getattr(self, key) for key in figures},
            **({"smallest": self.smallest, "script": SCRIPT} if self.is_text else {}),
            "plan": self.item.summary(),
        }


@dataclass(frozen=True)
class Forecast:
    """What `respondents` who answer every question will give."""

    questionnaire: Questionnaire = field(repr=False)
    respondents: int
    questions: list[QuestionForecast]

    @property
    def wave_respondents(self) -> int:
        """How many of them one wave has."""
        return self.questionnaire.waves.share_of(self.respondents)

    @property
    def widest(self) -> QuestionForecast:
        """Free text is judged by `smallest`, so it is this only if there is nothing else."""
        return max(self.questions, key=lambda row: (not row.is_text, row.relative_margin))

    @property
    def too_long(self) -> bool:
        """Whether it asks for several things, and some margin is too wide to be of use."""
        several = sum(len(row.question.queries) for row in self.questions) > 1
        is_wide = round(self.widest.relative_margin, 9) > WIDEST_USEFUL_MARGIN
        return several and is_wide and not self.widest.is_text

    @property
    def bytes(self) -> int:
        """What all the messages of one respondent take, on average."""
        whole = self.questionnaire
        sizes = (sum(item.engine.sizes) for item in whole.items)
        return round(sum(map(operator.mul, whole.chances, sizes)))

    @cached_property
    def _designs(self) -> list[Design]:
        return [design_of(self.questionnaire, part) for part in self.questionnaire.parts]

    @cached_property
    def _open_budget(self) -> Budget | None:
        """Only format 2 leaves designs untried. This is its budget, to plan again."""
        whole = self.questionnaire
        return as_budget(self._designs[0], whole.epsilon) if whole.format == 2 else None

    def alternatives(self) -> dict[int, float]:
        """Return the mean margin, with this one as 1, at the best `ask`, nearby and at the ends.

        In format 3 the planner has weighed those already, and this has only its own `ask`.
        """
        whole = self.questionnaire
        if not (budget := self._open_budget):
            return {whole.ask: 1.0}
        if len({item.mechanism for item in whole.items}) == 1:
            fixed = replace(budget, mechanism=whole.items[0].mechanism)
            if fixed.mean_error(whole.ask) > budget.mean_error(whole.ask):
                budget = fixed  # The planner's own mechanisms would differ.
        best, most = budget.auto_ask(), most_asked(whole.epsilon, len(whole.items))
        asks = sorted({1, max(best - 1, 1), best, min(best + 1, most), most, whole.ask})
        return {ask: budget.mean_error(ask) / budget.mean_error(whole.ask) for ask in asks}

    @cached_property
    def gain_of_best(self) -> float:
        """How many times fewer respondents `ask = "best"` would need for the same error."""
        budget = self._open_budget
        return max(1.0, self._designs[0].variance / budget.best().variance) if budget else 1.0

    def advice(self) -> list[Advice]:
        """Return changes that would narrow the widest margin, the most helpful first."""
        epsilons = [part.epsilon for part in self.questionnaire.parts]
        found = advice_on(self._designs, epsilons, offer_best=bool(self._open_budget))
        scale = Z_95 / math.sqrt(self.wave_respondents)
        return [each._replace(relative_margin=each.relative_margin * scale) for each in found]

    def to_dict(self) -> dict[str, Any]:
        """Return the JSON document of `vldp plan`."""
        whole, alternatives = self.questionnaire, self.alternatives().items()
        budgets = [
            {
                "epsilon": part.epsilon,
                "ask": part.ask,
                "items": len(part.numbers),
                "answers": whole.accounts.protected_by(part),
            }
            for part in whole.parts
        ]
        return {
            **whole.summary(),
            "format": whole.format,
            "budgets": budgets,
            "answer_epsilons": whole.answer_epsilons,
            "alternatives": [{"ask": ask, "margin_ratio": ratio} for ask, ratio in alternatives],
            "gain_of_best": self.gain_of_best,
            "bytes": self.bytes,
            "respondents": self.respondents,
            **({"wave_respondents": self.wave_respondents} if whole.has_waves else {}),
            "too_long": self.too_long,
            "advice": [each._asdict() for each in self.advice()] if self.too_long else [],
            "questions": [row.to_dict() for row in self.questions],
        }


def forecast(
    survey: Survey | Questionnaire, respondents: int | None = None, *, margin: float | None = None
) -> Forecast:
    """Give each question's margin for `respondents`, or for the fewest that bring all to `margin`.

    `margin` is on a share, so 0.03 is three points. On a mean it is a share of the range. A mean by
    category takes the categories to be equally common. With waves, `respondents` counts those of
    all the waves, and the figures are for one wave.
    """
    if (respondents is None) == (margin is None):
        raise InputError("give either the number of respondents or the margin that you want")
    whole = Questionnaire.of(survey)
    designs = {part: design_of(whole, part) for part in whole.parts}
    outlooks = {q.name: _outlook(q, whole, designs) for q in whole.questions if q.queries}
    if respondents is None:
        if not isinstance(margin, float) or not _LEAST_MARGIN <= margin < 1:
            raise InputError("margin must be from 0.000001 to under 1; 0.03 is three points")
        needed = math.ceil((Z_95 * max(each.error for each in outlooks.values()) / margin) ** 2)
        respondents = -(-needed * whole.waves.count // whole.waves.each)
    else:
        check_count("respondents", respondents, 1, MAX_RESPONDENTS)
    rows, people = [], whole.waves.share_of(respondents)
    for question, span in whole.spans():
        if outlook := outlooks.get(question.name):
            commonest = max(whole.holding(*question.queries), key=whole.chances.__getitem__)
            unit = question.queries[0].span.length / people
            rows.append(
                QuestionForecast(
                    question,
                    whole.items[commonest],
                    people * outlook.reports,
                    Z_95 * outlook.error / math.sqrt(people),
                    len(span),
                    outlook.lying * unit,
                    outlook.withholding and outlook.withholding * unit,
                    outlook.smallest(people),
                )
            )
    return Forecast(whole, respondents, rows)


def design_of(whole: Questionnaire, part: Part) -> Design:
    members = [q for q in whole.questions if set(whole.holding(*q.queries)) & set(part.numbers)]
    members = [question for question in members if not question.search]
    noises = [Noise.of(whole.items[number].table) for number in part.numbers]
    scopes = [whole.contents[number] for number in part.numbers]
    return Design(Goal.of(members), scopes, noises, part.chances, part.ask, whole.waves.spread())


def _outlook(question: Question, whole: Questionnaire, designs: Mapping[Part, Design]) -> Outlook:
    if question.search:
        return search_outlook(question.search, whole)
    design, found = designs[whole.part_of(whole.holding(*question.queries)[0])], []
    for query in question.queries:
        items = [whole.items[number] for number in held_axes(query, whole.holders)]
        found.append(influence(*typical_table(query), design.pool(query), items, design.ask))
    lies, gains = zip(*found, strict=True)
    return Outlook(
        worst_error(whole.single) if whole.single else design.errors[question.name],
        min(sum(whole.chances[n] for n in whole.holding(query)) for query in question.queries),
        max(lies),
        None if None in gains else max(gains),
    )
