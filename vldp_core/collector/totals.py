"""What a collector adds up for each segment that occurs, and how many segments it has room for."""

from dataclasses import dataclass, field

from vldp_core.collector.outcome import Counts
from vldp_core.errors import InputError
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire

MAX_CELLS = 2**24
"""In all the tallies of all segments, since reading results holds them in memory together."""

_LEAST_CELLS = 64
"""A smaller tally costs about as much to keep as one of this size."""


@dataclass
class SegmentTotals:
    """`counts` and `tallies` are by item, and leave out the items that nobody has sent."""

    respondents: int = 0
    counts: dict[int, Counts] = field(default_factory=dict)
    tallies: dict[int, Tally] = field(default_factory=dict)


def most_segments(questionnaire: Questionnaire) -> int:
    cells = sum(max(_LEAST_CELLS, item.table.categories) for item in questionnaire.items)
    return max(1, MAX_CELLS // cells)


def check_segments(questionnaire: Questionnaire, count: int) -> None:
    """Refuse a list of people in more segments than a collector would have room for."""
    if count > (most := most_segments(questionnaire)):
        raise InputError(
            f"these people are in over {most:,} combinations of groups, which is all that this "
            "survey's tallies have room for; use fewer groups or labels, or smaller questions"
        )
