"""What a questionnaire found."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import Any

from vldp_core.presenting import Presentable, Writeup
from vldp_core.questionnaires.kinds import Cross, Question, Range
from vldp_core.questionnaires.questionnaire import Questionnaire
from vldp_core.results.describing import writeup_of
from vldp_core.results.withholding import withholding_note
from vldp_core.text import listing, quoted


@dataclass(frozen=True, slots=True)
class Figure:
    """An estimate with its standard error and 95% interval, all `None` if there is none.

    `true` is there when the run knew the answers.
    """

    value: float | None = None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    true: float | None = None

    def to_dict(self) -> dict[str, Any]:
        return _document(self, optional=("true",))


@dataclass(frozen=True, slots=True)
class Share:
    """As `Figure`, for a category. Each choice of a `multiple` question has its own `reports`."""

    category: str | tuple[str, str]
    share: float | None = None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    consistent: float | None = None
    true: float | None = None
    reports: int | None = None

    def to_dict(self) -> dict[str, Any]:
        return _document(self, optional=("consistent", "true", "reports"))


@dataclass(frozen=True, slots=True)
class Median:
    """The bin that holds the median, and the first and last bins of its 95% interval.

    `value` takes the answers to be spread evenly over the bin, and is `None` if that is endless.
    """

    category: str
    value: float | None
    low: str
    high: str


@dataclass(frozen=True)
class QuestionResults:
    """A range has a `mean`, and the other kinds have `estimates`.

    Where a respondent may give no answer, these are among those who gave one, whose share is
    `answered`. `reason` says why any estimate is `None`. `unanswered` counts a collector's offers
    that have no accepted report, and `skipped` the rows of a run that had nothing to send.
    """

    question: Question = field(repr=False)
    reports: int
    estimates: list[Share] = field(default_factory=list)
    mean: Figure | None = None
    median: Median | None = None
    answered: Figure | None = None
    reason: str | None = None
    unanswered: int | None = None
    skipped: int | None = None

    @property
    def name(self) -> str:
        return self.question.name

    @property
    def kind(self) -> str:
        return self.question.kind

    def to_dict(self) -> dict[str, Any]:
        document: dict[str, Any] = {
            "name": self.name,
            "kind": self.kind,
            "text": self.question.text,
        }
        found: dict[str, Any] = {"reports": self.reports}
        if isinstance(question := self.question, Range):
            document["range"] = [question.low, question.high]
        elif isinstance(question, Cross):
            parts = question.first, question.second
            document["meaning"] = {"cross": [{"name": q.name, "text": q.text} for q in parts]}
        if self.mean:
            found["mean"] = self.mean.to_dict()
        else:
            found["estimates"] = [row.to_dict() for row in self.estimates]
        if self.kind == "bins":
            found["median"] = self.median and asdict(self.median)
        if self.answered:
            found["answered"] = self.answered.to_dict()
        notes = {"reason": self.reason, "unanswered": self.unanswered, "skipped": self.skipped}
        return document | found | {key: note for key, note in notes.items() if note is not None}


@dataclass(frozen=True)
class QuestionnaireResults(Presentable):
    """Index it by a question's name. Estimates are for all `respondents`, whoever was asked what.

    `totals` counts the reports `accepted` and `refused`, with the `skipped` items of a run or the
    `unanswered` offers of a collector. No estimate rests on fewer than `min_reports` reports.
    """

    questionnaire: Questionnaire = field(repr=False)
    questions: list[QuestionResults]
    respondents: int
    totals: Mapping[str, int]
    _: KW_ONLY
    min_reports: int = 0
    simulated: bool = False

    @property
    def accepted(self) -> int:
        return self.totals["accepted"]

    @property
    def refused(self) -> int:
        return self.totals["refused"]

    def __getitem__(self, name: str) -> QuestionResults:
        named = {found.name: found for found in self.questions}
        if name not in named:
            raise KeyError(f"no question is named {quoted(name)}; choose from {listing(named)}")
        return named[name]

    def counts(self) -> dict[str, int]:
        return dict(self.totals)

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        context = {"min_reports": self.min_reports, "simulated": self.simulated}
        return {
            **self.questionnaire.summary(),
            "respondents": self.respondents,
            **self.counts(),
            **{name: value for name, value in context.items() if value},
            "questions": [found.to_dict() for found in self.questions],
        }

    def writeup(self) -> Writeup:
        notes = {}
        for found, (question, span) in zip(self.questions, self.questionnaire.spans(), strict=True):
            item, rows = self.questionnaire.items[span.start], found.estimates
            reports = min((row.reports or found.reports for row in rows), default=found.reports)
            if note := withholding_note(question, item, found.unanswered or 0, reports):
                notes[found.name] = note
        return writeup_of(self.to_dict(), self.questionnaire, [], notes)


def _document(row: Figure | Share, optional: tuple[str, ...]) -> dict[str, Any]:
    values = ((name, getattr(row, name)) for name in row.__slots__)
    return {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in values
        if value is not None or name not in optional
    }
