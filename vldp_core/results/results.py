"""What a questionnaire found: its figures, by question and by segment."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, asdict, dataclass, field
from functools import cached_property
from typing import Any, ClassVar

from vldp_core.mechanisms.estimators import Z_95
from vldp_core.presenting import Presentable, Scale, Writeup, sentences
from vldp_core.questionnaires.kinds import Question
from vldp_core.questionnaires.questionnaire import Questionnaire
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results.counted import ALL
from vldp_core.results.describing import writeup_of
from vldp_core.results.differences import Difference, between_segments
from vldp_core.results.documents import figures_in
from vldp_core.text import listing, quoted
from vldp_core.times import moment_text

_IF_KNOWN = frozenset(("consistent", "true", "reports"))


class _Fields:
    """A dataclass whose JSON has its fields, but those `_IF_KNOWN` only when they have a value."""

    __slots__ = ()
    __match_args__: ClassVar[tuple[str, ...]]

    def to_dict(self) -> dict[str, Any]:
        values = ((name, getattr(self, name)) for name in self.__match_args__)
        return {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in values
            if value is not None or name not in _IF_KNOWN
        }


@dataclass(frozen=True, slots=True)
class Figure(_Fields):
    """An estimate with its standard error and 95% interval, all `None` if there is none.

    `true` is there when the run knew the answers.
    """

    value: float | None = None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    true: float | None = None


@dataclass(frozen=True, slots=True)
class CategoryMean(Figure):
    """A mean among those who are in a category of another question."""

    category: str = ""

    def to_dict(self) -> dict[str, Any]:
        return {"category": self.category} | Figure.to_dict(self)


@dataclass(frozen=True, slots=True)
class Share(_Fields):
    """As `Figure`, for a category: a label, a cross's pair, or the choices that a `report` lists.

    Each choice of a `multiple` question has its own `reports`.
    """

    category: str | tuple[str, ...]
    share: float | None = None
    stderr: float | None = None
    low: float | None = None
    high: float | None = None
    consistent: float | None = None
    true: float | None = None
    reports: int | None = None


@dataclass(frozen=True, slots=True)
class StringShare(Share):
    """A string's share of all respondents. If it is `cut`, it may stand for longer ones.

    One that is `borderline` only just passed the test, so its share is probably too high.
    """

    cut: bool = False
    borderline: bool = False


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
    """A question has shares in `estimates`, a `mean`, or `means` by category.

    Where a respondent may give no answer, these are among those who gave one, whose share is
    `answered`. `reason` says why any estimate is `None`. `unanswered` counts a collector's offers
    that have no accepted report, and `skipped` the rows of a run that had nothing to send.
    `withheld` bounds what those offers can have done to a figure, as a part of its scale.

    Free text has a `StringShare` for each string. `smallest` is the least share that its search
    finds nine times in ten, or `None` if there was no search or there are too few reports.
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
    means: list[CategoryMean] = field(default_factory=list)
    withheld: float = 0
    smallest: float | None = None

    @property
    def name(self) -> str:
        return self.question.name

    @property
    def kind(self) -> str:
        return self.question.kind

    @property
    def _scale(self) -> Scale:
        query = self.question.queries[0]
        return Scale(*query.span[:2], percent=not query.mean or bool(query.mean.category))

    def on_withholding(self) -> str:
        """Say how far the unanswered offers can have moved a figure."""
        move = self.withheld * self._scale.length
        return sentences.on_withholding(self.unanswered or 0, None, move, self._scale)

    def to_dict(self) -> dict[str, Any]:
        frozen, scale = self.question.to_dict(), self._scale
        keys = ("name", "kind", "text", "grid", "heading")
        document = {key: frozen[key] for key in keys if key in frozen}
        if self.mean or self.means:
            document["range"] = [scale.low, scale.high]
        if meaning := self.question.meaning:
            document["meaning"] = meaning
        found: dict[str, Any] = {"reports": self.reports}
        if self.mean:
            found["mean"] = self.mean.to_dict()
        elif self.means:
            found["means"] = [row.to_dict() for row in self.means]
        else:
            found["estimates"] = [row.to_dict() for row in self.estimates]
        if any(variable.edges for variable in self.question.variables):
            found["median"] = self.median and asdict(self.median)
        if self.question.search:
            found["smallest"] = self.smallest
        if self.answered:
            found["answered"] = self.answered.to_dict()
        notes = {"reason": self.reason, "unanswered": self.unanswered, "skipped": self.skipped}
        return document | found | {key: note for key, note in notes.items() if note is not None}


