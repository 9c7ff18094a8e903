"""What each kind of fake user tries to do, and what theory says it gains."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from statistics import fmean
from typing import ClassVar

from vldp_core.lab.crowd import WithheldError
from vldp_core.mechanisms import KRR, OLH, OUE, Key, Table
from vldp_core.protocols import Entropy

_PREDICTION_WORK = 100_000


@dataclass(frozen=True)
class Strategy:
    """Random item attack: lie about the input, and follow the protocol. The others deviate."""

    name: ClassVar[str] = "ria"
    needs_key: ClassVar[bool] = False

    table: Table
    targets: tuple[int, ...]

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

    def predicted(self, protocol: str) -> float:
        """Return the expected gain per fake user."""
        return 1.0

    def gain(self, hits: float) -> float:
        """Return the gain of a report that supports `hits` of the targets."""
        p, q = float(self.table.p), float(self.table.q)
        return (hits - len(self.targets) * q) / (p - q)

    def crowding(self, key: Key) -> Counter[tuple[int, ...]]:
        """Count the targets in each of OLH's buckets."""
        return Counter(self.table.column_values(target, key) for target in self.targets)


class RandomOutput(Strategy):
    """Random perturbed-value attack: report a uniform output."""

    name = "rpa"

    def forced_draws(self, value: int, key: Key, entropy: Entropy) -> tuple[int, ...]:
        return tuple(entropy.below(self.table.outcomes, self.table.columns))

    def predicted(self, protocol: str) -> float:
        return self.gain(len(self.targets) / self.table.outcomes) if protocol == "plain" else 0.0


class MaximalGain(Strategy):
    """Maximal gain attack: report the output that supports the most targets."""

    name = "mga"

    def choose_key(self, drawn: Key) -> Key:
        return (0,) * len(drawn)  # One bucket then holds every category.

    def forced_draws(self, value: int, key: Key, entropy: Entropy) -> tuple[int, ...]:
        if isinstance(self.table, OUE):
            return tuple(int(column in self.targets) for column in range(self.table.columns))
        if isinstance(self.table, OLH):
            return self.crowding(key).most_common(1)[0][0]
        return (value,)

    def predicted(self, protocol: str) -> float:
        hits = 1 if isinstance(self.table, KRR) else len(self.targets)
        return self.gain(hits) if protocol == "plain" else 0.0


class Untargeted(MaximalGain):
    """Skew the whole histogram, by raising the even categories and lowering the odd ones."""

    name = "untargeted"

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

    def predicted(self, protocol: str) -> float:
        p, q, others = float(self.table.p), float(self.table.q), len(self.targets) - 1
        if protocol == "compact":
            return 0.0
        if isinstance(self.table, OUE):
            return p * q**others * self.gain(1 + others)
        if isinstance(self.table, OLH):
            return p * self.gain(1 + others * q)
        return (p + others * q) * self.gain(1)


class KeyedStrategy(Strategy):
    """A strategy that looks at OLH's hash key before it acts."""

    needs_key = True

    @property
    def bound(self) -> float:
        """The most that any strategy can gain per offer under `compact`."""
        return (1 + math.sqrt(1 + (len(self.targets) - 1) / (self.table.outcomes - 1))) / 2

    def bucket_gain(self, crowd: int) -> float:
        """Return the expected gain of a noisy report of a bucket that holds `crowd` targets."""
        buckets = self.table.outcomes
        return (crowd * buckets - len(self.targets)) / (buckets - 1)

    def over_keys(self, gain: Callable[[int, int], float]) -> float:
        """Average `gain(targets in own bucket, targets in fullest bucket)` over keys and targets.

        Only digits on which the targets differ matter. Too many such keys are sampled instead.
        """
        base, targets = self.table.outcomes, self.targets
        digits = [
            range(base if len({target >> place & 1 for target in targets}) > 1 else 1)
            for place in range(self.table.key_length)
        ]
        keys: Iterable[Key] = product(*digits)
        if math.prod(map(len, digits)) > (most := _PREDICTION_WORK // len(targets)):
            keys = (tuple(Entropy().below(base, len(digits))) for _ in range(most))
        crowds = (list(self.crowding(key).values()) for key in keys)
        return fmean(sum(own * gain(own, max(c)) for own in c) / len(targets) for c in crowds)


class Bucket(KeyedStrategy):
    """Add honest noise, but to the bucket that holds the most targets."""

    name = "bucket"

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        own, crowding = self.table.column_values(value, key), self.crowding(key)
        return max(crowding, key=lambda bucket: (crowding[bucket], bucket == own))

    def predicted(self, protocol: str) -> float:
        if protocol == "compact":  # Only the pledged value's own bucket is accepted.
            return self.over_keys(lambda own, most: self.bucket_gain(own) if own == most else 0)
        return self.over_keys(lambda own, most: self.bucket_gain(most))


class Dropout(KeyedStrategy):
    """Report honestly if the key puts more than its share of the targets in one's bucket."""

    name = "dropout"

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        own = self.table.column_values(value, key)
        if self.bucket_gain(self.crowding(key)[own]) <= 0:
            raise WithheldError
        return own

    def predicted(self, protocol: str) -> float:
        return self.over_keys(lambda own, most: max(0, self.bucket_gain(own)))


STRATEGIES: dict[str, type[Strategy]] = {
    strategy.name: strategy
    for strategy in (RandomOutput, Strategy, MaximalGain, Spoil, Bucket, Dropout, Untargeted)
}
