"""A served survey's results."""

from dataclasses import dataclass
from typing import NamedTuple

from vldp_core.collector.folder import Folder
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.results import estimating
from vldp_core.results.one_question import Results, check_consistent, estimate
from vldp_core.results.results import QuestionnaireResults

OUTCOMES = ("accepted", "refused", "unanswered")


class Counts(NamedTuple):
    """`refused` counts the exchanges with a refused report, however often one was sent."""

    offers: int = 0
    accepted: int = 0
    refused: int = 0

    @property
    def unanswered(self) -> int:
        """Offers with no accepted report. The plain protocol makes no offers."""
        return self.offers - self.accepted if self.offers else 0


class Totals(NamedTuple):
    """`counts` and `tallies` have one entry an item."""

    counts: list[Counts]
    tallies: list[Tally]
    respondents: int = 0

    @classmethod
    def empty(cls, questionnaire: Questionnaire) -> "Totals":
        items = questionnaire.items
        return cls([Counts()] * len(items), [item.tally() for item in items])


@dataclass(frozen=True)
class CollectorResults(Results):
    """`unanswered` counts the offers issued that have no accepted report."""

    unanswered: int


def results_of(
    folder: Folder, totals: Totals, consistent: str | None
) -> CollectorResults | QuestionnaireResults:
    """Every estimate that a collector shows comes from here, under the folder's `min_reports`."""
    check_consistent(consistent)
    questionnaire, least = folder.questionnaire, folder.min_reports()
    sums = {name: sum(getattr(counts, name) for counts in totals.counts) for name in OUTCOMES}
    if survey := questionnaire.single:
        enough = sums["accepted"] >= least
        estimates = estimate(survey, totals.tallies[0], consistent=consistent) if enough else []
        return CollectorResults(survey, estimates, *sums.values(), min_reports=least)
    return estimating.results_of(
        questionnaire,
        totals.tallies,
        totals.respondents,
        sums,
        consistent,
        min_reports=least,
        unanswered=[counts.unanswered for counts in totals.counts],
    )
