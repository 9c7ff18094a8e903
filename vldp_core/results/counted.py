"""What was counted in each segment, and how it is to be analysed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms.estimators import CONSISTENT
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Grouping, Segment
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.documents import group_label
from vldp_core.results.ratios import Floats
from vldp_core.text import check_choice, listing, quoted, warn

Loss = Literal["skipped", "unanswered"]
"""What `Counted.lost` counts."""


@dataclass(frozen=True)
class Counted:
    """One segment's reports. `tallies` and `lost` go by item, and may leave out one with none.

    `lost` counts a collector's unanswered offers, or a run's skipped rows. `true` is known only to
    a run: for the variables of each query, how many people are in each cell of their table. So are
    `texts`: for each `free_text` question, how many people have each padded text.
    """

    tallies: Mapping[int, Tally]
    respondents: int
    refused: int = 0
    lost: Mapping[int, int] = field(default_factory=dict)
    true: Mapping[tuple[Variable, ...], Floats] = field(default_factory=dict)
    texts: Mapping[str, Mapping[bytes, int]] = field(default_factory=dict)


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
    candidates: Mapping[str, Sequence[str]] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        if self.consistent is not None:
            check_choice("consistent estimator", self.consistent, CONSISTENT)

    def check(self, groupings: Sequence[Grouping]) -> None:
        for names in self.by, self.weights.names if self.weights else ():
            _places(groupings, names)


def in_wave(questionnaire: Questionnaire, segment: Segment, wave: int) -> Segment:
    """To the results, a wave is one more group, after the others. Its items count from 0."""
    return (*segment, wave) if questionnaire.has_waves else segment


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


class Weighting(NamedTuple):
    """How many people each respondent of a segment stands for, by the groups `names`.

    Nobody responded among the people who are `left_out`, who are that share of the population.
    """

    weights: Mapping[Segment, float]
    names: tuple[str, ...] = ()
    left_out: Sequence[Mapping[str, str]] = ()
    left_out_share: float = 0

    def to_dict(self) -> dict[str, Any]:
        return {
            "groups": list(self.names),
            "left_out": list(self.left_out),
            "left_out_share": self.left_out_share,
        }


def weighting_of(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], census: Census | None
) -> Weighting:
    if not census:
        return Weighting(dict.fromkeys(counted, 1.0))
    names, counts = census
    weights, missed = dict.fromkeys(counted, 0.0), {key: n for key, n in counts.items() if n}
    for key, segments in split(questionnaire, counted, names).items():
        if respondents := sum(counted[segment].respondents for segment in segments):
            if key not in counts:
                label = group_label(labelled(questionnaire, names, key))
                raise InputError(
                    f"the weights have no count for {quoted(label)}, which has respondents; add "
                    "a row, with 0 to leave them out"
                )
            weights |= dict.fromkeys(segments, counts[key] / respondents)
            missed.pop(key, None)
    left_out = [labelled(questionnaire, names, key) for key in missed]
    if labels := list(map(group_label, left_out)):
        warn(f"nobody in {listing(labels)} has responded, so the weighted results leave them out")
    return Weighting(weights, names, left_out, sum(missed.values()) / sum(counts.values()))


def _places(groupings: Sequence[Grouping], names: Sequence[str]) -> list[int]:
    known = [grouping.name for grouping in groupings]
    if names and not known:
        raise InputError("this survey has no groups; a survey declares them under [groups]")
    if len(set(names)) < len(names):
        raise InputError("a group is named twice; name each once")
    return [known.index(check_choice("group", name, known)) for name in names]
