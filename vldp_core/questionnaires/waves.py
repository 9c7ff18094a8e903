"""When a questionnaire is asked again, and in which of those waves each participant takes part."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from vldp_core.errors import InputError
from vldp_core.key_checks import check_keys, read_table
from vldp_core.limits import check_count
from vldp_core.mechanisms.epsilon import MAX_TOTAL_EPSILON
from vldp_core.questionnaires.parts import sample
from vldp_core.times import duration_text, moment_text, read_duration

WAVE = "wave"
"""What results and a run's data call the wave, among the groups."""
MAX_WAVES = 1024
MAX_NUMBERED_ITEMS = 2**16
_LATEST_START = 2**33
_LONGEST = 366 * 86_400


@dataclass(frozen=True)
class Waves:
    """`count` waves of `every` seconds from the Unix time `starts`. A respondent is in `each`.

    Waves are numbered from 0 here and on the wire, and from 1 wherever a person reads of them.
    """

    starts: int
    every: int
    count: int
    each: int

    def check(self, epsilon: float, items: int) -> None:
        if (total := self.each * epsilon) > MAX_TOTAL_EPSILON:
            raise InputError(
                f"{self.each:,} waves at epsilon {epsilon:g} cost a respondent "
                f"{total:g}, and the limit is {MAX_TOTAL_EPSILON}; lower each, under [waves]"
            )
        if self.count * items > MAX_NUMBERED_ITEMS:
            raise InputError(
                f"{items:,} items allow at most {MAX_NUMBERED_ITEMS // items:,} waves; lower count"
            )

    def __str__(self) -> str:
        some = f"{self.each:,} of " * (self.each < self.count)
        return (
            f"in {some}{self.count:,} wave{'s' * (self.count > 1)} of {duration_text(self.every)}, "
            f"from {moment_text(self.opens(0))}"
        )

    def at(self, now: float) -> int:
        """Return the wave that is open. It is below 0 before the first, and runs on at the end."""
        return (math.floor(now) - self.starts) // self.every

    def nearest(self, now: float) -> int:
        return min(max(self.at(now), 0), self.count - 1)

    def opens(self, wave: int) -> datetime:
        return datetime.fromtimestamp(self.starts + wave * self.every, UTC)

    def is_final(self, wave: int, now: float) -> bool:
        """What was begun in a wave may be finished during the next, and no later."""
        return self.at(now) > wave + 1

    def share_of(self, respondents: int) -> int:
        """Return how many of them one wave can expect."""
        return max(1, respondents * self.each // self.count)

    def spread(self, pooled: int = 1, population: bool = False) -> float:
        """Bound the variance that comes of who answered, where 1 is as if all were strangers.

        A wave's respondents are a draw from those of all the waves. Against a `population`, the
        worst is that everyone repeats one answer in each of the `pooled` waves that they are asked.
        """
        if not population:
            return 1 - self.each / self.count
        return 1 + (self.each - 1) * (pooled - 1) / max(self.count - 1, 1)

    def picked(self, seed: bytes) -> Sequence[int]:
        return range(self.count) if self.each == self.count else sample(seed, self.each, self.count)


ONCE = Waves(starts=-(2**62), every=2**63, count=1, each=1)
"""A questionnaire without waves has one, which is always open."""


def read_waves(data: object) -> Waves:
    """Read the frozen form."""
    keys = read_table("table [waves]", data, ("starts", "every", "count", "each"))
    check_count("the waves' start, in seconds since 1970,", keys["starts"], 0, _LATEST_START)
    check_count("the length of a wave, in seconds,", keys["every"], 1, _LONGEST)
    check_count("the count of waves", keys["count"], 1, MAX_WAVES)
    check_count("each, the waves of one respondent,", keys["each"], 1, keys["count"])
    return Waves(**keys)


def plan_waves(data: object) -> Waves:
    """Read a file's table."""
    if not isinstance(data, Mapping):
        raise InputError(
            'under [waves], write starts = 2030-01-07T00:00:00Z, every = "7d" and count = 12'
        )
    for key in data.keys() & {"epsilon", "title", "intro", "ask", "protocol", "language"}:
        raise InputError(f"{key} is for the whole survey; move it above [waves]")
    check_keys(data, ("starts", "every", "count", "each"))
    keys = dict(read_table("table [waves]", dict(data), ("starts", "every", "count"), ("each",)))
    every = read_duration("every", str(keys["every"]))
    keys["every"] = int(every) if every.is_integer() else every
    return read_waves({"each": keys["count"]} | keys | {"starts": _unix_time(keys["starts"])})


def _unix_time(starts: object) -> int:
    try:
        moment = datetime.fromisoformat(starts) if isinstance(starts, str) else starts
    except ValueError:
        moment = None
    if not isinstance(moment, datetime) or moment.utcoffset() is None:
        raise InputError(
            "starts must be a date and a time with its offset from UTC, such as "
            "2030-01-07T00:00:00Z or 2030-01-07T09:00:00+01:00"
        )
    return math.floor(moment.timestamp())
