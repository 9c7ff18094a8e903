"""What was counted in each segment, and how it is to be analysed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms.estimators import CONSISTENT
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Grouping, Segment
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.ratios import Floats
from vldp_core.text import check_choice, listing, quoted, warn


@dataclass(frozen=True)
class Counted:
    """One segment's reports. `tallies` and `lost` go by item, and may leave out one with none.

    `lost` counts a collector's unanswered offers, or a run's skipped rows. `true` is known only to
    a run: for the variables of each query, how many people are in each cell of their table.
    """

    tallies: Mapping[int, Tally]
    respondents: int
    refused: int = 0
    lost: Mapping[int, int] = field(default_factory=dict)
    true: Mapping[tuple[Variable, ...], Floats] = field(default_factory=dict)


class Census(NamedTuple):
    """How many people a population has with each combination of labels of the groups `names`."""

    names: tuple[str, ...]
    counts: Mapping[Segment, float]


@dataclass(frozen=True)
class Analysis:
    """The options of `run` and `results` that bear on the estimates."""

    consistent: str | None = None
    by: tuple[str, ...] = ()
    weights: Census | None = None
    population: bool = False

    def __post_init__(self) -> None:
        if self.consistent is not None:
            check_choice("consistent estimator", self.consistent, CONSISTENT)

    def check(self, groupings: Sequence[Grouping]) -> None:
        for names in self.by, self.weights.names if self.weights else ():
            _places(groupings, names)


def split(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], names: Sequence[str]
) -> dict[Segment, list[Segment]]:
    """Gather the segments by their labels in the groups `names`."""
    places, found = _places(questionnaire.groupings, names), defaultdict(list)
    for segment in counted:
        found[tuple(segment[place] for place in places)].append(segment)
    return dict(sorted(found.items()))


def labelled(questionnaire: Questionnaire, names: Sequence[str], key: Segment) -> dict[str, str]:
    groupings = (
        questionnaire.groupings[place] for place in _places(questionnaire.groupings, names)
    )
    return {g.name: list(g.labels)[index] for g, index in zip(groupings, key, strict=True)}


def weights_of(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], population: Census | None
) -> dict[Segment, float]:
    """Return how many people each respondent of a segment stands for."""
    if not population:
        return dict.fromkeys(counted, 1.0)
    names, counts = population
    weights, reached = dict.fromkeys(counted, 0.0), set()

    def name(key: Segment) -> str:
        return ", ".join(labelled(questionnaire, names, key).values())

    for key, segments in split(questionnaire, counted, names).items():
        if respondents := sum(counted[segment].respondents for segment in segments):
            if key not in counts:
                raise InputError(f"the weights have no count for {quoted(name(key))}; add a row")
            weights |= dict.fromkeys(segments, counts[key] / respondents)
            reached.add(key)
    if missed := [name(key) for key, count in counts.items() if count and key not in reached]:
        warn(f"nobody in {listing(missed)} has responded, so the weighted results leave them out")
    return weights


def _places(groupings: Sequence[Grouping], names: Sequence[str]) -> list[int]:
    known = [grouping.name for grouping in groupings]
    if names and not known:
        raise InputError("this survey has no groups; a survey declares them under [groups]")
    if len(set(names)) < len(names):
        raise InputError("a group is named twice; name each once")
    return [known.index(check_choice("group", name, known)) for name in names]
