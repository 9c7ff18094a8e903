"""A served survey's results."""

from collections.abc import Mapping, Sequence
from contextlib import closing

from vldp_core.collector.folder import Directory, Folder
from vldp_core.extras import require_storage
from vldp_core.questionnaires.groupings import Segment
from vldp_core.results import one_question
from vldp_core.results.counted import Analysis, Counted
from vldp_core.results.one_question import CollectorResults
from vldp_core.results.results import QuestionnaireResults
from vldp_core.text import warn


def results(
    directory: Directory,
    *,
    db: str | None = None,
    consistent: str | None = None,
    by: str | Sequence[str] | None = None,
    weights: object = None,
    population: bool = False,
    candidates: object = None,
    backend: str | None = None,
) -> CollectorResults | QuestionnaireResults:
    """Estimate from the reports so far, whether or not a collector is running.

    `consistent`, `by`, `weights`, `population` and `candidates` are as for `vldp.run`.
    """
    require_storage("reading results")
    from vldp_core.collector.storage import Store
    from vldp_core.sheets.weights import read_analysis

    folder = Folder.open(directory, backend)
    analysis = read_analysis(folder.questionnaire, consistent, by, weights, population, candidates)
    store = Store.open_existing(folder, db)
    if store is None:
        warn("this survey has not been served from that database")
        return results_of(folder, {}, analysis)
    with closing(store):
        return results_of(folder, store.totals(), analysis)


def results_of(
    folder: Folder, totals: Mapping[Segment, Counted], analysis: Analysis
) -> CollectorResults | QuestionnaireResults:
    """Every estimate that a collector shows comes from here, under the folder's `min_reports`."""
    found: CollectorResults | QuestionnaireResults = one_question.results_of(
        folder.questionnaire, totals, analysis, "unanswered", folder.min_reports()
    )
    return found
