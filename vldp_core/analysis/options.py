"""Checking the options that `run` and `results` share."""

from collections.abc import Iterable
from dataclasses import replace

from vldp_core.analysis.candidates import read_candidates
from vldp_core.analysis.weights import read_weights
from vldp_core.matching.spelling import match_key
from vldp_core.questionnaires import Questionnaire
from vldp_core.results.counted import Analysis


def read_analysis(
    questionnaire: Questionnaire | None,
    consistent: str | None = None,
    by: str | Iterable[str] | None = None,
    weights: object = None,
    population: bool = False,
    candidates: object = None,
    wave: int | str | None = None,
) -> Analysis:
    """Check the keywords of `run` and `results` against a survey, and read the `weights`."""
    groupings = questionnaire.groupings if questionnaire else ()
    groups = {grouping.name: grouping.labels for grouping in groupings}
    census = None if weights is None else read_weights(weights, groups)
    names = (by,) if isinstance(by, str) else () if by is None else tuple(by)
    spellings = {match_key(name): name for name in groups}
    names = tuple(spellings.get(match_key(name), name) for name in names)
    analysis = Analysis(consistent, names, census, population, wave)
    if candidates is not None:
        analysis = replace(analysis, candidates=read_candidates(candidates, questionnaire))
    analysis.check(questionnaire)
    return analysis
