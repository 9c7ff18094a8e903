"""A served survey's results."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from typing import TYPE_CHECKING

from vldp_core.collector import clock
from vldp_core.collector.folder import Folder
from vldp_core.collector.private_files import Directory
from vldp_core.extras import require_storage
from vldp_core.results import one_question
from vldp_core.results.counted import Analysis
from vldp_core.results.one_question import CollectorResults
from vldp_core.results.results import QuestionnaireResults
from vldp_core.text import warn

if TYPE_CHECKING:
    from vldp_core.collector.storage import Store


def results(
    directory: Directory,
    *,
    db: str | None = None,
    consistent: str | None = None,
    by: str | Sequence[str] | None = None,
    weights: object = None,
    population: bool = False,
    candidates: object = None,
    wave: int | str | None = None,
    backend: str | None = None,
) -> CollectorResults | QuestionnaireResults:
    """Estimate from the reports so far, whether or not a collector is running.

    `consistent`, `by`, `weights`, `population`, `candidates` and `wave` are as for `vldp.run`.
    """
    require_storage("reading results")
    from vldp_core.analysis.options import read_analysis
    from vldp_core.collector.storage import Store

    folder = Folder.open(directory, backend)
    analysis = read_analysis(
        folder.questionnaire, consistent, by, weights, population, candidates, wave
    )
    store = Store.open_existing(folder, db)
    if store is None:
        warn("this survey has not been served from that database")
        return results_of(folder, None, analysis)
    with closing(store):
        return results_of(folder, store, analysis)


def results_of(
    folder: Folder, store: "Store | None", analysis: Analysis
) -> CollectorResults | QuestionnaireResults:
    """Every estimate that a collector shows comes from here, under the folder's `min_reports`."""
    whole, now = folder.questionnaire, clock.now()
    respondents = store.respondents() if store and whole.has_waves else Counter()
    analysis = analysis.settled(whole, +respondents)
    totals = store.totals(analysis.only_wave) if store else {}
    found: CollectorResults | QuestionnaireResults = one_question.results_of(
        whole, totals, analysis, "unanswered", folder.min_reports()
    )
    if isinstance(found, QuestionnaireResults) and whole.has_waves:
        final = sum(whole.waves.is_final(wave, now) for wave in range(whole.waves.count))
        return replace(found, final_waves=final)
    return found
