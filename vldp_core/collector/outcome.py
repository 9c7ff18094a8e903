"""A served survey's results."""

from typing import NamedTuple

from vldp_core.collector.folder import Folder
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.results import one_question
from vldp_core.results.counted import Analysis, Counted
from vldp_core.results.one_question import CollectorResults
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


def results_of(
    folder: Folder, totals: Totals, consistent: str | None
) -> CollectorResults | QuestionnaireResults:
    """Every estimate that a collector shows comes from here, under the folder's `min_reports`."""
    refused = sum(counts.refused for counts in totals.counts)
    lost = dict(enumerate(counts.unanswered for counts in totals.counts))
    counted = Counted(dict(enumerate(totals.tallies)), totals.respondents, refused, lost)
    found: CollectorResults | QuestionnaireResults = one_question.results_of(
        folder.questionnaire,
        {(): counted},
        Analysis(consistent),
        "unanswered",
        folder.min_reports(),
    )
    return found
