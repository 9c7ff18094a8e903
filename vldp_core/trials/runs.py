"""The main job: every value is a client, and the collector estimates the frequencies."""

import os
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack, overload

from numpy.random import Generator

from vldp_core.analysis.options import read_analysis
from vldp_core.errors import InputError
from vldp_core.planning import read_questionnaire
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.results.counted import Counted, wave_in
from vldp_core.results.one_question import RunResults, results_of
from vldp_core.results.results import QuestionnaireResults
from vldp_core.sheets import Sheet
from vldp_core.surveys import Survey, SurveyOptions, plan
from vldp_core.trials.answers import read_answers, read_categories
from vldp_core.trials.exchanges import Indices, Outcome, Progress, send
from vldp_core.trials.interpreting import Interpreter
from vldp_core.trials.sampling import Draw, draw
from vldp_core.trials.simulation import generator, simulate_cells, simulate_tally

Declared = Survey | int | Iterable[object] | None
"""A survey, or the categories to plan one for."""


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
    by: str | Sequence[str] | None
    weights: object
    population: bool
    candidates: object
    wave: int | str | None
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
    by: str | Sequence[str] | None = None,
    weights: object = None,
    population: bool = False,
    candidates: object = None,
    wave: int | str | None = None,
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

    `by` names groups to give results for. `weights` is a path, a data frame or a mapping with the
    population's `count` of some groups. With `population`, margins allow for the respondents being
    a random sample of a large one. `candidates` are strings to estimate for `free_text`, in place
    of a search: a list, a path, a data frame, or a mapping from questions' names to lists.

    With waves, the column `wave` has each row's, from 1. Results are for the latest, unless `wave`
    is another number or `"all"`, or `by` has `"wave"`.
    """
    if seed is not None and not simulate:
        raise InputError("real reports take no seed; drop it, or add --simulate")
    if simulate and cluster is not None:
        raise InputError("a simulation runs in this process; drop the cluster")
    interpreter, random = Interpreter(missing, decimal), generator(seed)
    if survey is not None and categories is not None:
        raise InputError("give a survey or its categories, not both")
    if isinstance(values, str | os.PathLike):
        values = Sheet(Path(values), encoding, sheet, skip_rows)
    elif (encoding, sheet, skip_rows) != (None, None, None):
        raise InputError("encoding, sheet and skip_rows are for a path, or for read_column(...)")
    settings = {**options} if question is None else {**options, "question": question}
    declared = categories if survey is None else survey
    questionnaire = _planned(declared, settings)
    analysis = read_analysis(questionnaire, consistent, by, weights, population, candidates, wave)
    if questionnaire is None:
        inferred, values = read_categories(values, limit, interpreter)
        questionnaire = read_questionnaire(settings | {"categories": inferred})
    answers = read_answers(values, questionnaire, limit, interpreter)
    drawn = questionnaire
    if seed is not None and questionnaire.searches:
        # Texts are hashed with the digest, which is new in each plan.
        drawn = replace(questionnaire, id=random.bytes(16).hex())
    draws = draw(drawn, answers, random)
    waves = {segment: wave_in(drawn, segment) for segment in draws}
    analysis = analysis.settled(drawn, waves.values())
    draws = {key: each for key, each in draws.items() if analysis.only_wave in (None, waves[key])}
    if simulate:
        outcomes = [outcome for each in draws.values() for outcome in _simulated(each, random)]
    else:
        crowds = [crowd for each in draws.values() for crowd in each.crowds]
        outcomes = send(crowds, jobs, progress, cluster)
    counted = _counted(draws, iter(outcomes))
    results: RunResults | QuestionnaireResults = results_of(drawn, counted, analysis, "skipped")
    if isinstance(results, RunResults):
        return replace(results, question=answers.column or None, simulated=simulate)
    return replace(results, questionnaire=questionnaire, simulated=simulate)


def _simulated(drawn: Draw, random: Generator) -> Iterator[Outcome]:
    for number, crowd in enumerate(drawn.crowds):
        simulate = simulate_cells if number in drawn.hashed else simulate_tally
        yield Outcome(simulate(crowd.survey.table, crowd.values, random))


def _counted(draws: Mapping[Segment, Draw], outcomes: Iterator[Outcome]) -> dict[Segment, Counted]:
    """Give each segment, in turn, the outcomes of its crowds."""
    counted = {}
    for segment, each in draws.items():
        own = [next(outcomes) for _ in each.crowds]
        tallies = {number: outcome.tally for number, outcome in enumerate(own)}
        counted[segment] = replace(each.known, tallies=tallies, refused=sum(o.refused for o in own))
    return counted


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


def prepare(
    values: Iterable[object], survey: Survey | None, limit: int | None, options: SurveyOptions
) -> tuple[Survey, Indices]:
    """Read the values that are not missing, and plan a survey for them unless there is one."""
    _check_no_options(options if survey else ())
    data: object = values
    reader = Interpreter()
    if survey is None:
        inferred, data = read_categories(values, limit, reader)
        survey = plan(inferred, **options)
    (found,) = read_answers(data, Questionnaire.of(survey), limit, reader).given.values()
    indices = found[found >= 0].view(f"u{found.itemsize}")
    if not len(indices):
        raise InputError("the data has no answers")
    return survey, indices
