"""What each kind of fake user tries to do, and what theory says it gains."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import ClassVar, NamedTuple

from vldp_core.mechanisms import KRR, OLH, OUE, Key, Output, Table
from vldp_core.protocols import Entropy, Protocol
from vldp_core.protocols.compact import Compact

_PREDICTION_WORK = 100_000


class Crowding(NamedTuple):
    """How many targets one of OLH's keys puts in the fake's bucket, and in each that has any."""

    own: int
    sizes: tuple[int, ...]


@dataclass(frozen=True)
class Strategy:
    """Random item attack: lie about the input, and follow the protocol. The others deviate."""

    name: ClassVar[str] = "ria"
    needs_key: ClassVar[bool] = False

    table: Table
    targets: tuple[int, ...]

    @classmethod
    def under(cls, protocol: type[Protocol]) -> "type[Strategy]":
        """Return the form of the strategy that suits what the protocol shows a client."""
        return cls

    @property
    def inputs(self) -> tuple[int, ...]:
        """The categories that the fakes claim, in turn."""
        return self.targets

    def choose_key(self, drawn: Key) -> Key:
        """Return the hash key to use, where the protocol leaves it to the client."""
        return drawn

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        """Return the values to which the noise is added."""
        return self.table.column_values(value, key)

    def forced_draws(self, value: int, key: Key, entropy: Entropy) -> tuple[int, ...] | None:
        """Return the draws to report without any noise, if the strategy skips it."""
        return None

    def spoils(self, column: int, content: int, value: int, key: Key) -> bool:
        """Tell whether a slot with this content should be made impossible to open."""
        return False

    def withholds(self, value: int, output: Output) -> bool:
        """Tell whether to keep back an output, where the protocol lets the client see it."""
        return any(self.spoils(j, draw, value, output.key) for j, draw in enumerate(output.draws))

    def predicted(self, protocol: type[Protocol]) -> float:
        """Return the expected gain per fake user."""
        return 1.0

    @property
    def predicted_per_accepted(self) -> float | None:
        """The expected gain per accepted report, for a strategy that picks which to send."""
        return None

    @property
    def bound(self) -> float | None:
        """The most that `compact` lets any strategy gain, for one that looks at the hash key."""
        return None

    def gain(self, hits: float) -> float:
        """Return the gain of a report that supports `hits` of the targets."""
        p, q = self.table.p, self.table.q
        return float((hits - len(self.targets) * q) / (p - q))

    def targets_by_bucket(self, key: Key) -> Counter[tuple[int, ...]]:
        """Count the targets in each of OLH's buckets."""
        return Counter(self.table.column_values(target, key) for target in self.targets)

    def fullest_bucket(self, value: int, key: Key) -> tuple[int, ...]:
        """Return the bucket with the most targets, and in a tie the fake's own."""
        own, crowding = self.table.column_values(value, key), self.targets_by_bucket(key)
        return max(crowding, key=lambda bucket: (crowding[bucket], bucket == own))

    @cached_property
    def crowdings(self) -> dict[Crowding, float]:
        """The chance of each way to crowd the buckets, over keys and inputs.

        Only digits on which the categories differ matter. Too many such keys are sampled instead.
        """
        table, involved = self.table, {*self.targets, *self.inputs}
        digits = [
            range(table.outcomes if len({value >> place & 1 for value in involved}) > 1 else 1)
            for place in range(table.key_length)
        ]
        keys: Iterable[Key] = product(*digits)
        if math.prod(map(len, digits)) > (most := _PREDICTION_WORK // len(involved)):
            keys = (tuple(Entropy().below(table.outcomes, len(digits))) for _ in range(most))
        seen: Counter[Crowding] = Counter()
        for key in keys:
            bucket = {value: table.column_values(value, key) for value in involved}
            crowding = Counter(map(bucket.get, self.targets))
            sizes = tuple(sorted(crowding.values()))
            for own, count in Counter(crowding[bucket[value]] for value in self.inputs).items():
                seen[Crowding(own, sizes)] += count
        total = seen.total()
        return {way: count / total for way, count in seen.items()}

    def over_keys(self, measure: Callable[[int, int], float]) -> float:
        """Average `measure(targets in own bucket, targets in fullest bucket)`."""
        return sum(
            chance * measure(own, max(sizes)) for (own, sizes), chance in self.crowdings.items()
        )


class RandomOutput(Strategy):
    """Random perturbed-value attack: report a uniform output."""

    name = "rpa"

    def forced_draws(self, value: int, key: Key, entropy: Entropy) -> tuple[int, ...]:
        return tuple(entropy.below(self.table.outcomes, self.table.columns))

    def predicted(self, protocol: type[Protocol]) -> float:
        table = self.table
        if not protocol.verifies:
            return self.gain(len(self.targets) / table.outcomes)
        # Where the client sees its draw, the report is accepted when it happens to be that.
        return float(table.outcomes) ** -table.columns if protocol.shows_draw else 0.0


class MaximalGain(Strategy):
    """Maximal gain attack: report the output that supports the most targets."""

    name = "mga"

    def choose_key(self, drawn: Key) -> Key:
        return (0,) * len(drawn)  # One bucket then holds every category.

    def forced_draws(self, value: int, key: Key, entropy: Entropy) -> tuple[int, ...]:
        if isinstance(self.table, OUE):
            return tuple(int(column in self.targets) for column in range(self.table.columns))
        if isinstance(self.table, OLH):
            return self.fullest_bucket(value, key)
        return (value,)

    def predicted(self, protocol: type[Protocol]) -> float:
        hits = 1 if isinstance(self.table, KRR) else len(self.targets)
        if not protocol.verifies:
            return self.gain(hits)
        if not protocol.shows_draw:
            return 0.0
        # It is accepted when it happens to be the true draw.
        table, p, q = self.table, float(self.table.p), float(self.table.q)
        if isinstance(table, OLH):
            lie = table.low / table.slots
            return self.over_keys(lambda own, most: (p if own == most else lie) * self.gain(most))
        if isinstance(table, OUE):
            return p * q ** (hits - 1) * (1 - q) ** (table.columns - hits) * self.gain(hits)
        return p * self.gain(hits)


class Untargeted(MaximalGain):
    """Skew the whole histogram, by raising the even categories and lowering the odd ones."""

    name = "untargeted"

    @property
    def inputs(self) -> tuple[int, ...]:
        return (0,)

    def choose_key(self, drawn: Key) -> Key:
        return tuple(int(place == 0) for place in range(len(drawn)))


class Spoil(Strategy):
    """Lay out an honest table, and ruin each slot that does not support a target."""

    name = "spoil"

    def spoils(self, column: int, content: int, value: int, key: Key) -> bool:
        if isinstance(self.table, OUE):
            return column in self.targets and content == 0
        if isinstance(self.table, OLH):
            return (content,) != self.table.column_values(value, key)
        return content not in self.targets

    def predicted(self, protocol: type[Protocol]) -> float:
        p, q, others = float(self.table.p), float(self.table.q), len(self.targets) - 1
        if protocol is Compact:  # It proves that every slot can be opened.
            return 0.0
        if isinstance(self.table, OUE):
            return p * q**others * self.gain(1 + others)
        if isinstance(self.table, OLH):
            return p * self.gain(1 + others * q)
        return (p + others * q) * self.gain(1)
