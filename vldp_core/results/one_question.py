"""The results of a survey of format 1: counts by category, in place of a questionnaire's shares.

Everything that sets such a survey's results apart is here. Its estimates are not centred, so under
OLH and OUE they need not add up to the number of reports.
"""

import heapq
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields
from itertools import repeat
from typing import Any

import numpy as np

from vldp_core.errors import InputError
from vldp_core.mechanisms import estimators
from vldp_core.mechanisms.tally import Tally
from vldp_core.presenting import Presentable, Row, Section, Writeup, sentences
from vldp_core.presenting.writeup import MOST_ROWS
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.questionnaire import LONE_NAME
from vldp_core.results.counted import Analysis, Counted, Loss
from vldp_core.results.documents import Entry
from vldp_core.results.estimating import estimate_questions, totals_of
from vldp_core.results.fieldwork import writeup_around
from vldp_core.results.results import with_interval
from vldp_core.surveys import Survey


@dataclass(frozen=True, slots=True)
class Estimate:
    """An unbiased count with its standard error and 95% interval.

    `consistent` is there when asked for, and `true` when the run knew the values. `share` is the
    count over the number of reports, and `None` while there are none.
    """

    category: str
    count: float
    stderr: float
    low: float
    high: float
    consistent: float | None = None
    true: int | None = None
    share: float | None = None

    def to_dict(self) -> dict[str, Any]:
        values = ((name, getattr(self, name)) for name in self.__slots__)
        return {name: value for name, value in values if value is not None or name == "share"}


def estimate(
    survey: Survey,
    tally: Tally,
    *,
    consistent: str | None = None,
    true: Sequence[int] | None = None,
    population: bool = False,
) -> list[Estimate]:
    """Estimate how many of the tallied participants hold each category.

    `consistent` is `"bayes"`, `"simplex"` or `"ibu"`, and adds counts that are never negative and
    sum to the number of reports. With `population`, the errors also allow for the participants
    being a sample of a large population.
    """
    Analysis(consistent)
    if tally.table != survey.table:
        raise InputError("the tally belongs to another survey")
    counts, errors = estimators.unbiased(tally), estimators.standard_errors(tally)
    if population and tally.reports:
        holders = np.clip(counts, 0, tally.reports)
        errors = np.sqrt(errors**2 + holders * (1 - holders / tally.reports))
    return list(
        map(
            Estimate,
            survey.categories,
            *(column.tolist() for column in with_interval(counts, errors)),
            estimators.CONSISTENT[consistent](tally).tolist() if consistent else repeat(None),
            repeat(None) if true is None else true,
            (counts / tally.reports).tolist() if tally.reports else repeat(None),
        )
    )


def worst_error(survey: Survey) -> float:
    """Return the greatest standard error that `estimate` can give a share, from one report."""
    p, q = float(survey.table.p), float(survey.table.q)
    return math.sqrt(max(p * (1 - p), q * (1 - q))) / (p - q)


def plan_document(whole: Questionnaire, respondents: int, margin: float) -> dict[str, Any] | None:
    """Return the JSON of `vldp plan` for such a survey, or `None` for any other."""
    if not (survey := whole.single):
        return None
    found = {"reports": respondents, "stderr": survey.standard_error(respondents)}
    return survey.summary() | found | {"respondents": respondents, "margin": margin}


