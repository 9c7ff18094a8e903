"""The main job: every value is a client, and the collector estimates the frequencies."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Unpack, overload

from numpy.random import Generator

from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire, read_questionnaire
from vldp_core.questionnaires.questionnaire import LONE_NAME
from vldp_core.results.estimating import results_of
from vldp_core.results.one_question import Results, check_consistent, estimate
from vldp_core.results.results import QuestionnaireResults
from vldp_core.sheets import Sheet
from vldp_core.surveys import Survey, SurveyOptions, plan
from vldp_core.trials.answers import read_answers
from vldp_core.trials.exchanges import Outcome, Progress, survey_crowd
from vldp_core.trials.interpreting import Interpreter
from vldp_core.trials.pool import open_pool
from vldp_core.trials.population import Population, read_population
from vldp_core.trials.sampling import Deal, deal
from vldp_core.trials.simulation import generator, simulate_tally

Declared = Survey | int | Iterable[object] | None
"""A survey, or the categories to plan one for."""


@dataclass(frozen=True)
class RunResults(Results):
    """`skipped` counts the missing values."""

    skipped: int


@dataclass(frozen=True)
class Method:
    """How reports are made: by the real protocol, here or on a cluster, or by simulation."""

    jobs: int | None = None
    cluster: str | None = None
    simulate: bool = False
    seed: int | None = None

    def __post_init__(self) -> None:
        if self.seed is not None and not self.simulate:
            raise InputError("real reports take no seed; drop it, or add --simulate")
        if self.simulate and self.cluster is not None:
            raise InputError("a simulation runs in this process; drop the cluster")

    def collect(
        self, items: Sequence[Survey], dealt: Deal, random: Generator, progress: Progress | None
    ) -> list[Outcome]:
        """Get one report for each category that was dealt to an item."""
        crowds = zip(items, dealt.sent, strict=True)
        if self.simulate:
            return [Outcome(simulate_tally(item.table, sent, random)) for item, sent in crowds]
        outcomes: list[Outcome] = []
        before, total = 0, sum(map(len, dealt.sent))

        def advance(done: int, _: int) -> None:
            if progress and (done or not outcomes):
                progress(before + done, total)

        with open_pool(self.jobs, self.cluster) as pool:
            for item, sent in crowds:
                outcomes.append(survey_crowd(item, sent, pool, advance))
                before += len(sent)
        return outcomes


class RunOptions(SurveyOptions, total=False):
    """The keyword arguments of `run`, for type checkers."""

    categories: int | Iterable[object] | None
    missing: str | Iterable[object] | None
    decimal: str | None
    encoding: str | None
    sheet: str | None
    skip_rows: int | None
    limit: int | None
    jobs: int | None
    cluster: str | None
    simulate: bool
    seed: int | None
    consistent: str | None
    progress: Progress | None


@overload
def run(
    values: object, survey: Questionnaire, **options: Unpack[RunOptions]
) -> QuestionnaireResults: ...
@overload
def run(
    values: object, *, question: str, **options: Unpack[RunOptions]
) -> QuestionnaireResults: ...
@overload
def run(values: object, survey: Declared = None, **options: Unpack[RunOptions]) -> RunResults: ...
def run(
    values: object,
    survey: Questionnaire | Declared = None,
    *,
    categories: int | Iterable[object] | None = None,
    question: str | None = None,
    missing: str | Iterable[object] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    skip_rows: int | None = None,
    limit: int | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    simulate: bool = False,
    seed: int | None = None,
    consistent: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[SurveyOptions],
) -> RunResults | QuestionnaireResults:
    """Run `survey` on the first `limit` of `values`, with real proofs and real messages.

    `values` is a column, or for a questionnaire a data frame or the path of a file. Without a
    survey, one is planned from `options`, the wording `question`, and `categories` or else those
    that occur. `missing` lists the markers to skip in place of the usual ones, and `decimal` is
    `"."` or `","`. A path is read with `encoding`, `sheet` and `skip_rows`, as by `read_column`.
    The work goes to `jobs` processes, by default one a core, or to the Dask scheduler at the
    address `cluster`. `simulate` draws the same noise without proofs, from `seed` if given.
    """
    check_consistent(consistent)
    method, interpreter = Method(jobs, cluster, simulate, seed), Interpreter(missing, decimal)
    random = generator(seed)
    if survey is not None and categories is not None:
        raise InputError("give a survey or its categories, not both")
    if isinstance(values, str | os.PathLike):
        values = Sheet(Path(values), encoding, sheet, skip_rows)
    elif (encoding, sheet, skip_rows) != (None, None, None):
        raise InputError("encoding, sheet and skip_rows are for a path, or for read_column(...)")
    settings = {**options} if question is None else {**options, "question": question}
    declared = categories if survey is None else survey
    questionnaire, population = _planned(declared, settings), None
    if questionnaire and not questionnaire.single:
        answers = read_answers(values, questionnaire, limit, interpreter)
    else:
        known = questionnaire.items[0].categories if questionnaire else None
        population = read_population(values, known, limit, interpreter)
        inferred = {"categories": population.categories}
        questionnaire = questionnaire or read_questionnaire(settings | inferred)
        answers = {LONE_NAME: population.indices}

    dealt = deal(questionnaire, answers, random)
    if population:
        dealt = replace(dealt, skipped=[population.skipped])
    outcomes = method.collect(questionnaire.items, dealt, random, progress)
    results = _results(questionnaire, dealt, outcomes, consistent)
    if population and isinstance(results, RunResults):
        results = replace(results, question=population.name)
    return replace(results, simulated=simulate)


def _planned(declared: Questionnaire | Declared, settings: dict[str, Any]) -> Questionnaire | None:
    if isinstance(declared, str | os.PathLike) and os.fspath(declared).endswith(".toml"):
        raise InputError("read a survey file first, with vldp.load_survey(path)")
    if not isinstance(declared, Survey | Questionnaire):
        return None if declared is None else read_questionnaire(settings | {"categories": declared})
    _check_no_options(settings)
    return Questionnaire.of(declared)


def _check_no_options(options: Collection[str]) -> None:
    if options:
        raise InputError(f"the survey is planned already; pass {', '.join(options)} to plan()")


def _results(
    questionnaire: Questionnaire, dealt: Deal, outcomes: list[Outcome], consistent: str | None
) -> RunResults | QuestionnaireResults:
    tallies = [outcome.tally for outcome in outcomes]
    counts = {
        "accepted": sum(tally.reports for tally in tallies),
        "refused": sum(outcome.refused for outcome in outcomes),
        "skipped": sum(dealt.skipped),
    }
    if survey := questionnaire.single:
        estimates = estimate(survey, tallies[0], consistent=consistent, true=dealt.true[0].counts)
        return RunResults(survey, estimates, *counts.values())
    return results_of(
        questionnaire,
        tallies,
        dealt.respondents,
        counts,
        consistent,
        skipped=dealt.skipped,
        true=dealt.true,
    )


def prepare(
    values: Iterable[object], survey: Survey | None, limit: int | None, options: SurveyOptions
) -> tuple[Survey, Population]:
    """Read the values, and plan a survey for them unless there is one."""
    _check_no_options(options if survey else ())
    population = read_population(values, survey.categories if survey else None, limit)
    return survey or plan(population.categories, **options), population
