"""What was counted in each segment, and how it is to be analysed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms.estimators import CONSISTENT
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.variables import Variable
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results.documents import group_label
from vldp_core.results.ratios import Floats
from vldp_core.text import check_choice, listing, quoted, warn

ALL = "all"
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
    """The options of `run` and `results` that bear on the estimates.

    `wave` is a number from 1, `ALL`, or `None` while it is left to `settled`.
    """

    consistent: str | None = None
    by: tuple[str, ...] = ()
    weights: Census | None = None
    population: bool = False
    wave: int | str | None = None
    candidates: Mapping[str, Sequence[str]] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        if self.consistent is not None:
            check_choice("consistent estimator", self.consistent, CONSISTENT)

    def check(self, questionnaire: Questionnaire | None) -> None:
        """A survey that is yet to be planned, from one column, has no groups or waves."""
        for names in self.by, self.weights.names if self.weights else ():
            _places(labels_of(questionnaire), names)
        if self.wave is None:
            return
        if not (questionnaire and questionnaire.has_waves):
            raise InputError("this survey has no waves; a survey declares them under [waves]")
        if str(self.wave) not in (ALL, *labels_of(questionnaire)[WAVE]):
            raise InputError(f"wave must be from 1 to {questionnaire.waves.count}, or all")
        if WAVE in self.by and self.wave != ALL:
            raise InputError("results by wave are for all the waves; drop --wave or --by wave")

    def settled(self, questionnaire: Questionnaire, reported: Iterable[int]) -> "Analysis":
        """Say which wave is meant. By default it is the latest of those `reported`, from 0."""
        if not questionnaire.has_waves:
            return self
        if self.wave == ALL or WAVE in self.by:
            return replace(self, wave=ALL)
        return replace(self, wave=int(self.wave or max(reported, default=0) + 1))

    @property
    def only_wave(self) -> int | None:
        """Once it is settled, the one wave that is read, from 0."""
        return self.wave - 1 if isinstance(self.wave, int) else None


def labels_of(questionnaire: Questionnaire | None) -> dict[str, list[str]]:
    """Return the labels of all that results can be split by, in the order of a segment."""
    if questionnaire is None:
        return {}
    found = {grouping.name: list(grouping.labels) for grouping in questionnaire.groupings}
    waves = [str(wave + 1) for wave in range(questionnaire.waves.count)]
    return found | ({WAVE: waves} if questionnaire.has_waves else {})


def wave_in(questionnaire: Questionnaire, segment: Segment) -> int:
    """Invert `in_wave`."""
    return segment[-1] if questionnaire.has_waves else 0


def in_wave(questionnaire: Questionnaire, segment: Segment, wave: int) -> Segment:
    """To the results, a wave is one more group, after the others. Its items count from 0."""
    return (*segment, wave) if questionnaire.has_waves else segment


def split(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], names: Sequence[str]
) -> dict[Segment, list[Segment]]:
    """Gather the segments by their labels in the groups `names`."""
    places, found = _places(labels_of(questionnaire), names), defaultdict(list)
    for segment in counted:
        found[tuple(segment[place] for place in places)].append(segment)
    return dict(sorted(found.items()))


def labelled(questionnaire: Questionnaire, names: Sequence[str], key: Segment) -> dict[str, str]:
    labels = labels_of(questionnaire)
    return {name: labels[name][index] for name, index in zip(names, key, strict=True)}


def weighting_of(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], census: Census | None
) -> tuple[dict[Segment, float], dict[str, Any] | None]:
    """Return how many people each respondent of a segment stands for, and the JSON's `weights`.

    Each wave is weighted by itself, and counts for as much as its respondents.
    """
    if not census:
        return dict.fromkeys(counted, 1.0), None
    names, counts = census
    weights, missed = dict.fromkeys(counted, 0.0), dict[Segment, float]()
    waves = split(questionnaire, counted, [WAVE] * questionnaire.has_waves)
    waves = {key: own for key, own in waves.items() if any(counted[s].respondents for s in own)}
    for segments in waves.values() or [[]]:
        own = {segment: counted[segment] for segment in segments}
        found, absent = _weights(questionnaire, own, census)
        size = sum(each.respondents for each in own.values()) if len(waves) > 1 else 1
        weights |= {segment: size * weight for segment, weight in found.items()}
        missed |= absent
    left_out = [labelled(questionnaire, names, key) for key in missed]
    if labels := list(map(group_label, left_out)):
        where = " in some wave" * (len(waves) > 1)
        warn(
            f"nobody in {listing(labels)} has responded{where}, so the weighted results leave "
            "them out"
        )
    share = sum(missed.values()) / sum(counts.values())
    return weights, {"groups": list(names), "left_out": left_out, "left_out_share": share}


def _weights(
    questionnaire: Questionnaire, counted: Mapping[Segment, Counted], census: Census
) -> tuple[dict[Segment, float], dict[Segment, float]]:
    """Return each segment's weight, and the census's counts that have no respondent."""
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
    return weights, missed


def _places(labels: Iterable[str], names: Sequence[str]) -> list[int]:
    known = list(labels)
    if WAVE in names and WAVE not in known:
        raise InputError("this survey has no waves; a survey declares them under [waves]")
    if names and not known:
        raise InputError("this survey has no groups; a survey declares them under [groups]")
    if len(set(names)) < len(names):
        raise InputError("a group is named twice; name each once")
    return [known.index(check_choice("group", name, known)) for name in names]