@dataclass(frozen=True)
class Results(Presentable):
    """What a survey found, and how many reports that rests on.

    `question` names what was asked. `estimates` is empty while `accepted` is below `min_reports`.
    `simulated` means that the noise was drawn without proofs or messages.
    """

    survey: Survey
    estimates: list[Estimate]
    accepted: int
    refused: int
    _: KW_ONLY
    question: str | None = None
    min_reports: int = 0
    simulated: bool = False
    population: bool = False

    def counts(self) -> dict[str, int]:
        """Return `accepted`, `refused`, and the counts that a subclass adds."""
        names = [field.name for field in fields(self)[2:] if not field.kw_only]
        return {name: getattr(self, name) for name in names}

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        return self._summary() | {"estimates": [row.to_dict() for row in self.estimates]}

    def _summary(self) -> dict[str, Any]:
        context = {field.name: getattr(self, field.name) for field in fields(self) if field.kw_only}
        given = {name: value for name, value in context.items() if value}
        return {"plan": self.survey.summary(), **self.counts(), **given}

    def writeup(self) -> Writeup:
        first = self.estimates[0] if self.estimates else Estimate("", 0, 0, 0, 0)
        return writeup_around(
            [self._section()] if self.estimates and self.accepted else [],
            self._summary() | {"title": self.question, "respondents": self.accepted},
            Questionnaire.of(self.survey),
            method=sentences.method(self.survey.summary()),
            threshold="it has {:,} respondents",
            columns=list(first.to_dict()),
            records=lambda: (row.to_dict() for row in self.estimates),
        )

    def _section(self) -> Section:
        people, kept, notes = self.accepted, self.estimates, []
        if omitted := max(0, len(kept) - MOST_ROWS):
            kept = heapq.nlargest(MOST_ROWS, kept, key=lambda row: row.count)
        rows = [
            Row(
                row.category,
                row.count / people,
                (row.high - row.count) / people,
                None if row.consistent is None else row.consistent / people,
                None if row.true is None else row.true / people,
            )
            for row in kept
        ]
        unanswered = self.counts().get("unanswered", 0)
        if unanswered and (reach := self.survey.withholding_bound(unanswered)):
            move = sentences.share_move(unanswered, reach, people)
            notes.append(sentences.on_withholding(unanswered, reach, move))
        return Section(rows, name=self.question or "", people=people, notes=notes, omitted=omitted)


@dataclass(frozen=True)
class RunResults(Results):
    """The results of `run` on one list of categories. `skipped` counts the missing values."""

    skipped: int


@dataclass(frozen=True)
class CollectorResults(Results):
    """A served list of categories. `unanswered` counts the offers with no accepted report."""

    unanswered: int


def results_of(
    questionnaire: Questionnaire,
    counted: Mapping[Segment, Counted],
    analysis: Analysis,
    loss: Loss,
    min_reports: int = 0,
) -> Any:
    """Return `QuestionnaireResults`, or for format 1 `RunResults` or `CollectorResults`."""
    analysis.check(questionnaire)
    if questionnaire.format > 1:
        return estimate_questions(questionnaire, counted, analysis, loss, min_reports)
    (survey,) = questionnaire.items
    everyone, rows = counted.get((), Counted({}, 0)), []
    tally = everyone.tallies.get(0) or survey.tally()
    if tally.reports >= min_reports:
        true = next((table.astype(int).tolist() for table in everyone.true.values()), None)
        options: dict[str, Any] = {"true": true, "population": analysis.population}
        rows = estimate(survey, tally, consistent=analysis.consistent, **options)
    view = RunResults if loss == "skipped" else CollectorResults
    totals = totals_of(counted, loss).values()
    return view(survey, rows, *totals, min_reports=min_reports, population=analysis.population)


def with_questions(document: Entry) -> Entry:
    """Add to the JSON of such results the keys of a questionnaire's, with shares for counts."""
    people = document["accepted"]
    estimates = [
        {"category": r["category"], "share": r["count"] / people, "stderr": r["stderr"] / people}
        if people
        else {"category": r["category"], "share": None}
        for r in document["estimates"]
    ]
    name = document.get("question", LONE_NAME)
    lone = {"name": name, "kind": "choices", "text": "", "reports": people, "estimates": estimates}
    return {**document, "respondents": people, "questions": [lone]}


def document_shape(questionnaire: Questionnaire, counts: Sequence[str]) -> dict[str, Any]:
    """Return the keys that the JSON of `results_of` always has, with the type of each value."""
    totals = dict.fromkeys(counts, int)
    if questionnaire.format > 1:
        question = {"name": str, "kind": str, "reports": int}
        return {"epsilon": float, "ask": int, "respondents": int, **totals, "questions": [question]}
    row = {"category": str} | dict.fromkeys(("count", "stderr", "low", "high"), float)
    return {"plan": dict, **totals, "estimates": [row]}
