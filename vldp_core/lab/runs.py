"""The main job: every value is a client, and the collector estimates the frequencies."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Unpack

from vldp_core.errors import InputError, VldpWarning
from vldp_core.lab.crowd import Progress, survey_crowd
from vldp_core.lab.pool import open_pool
from vldp_core.lab.population import Population, read_population
from vldp_core.surveys import Survey, SurveyOptions, plan
from vldp_core.surveys.estimates import Results, check_consistent, estimate
from vldp_core.text import listing


@dataclass(frozen=True)
class RunResults(Results):
    """`skipped` counts the empty values."""

    skipped: int


def run(
    values: Iterable[object],
    survey: Survey | None = None,
    *,
    limit: int | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    consistent: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[SurveyOptions],
) -> RunResults:
    """Simulate `survey` on the first `limit` of `values`, with real proofs and real messages.

    Without a survey, one is planned from `options` and the categories that occur. The work goes to
    `jobs` processes, by default one a core, or to the Dask scheduler at the address `cluster`.
    """
    check_consistent(consistent)
    survey, population = prepare(values, survey, limit, options)
    with open_pool(jobs, cluster) as pool:
        outcome = survey_crowd(survey, population.indices, pool, progress)
    true = population.true_counts()
    estimates = estimate(survey, outcome.tally, consistent=consistent, true=true)
    return RunResults(survey, estimates, outcome.tally.reports, outcome.refused, population.skipped)


def prepare(
    values: Iterable[object], survey: Survey | None, limit: int | None, options: SurveyOptions
) -> tuple[Survey, Population]:
    """Read the values, and plan a survey for them unless there is one."""
    if survey is not None:
        if options:
            raise InputError(f"the survey is planned already; pass {', '.join(options)} to plan()")
        return survey, read_population(values, survey.categories, limit)
    population = read_population(values, None, limit)
    survey = plan(population.categories, **options)
    warning = (
        "the categories were taken from the data; a real survey must fix them beforehand, "
        "since the list itself shows which answers were given"
    )
    counted = zip(population.categories, population.true_counts(), strict=True)
    if lone := [label for label, count in counted if count == 1]:
        warning += f". Seen only once, so perhaps a typo or a total: {listing(lone)}"
    warnings.warn(warning, VldpWarning, stacklevel=3)
    return survey, population
