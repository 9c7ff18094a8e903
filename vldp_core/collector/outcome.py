"""A served survey's results."""

from dataclasses import dataclass
from typing import NamedTuple

from vldp_core.mechanisms.tally import Tally
from vldp_core.surveys import Survey
from vldp_core.surveys.estimates import Results, estimate


class Counts(NamedTuple):
    """`refused` counts invitations that sent a refused report, however often they sent one."""

    offers: int = 0
    accepted: int = 0
    refused: int = 0

    @property
    def unanswered(self) -> int:
        """Offers with no accepted report. The plain protocol makes no offers."""
        return self.offers - self.accepted if self.offers else 0


@dataclass(frozen=True)
class CollectorResults(Results):
    """`unanswered` counts the offers issued that have no accepted report."""

    unanswered: int


def results_of(
    survey: Survey, counts: Counts, tally: Tally, consistent: str | None
) -> CollectorResults:
    estimates = estimate(survey, tally, consistent=consistent)
    return CollectorResults(survey, estimates, counts.accepted, counts.refused, counts.unanswered)