@dataclass(frozen=True)
class SegmentResults:
    """The results among those with the labels in `group`. Index it by a question's name."""

    group: Mapping[str, str]
    respondents: int
    questions: list[QuestionResults]

    def __getitem__(self, name: str) -> QuestionResults:
        return _named(self.questions, name)

    def to_dict(self) -> dict[str, Any]:
        questions = [found.to_dict() for found in self.questions]
        return {"group": dict(self.group), "respondents": self.respondents, "questions": questions}


@dataclass(frozen=True)
class QuestionnaireResults(Presentable):
    """Index it by a question's name. Estimates are for all `respondents`, whoever was asked what.

    `totals` counts the reports `accepted` and `refused`, with the `skipped` items of a run or the
    `unanswered` offers of a collector. No estimate rests on fewer than `min_reports` reports.
    `by` has the results of each group, if they were asked for. `weights` says how respondents
    were weighted, as in the JSON, and `population` whether margins allow for sampling them.
    With waves, `wave` is a number from 1 or `"all"`, and a person is a respondent once in each
    wave.
    """

    questionnaire: Questionnaire = field(repr=False)
    questions: list[QuestionResults]
    respondents: int
    totals: Mapping[str, int]
    _: KW_ONLY
    min_reports: int = 0
    simulated: bool = False
    by: list[SegmentResults] = field(default_factory=list)
    weights: Mapping[str, Any] | None = None
    population: bool = False
    wave: int | str | None = None
    final_waves: int | None = None
    """How many of a collector's waves can take no more reports. Internal."""

    @property
    def final(self) -> bool | None:
        """Whether a collector's `wave` can take no more reports. Other results have `None`."""
        return self._is_final(self.wave)

    def _is_final(self, wave: int | str | None) -> bool | None:
        if wave is None or self.final_waves is None:
            return None
        return (self.questionnaire.waves.count if wave == ALL else int(wave)) <= self.final_waves

    def _on_wave(self, wave: int | str | None) -> dict[str, Any]:
        """Return the keys that say when a wave opens, and whether it is final."""
        found: dict[str, Any] = {"final": self._is_final(wave)}
        if wave not in (None, ALL):
            found["opens"] = moment_text(self.questionnaire.waves.opens(int(wave or 0) - 1))
        return {key: value for key, value in found.items() if value is not None}

    @property
    def accepted(self) -> int:
        return self.totals["accepted"]

    @property
    def refused(self) -> int:
        return self.totals["refused"]

    def __getitem__(self, name: str) -> QuestionResults:
        return _named(self.questions, name)

    @cached_property
    def differences(self) -> list[Difference]:
        """How each share and mean in `by` differs from the other groups', or the wave before's."""
        entries = ((segment.group, segment.to_dict()["questions"]) for segment in self.by)
        figures = [(group, figures_in(questions)) for group, questions in entries]
        return between_segments(figures, WAVE if self.wave else None)

    def counts(self) -> dict[str, int]:
        return dict(self.totals)

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        context = {
            "min_reports": self.min_reports,
            "simulated": self.simulated,
            "weights": self.weights,
            "population": self.population,
        }
        by_group = {
            "by": [
                each.to_dict() | self._on_wave(self.wave and each.group.get(WAVE))
                for each in self.by
            ],
            "differences": [difference.to_dict() for difference in self.differences],
        }
        return {
            **self.questionnaire.summary(),
            **({"wave": self.wave} | self._on_wave(self.wave) if self.wave else {}),
            "respondents": self.respondents,
            **self.counts(),
            **{name: value for name, value in context.items() if value},
            "questions": [found.to_dict() for found in self.questions],
            **(by_group if self.by else {}),
        }

    def writeup(self) -> Writeup:
        notes = {found.name: found.on_withholding() for found in self.questions if found.withheld}
        return writeup_of(self.to_dict(), self.questionnaire, self.differences, notes)


def with_interval(value: Any, error: Any) -> tuple[Any, Any, Any, Any]:
    return value, error, value - Z_95 * error, value + Z_95 * error


def _named(questions: list[QuestionResults], name: str) -> QuestionResults:
    named = {found.name: found for found in questions}
    if name not in named:
        raise KeyError(f"no question is named {quoted(name)}; choose from {listing(named)}")
    return named[name]
