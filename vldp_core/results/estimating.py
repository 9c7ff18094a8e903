"""From a tally for each item to a questionnaire's results."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from vldp_core.errors import InputError
from vldp_core.mechanisms.estimators import CONSISTENT, Z_95
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires.kinds import Bins, Choices, Cross, Multiple, Question, Range
from vldp_core.questionnaires.kinds.multiple import YES
from vldp_core.questionnaires.questionnaire import Questionnaire
from vldp_core.results.one_question import check_consistent
from vldp_core.results.results import (
    Figure,
    Median,
    QuestionnaireResults,
    QuestionResults,
    Share,
)
from vldp_core.results.sample import Sample


class Truth(NamedTuple):
    """What a run knows of an item: how many hold each category, and a range's mean."""

    counts: Sequence[int]
    mean: float | None = None


def results_of(
    questionnaire: Questionnaire,
    tallies: Sequence[Tally],
    respondents: int,
    counts: Mapping[str, int],
    consistent: str | None = None,
    *,
    min_reports: int = 0,
    unanswered: Sequence[int] | None = None,
    skipped: Sequence[int] | None = None,
    true: Sequence[Truth] | None = None,
) -> QuestionnaireResults:
    """Estimate every question. Each sequence has an entry for each item."""
    check_consistent(consistent)
    if [tally.table for tally in tallies] != [item.table for item in questionnaire.items]:
        raise InputError("the tallies belong to another questionnaire")
    questions = []
    for question, numbers in questionnaire.spans():
        items = [
            _Item(Sample(tallies[n], question.silent, respondents), min_reports, true and true[n])
            for n in numbers
        ]
        found = _question_results(question, items, consistent)
        lost = (sum(each[n] for n in numbers) if each else None for each in (unanswered, skipped))
        questions.append(replace(found, unanswered=next(lost), skipped=next(lost)))
    return QuestionnaireResults(
        questionnaire, questions, respondents, dict(counts), min_reports=min_reports
    )


@dataclass(frozen=True)
class _Item:
    sample: Sample
    min_reports: int
    truth: Any

    @property
    def reports(self) -> int:
        return self.sample.tally.reports

    @property
    def has_enough(self) -> bool:
        return self.reports >= max(self.min_reports, 1)

    @property
    def reason(self) -> str | None:
        """Why it gives no estimate, if it gives none."""
        if self.reports < self.min_reports:
            return f"fewer than {self.min_reports:,} reports, the least for which results are shown"
        if not self.reports:
            return "no reports"
        if self.sample.is_lost_in_noise:
            return "the share who answered is lost in the noise; it takes more respondents"
        return None

    def shares(self, labels: Sequence[Any], consistent: str | None) -> list[Share]:
        true = self._among_answers(self.truth.counts) if self.truth else repeat(None)
        if self.reason:
            return [Share(label, true=share) for label, share in zip(labels, true, strict=False)]
        figures = (column.tolist() for column in _with_interval(*self.sample.shares()))
        adjusted = repeat(None)
        if consistent:
            adjusted = self._among_answers(CONSISTENT[consistent](self.sample.tally))
        return list(map(Share, labels, *figures, adjusted, true))

    def _among_answers(self, counts: Any) -> Any:
        spoken = self.sample.spoken(counts)
        return (spoken / spoken.sum()).tolist() if spoken.any() else repeat(None)

    def mean(self, question: Range) -> Figure:
        true = self.truth.mean if self.truth else None
        if self.reason:
            return Figure(true=true)
        (offset, error), length = self.sample.mean(), question.high - question.low
        return Figure(*_with_interval(question.low + (offset + 0.5) * length, error * length), true)

    def median(self, question: Bins) -> Median | None:
        if self.reason:
            return None
        sums, _, lows, highs = _with_interval(*self.sample.cumulative_shares())
        sums[-1] = lows[-1] = highs[-1] = 1
        middle, first, last = (int(np.argmax(curve >= 0.5)) for curve in (sums, highs, lows))
        lower, upper = question.edges[middle : middle + 2]
        before = sums[middle - 1] if middle else 0
        value = lower + (upper - lower) * float((0.5 - before) / (sums[middle] - before))
        labels = question.labels
        finite = value if math.isfinite(value) else None
        return Median(labels[middle], finite, labels[first], labels[last])


def _question_results(
    question: Question, items: list[_Item], consistent: str | None
) -> QuestionResults:
    found = QuestionResults(
        question,
        sum(item.reports for item in items),
        answered=_answered(items) if question.silent else None,
        reason=next((item.reason for item in items if item.reason), None),
    )
    if isinstance(question, Range):
        return replace(found, mean=items[0].mean(question))
    if isinstance(question, Multiple):
        rows = [
            replace(item.shares([label] * 2, consistent)[YES], reports=item.reports)
            for label, item in zip(question.choices, items, strict=True)
        ]
        return replace(found, estimates=rows)
    if isinstance(question, Bins):
        found = replace(found, median=items[0].median(question))
    if isinstance(question, Choices | Bins | Cross):
        found = replace(found, estimates=items[0].shares(question.labels, consistent))
    return found


def _answered(items: list[_Item]) -> Figure:
    """Pool the items of a question, which a respondent answers all together or not at all."""
    truth, true = items[0].truth, None
    if truth and sum(truth.counts):
        true = float(items[0].sample.spoken(truth.counts).sum() / sum(truth.counts))
    shown = [item for item in items if item.has_enough]
    if not shown:
        return Figure(true=true)
    weights = np.array([item.reports for item in shown]) / sum(item.reports for item in shown)
    shares, errors = np.array([item.sample.answered() for item in shown]).T
    return Figure(*_with_interval(float(weights @ shares), math.hypot(*weights * errors)), true)


def _with_interval(value: Any, error: Any) -> tuple[Any, Any, Any, Any]:
    return value, error, value - Z_95 * error, value + Z_95 * error
