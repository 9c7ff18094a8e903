"""For how many segments and waves a collector has room to keep tallies."""

from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire

MAX_CELLS = 2**24
"""In all the tallies of all segments, since reading results holds them in memory together."""
MAX_CELLS_OF_WAVES = 2**26
"""The same for all the waves together, which are read together less often."""

_LEAST_CELLS = 64
"""A smaller tally costs about as much to keep as one of this size."""


def most_segments(questionnaire: Questionnaire) -> int:
    room = min(MAX_CELLS, MAX_CELLS_OF_WAVES // questionnaire.waves.count)
    return max(1, room // _cells(questionnaire))


def check_waves(questionnaire: Questionnaire) -> None:
    """Refuse more waves than there is room for, even with everyone in one segment."""
    if questionnaire.waves.count > (most := MAX_CELLS_OF_WAVES // _cells(questionnaire)):
        raise InputError(
            f"a collector has room for the tallies of {most:,} waves of these questions; "
            "lower count, or use smaller questions"
        )


def check_segments(questionnaire: Questionnaire, count: int) -> None:
    """Refuse a list of people in more segments than a collector would have room for."""
    if count > (most := most_segments(questionnaire)):
        raise InputError(
            f"these people are in over {most:,} combinations of groups, which is all that this "
            "survey's tallies have room for; use fewer groups or labels, or smaller questions"
        )


def _cells(questionnaire: Questionnaire) -> int:
    return sum(max(_LEAST_CELLS, item.table.categories) for item in questionnaire.items)
