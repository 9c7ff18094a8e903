"""From what was counted to a questionnaire's results."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import product, repeat
from typing import Any

import numpy as np

from vldp_core.errors import InputError
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.variables import Query
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results.counted import (
    Analysis,
    Counted,
    Loss,
    labelled,
    labels_of,
    split,
    weighting_of,
)
from vldp_core.results.documents import TOO_FEW
from vldp_core.results.ratios import Floats, Ratio, roles_of
from vldp_core.results.results import (
    CategoryMean,
    Figure,
    Median,
    QuestionnaireResults,
    QuestionResults,
    SegmentResults,
    Share,
    with_interval,
)
from vldp_core.results.sample import Evidence, Sample
from vldp_core.results.texts.estimating import text_estimators

_CLEAR_OF_NOISE = 3
"""A ratio is given only when its base is this many standard errors above zero."""


def estimate_questions(
    questionnaire: Questionnaire,
    counted: Mapping[Segment, Counted],
    analysis: Analysis,
    loss: Loss,
    min_reports: int = 0,
) -> QuestionnaireResults:
    for each in counted.values():
        if any(t.table != questionnaire.items[n].table for n, t in each.tallies.items()):
            raise InputError("the tallies belong to another questionnaire")
    weights, weighting = weighting_of(questionnaire, counted, analysis.weights)
    texts = text_estimators(questionnaire, counted, analysis, min_reports)

    def results(question: Question, sample: Sample) -> QuestionResults:
        items = questionnaire.holding(*question.queries)
        lost: dict[str, Any] = {loss: sum(sample.lost[item] for item in items)}
        found = QuestionResults(question, sum(sample.reports[item] for item in items), **lost)
        if question.name in texts:
            return texts[question.name].estimated(found, sample)
        return _estimated(found, sample, analysis.consistent, min_reports)

    def among(segments: Sequence[Segment]) -> tuple[int, list[QuestionResults]]:
        own = {segment: weights[segment] for segment in segments}
        sample = Sample(questionnaire, counted, own, analysis.population)
        questions = [results(each, sample) for each in questionnaire.questions if each.queries]
        return sum(counted[segment].respondents for segment in segments), questions

    parts = split(questionnaire, counted, analysis.by) if analysis.by else {}
    if len(analysis.by) == 1:  # A label that nobody has is worth showing. A combination is not.
        count = len(labels_of(questionnaire)[analysis.by[0]])
        if analysis.wave and analysis.by == (WAVE,):  # Nor is a wave that is yet to come.
            count = max(parts, default=(0,))[0] + 1
        parts = {(index,): parts.get((index,), []) for index in range(count)}
    respondents, questions = among(list(counted))
    return QuestionnaireResults(
        questionnaire,
        questions,
        respondents,
        totals_of(counted, loss),
        min_reports=min_reports,
        by=[
            SegmentResults(labelled(questionnaire, analysis.by, key), *among(segments))
            for key, segments in parts.items()
        ],
        weights=weighting,
        population=analysis.population,
        wave=analysis.wave,
    )


def totals_of(counted: Mapping[Segment, Counted], loss: Loss) -> dict[str, int]:
    return {
        "accepted": sum(t.reports for each in counted.values() for t in each.tallies.values()),
        "refused": sum(each.refused for each in counted.values()),
        loss: sum(sum(each.lost.values()) for each in counted.values()),
    }


def _estimated(
    found: QuestionResults, sample: Sample, consistent: str | None, min_reports: int
) -> QuestionResults:
    """Add the figures to `found`, which has only its counts."""
    figures = [_Figures(query, sample, min_reports) for query in found.question.queries]
    first = figures[0]
    found = replace(
        found,
        median=first.median(),
        answered=_answered(figures) if any(v.optional for v in first.query.scope) else None,
        reason=next((each.reason for each in figures if each.reason), None),
        withheld=max(each.withheld() for each in figures) if found.unanswered else 0,
    )
    if first.query.mean and first.query.cells:
        labels = first.query.cells[0].categories
        return replace(found, means=list(map(CategoryMean, *first.columns(), first.true(), labels)))
    if first.query.mean and not first.query.mean.category:
        return replace(found, mean=next(map(Figure, *first.columns(), first.true())))
    rows = [row for each in figures for row in each.shares(consistent, len(figures) > 1)]
    return replace(found, estimates=rows)


class _Figures:
    """One query's figures, each in its own unit, and `None` where there is none."""

    def __init__(self, query: Query, sample: Sample, min_reports: int) -> None:
        self.query, self._min_reports = query, min_reports
        self.items = sample.questionnaire.holding(query)
        self.reports = sum(sample.reports[item] for item in self.items)
        self._people = sample.people(self.items)
        self.evidence = Evidence(sample, query) if self._people >= max(min_reports, 1) else None
        self.true_table = sample.true_table(query)
        self._ratio = self.evidence.ratio if self.evidence else Ratio.of(roles_of(query))

    @cached_property
    def _bases(self) -> Floats:
        """The share of the people that each figure is about, or 0 where that is lost in noise."""
        shape = self._ratio.figures(self._ratio.even)[0].shape
        if not self.evidence:
            return np.zeros(shape)
        if not any(role.optional or role.reading == "within" for role in roles_of(self.query)):
            return np.ones(shape)
        bases, errors = self.evidence.estimate(self._ratio.of_base)
        return np.broadcast_to(np.where(bases < _CLEAR_OF_NOISE * errors, 0, bases), shape)

    @property
    def reason(self) -> str | None:
        """Why it lacks an estimate, if it does."""
        if self._people < (least := self._min_reports):
            apart = "" if self.reports < least else " that are surely from different people"
            return f"fewer than {least:,} reports{apart}, {TOO_FEW}"
        if not self.reports:
            return "no reports"
        if self._bases.all():
            return None
        who = "in the category" if self.query.mean and self.query.cells else "who answered"
        return f"the share {who} is lost in the noise; it takes more respondents"

    def columns(self) -> list[list[float | None]]:
        """Return the estimates, their standard errors, and the ends of their intervals."""
        if not (self.evidence and self._bases.any()):
            return [[None] * self._bases.size] * 4
        figures, errors = self.evidence.estimate(self._ratio)
        span = self.query.span
        columns = with_interval(span.low + figures * span.length, errors * span.length)
        return [_where(column, self._bases) for column in columns]

    def true(self) -> Any:
        if self.true_table is None:
            return repeat(None)
        figures, mean = self._of_table(self.true_table), self.query.mean
        if mean and not mean.category:  # Going through the levels leaves 2 as 2.0000000000000004.
            return [figure and float(f"{figure:.14g}") for figure in figures]
        return figures

    def _of_table(self, table: Floats, shown: Floats | int = 1) -> list[float | None]:
        figures, bases = self._ratio.figures(table)
        return _where(self.query.span.low + figures * self.query.span.length, bases * shown)

    def shares(self, consistent: str | None, with_reports: bool) -> list[Share]:
        labels: Any = [variable.categories for variable in self.query.cells]
        if self.query.mean:
            labels = [self.query.mean.category]
        else:
            labels = product(*labels) if labels[1:] else labels[0]
        adjusted: Any = repeat(None)
        if consistent and self.evidence:
            adjusted = self._of_table(self.evidence.consistent(consistent), self._bases)
        reports = repeat(self.reports if with_reports else None)
        return list(map(Share, labels, *self.columns(), adjusted, self.true(), reports))

    def median(self) -> Median | None:
        variable, *others = self.query.scope
        if others or not variable.edges or not self.evidence or self.reason:
            return None
        cumulative = Ratio.of((roles_of(self.query)[0]._replace(reading="up to"),))
        sums, _, lows, highs = with_interval(*self.evidence.estimate(cumulative))
        sums[-1] = lows[-1] = highs[-1] = 1
        middle, first, last = (int(np.argmax(curve >= 0.5)) for curve in (sums, highs, lows))
        lower, upper = variable.edges[middle : middle + 2]
        before = sums[middle - 1] if middle else 0
        value = lower + (upper - lower) * float((0.5 - before) / (sums[middle] - before))
        labels, finite = variable.categories, value if math.isfinite(value) else None
        return Median(labels[middle], finite, labels[first], labels[last])

    def withheld(self) -> float:
        shown = self._bases[self._bases > 0]
        return self.evidence.withheld(shown.min()) if self.evidence and shown.size else 0


def _answered(figures: list[_Figures]) -> Figure:
    """Pool a question's queries, which a respondent answers all together or not at all.

    Queries that share an item err together, so only the first of them is used.
    """
    roles = (role._replace(reading="share") for role in roles_of(figures[0].query))
    ratio, table = Ratio.of(tuple(roles)).of_base, figures[0].true_table
    true = None if table is None or not table.any() else ratio.figures(table)[0].item()
    used, rows = set[int](), []
    for each in figures:
        if each.evidence and used.isdisjoint(each.items):
            used.update(each.items)
            rows.append((each.reports, *(x.item() for x in each.evidence.estimate(ratio))))
    if not rows:
        return Figure(true=true)
    reports, shares, errors = np.array(rows).T
    weights = reports / reports.sum()
    return Figure(*with_interval(float(weights @ shares), math.hypot(*weights * errors)), true)


def _where(values: Floats, known: Floats) -> list[float | None]:
    return list(np.where(known.ravel() > 0, values.ravel().astype(object), None))  # type: ignore[call-overload]
