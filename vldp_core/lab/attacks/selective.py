"""Fake users that look at their offer before they act."""

import math
from abc import ABC, abstractmethod
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from vldp_core.lab.attacks.strategies import Strategy
from vldp_core.mechanisms import OLH, OUE, Key, Output
from vldp_core.protocols import Protocol
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.trials.exchanges import WithheldError


class KeyedStrategy(Strategy):
    """A strategy that looks at OLH's hash key."""

    needs_key = True

    @property
    def bound(self) -> float | None:
        return (1 + math.sqrt(1 + (len(self.targets) - 1) / (self.table.outcomes - 1))) / 2

    def bucket_gain(self, crowd: int) -> float:
        """Return the expected gain of a noisy report of a bucket that holds `crowd` targets."""
        buckets = self.table.outcomes
        return (crowd * buckets - len(self.targets)) / (buckets - 1)


class Bucket(KeyedStrategy):
    """Add honest noise, but to the bucket that holds the most targets."""

    name = "bucket"

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        return self.fullest_bucket(value, key)

    def predicted(self, protocol: type[Protocol]) -> float:
        if issubclass(protocol, SigmaProtocol):  # Only the pledged value's own bucket counts.
            return self.over_keys(lambda own, most: self.bucket_gain(own) if own == most else 0)
        return self.over_keys(lambda own, most: self.bucket_gain(most))


@dataclass(frozen=True)
class Dropout(Strategy, ABC):
    """Follow the protocol, but report only if that moves the targets the wanted way."""

    name = "dropout"

    lower: bool = False

    @property
    def inputs(self) -> tuple[int, ...]:
        """To lower the targets, claim another category: a near one keeps `crowdings` exact."""
        if not self.lower:
            return self.targets
        size = self.table.categories
        near = (self.targets[0] ^ 1 << place for place in range(size.bit_length()))
        return (next(v for v in chain(near, range(size)) if v < size and v not in self.targets),)

    def helps(self, gain: float) -> bool:
        return gain < 0 if self.lower else gain > 0

    @abstractmethod
    def prospects(self) -> list[tuple[float, float]]:
        """Return the chance and the expected gain of each thing that a fake may see."""

    def predicted(self, protocol: type[Protocol] | None = None) -> float:
        return sum(chance * gain for chance, gain in self.prospects() if self.helps(gain))

    @property
    def predicted_per_accepted(self) -> float | None:
        sent = sum(chance for chance, gain in self.prospects() if self.helps(gain))
        return self.predicted() / sent if sent else None


class KeyDropout(Dropout, KeyedStrategy):
    """Decide from how many targets share one's bucket, as the draw is hidden."""

    @classmethod
    def under(cls, protocol: type[Protocol]) -> type[Strategy]:
        return OutputDropout if protocol.verifies and protocol.shows_draw else cls

    @property
    def bound(self) -> float | None:
        return None if self.lower else super().bound

    def column_values(self, value: int, key: Key) -> tuple[int, ...]:
        own = self.table.column_values(value, key)
        if not self.helps(self.bucket_gain(self.targets_by_bucket(key)[own])):
            raise WithheldError
        return own

    def prospects(self) -> list[tuple[float, float]]:
        return [(chance, self.bucket_gain(own)) for (own, _), chance in self.crowdings.items()]


class OutputDropout(Dropout):
    """Decide from the output itself, which `coin` shows."""

    def withholds(self, value: int, output: Output) -> bool:
        hits = sum(self.table.supports(output, target) for target in self.targets)
        return not self.helps(self.gain(hits))

    def prospects(self) -> list[tuple[float, float]]:
        return [(chance, self.gain(hits)) for hits, chance in self._hits.items()]

    @cached_property
    def _hits(self) -> dict[int, float]:
        """The chance that an output supports so many of the targets."""
        table, p, q = self.table, float(self.table.p), float(self.table.q)
        own, others = (0.0, len(self.targets)) if self.lower else (p, len(self.targets) - 1)
        law: dict[int, float] = defaultdict(float)
        if isinstance(table, OLH):
            lie = table.low / table.slots
            for crowding, chance in self.crowdings.items():
                law[crowding.own] += chance * (p - lie)
                law[0] += chance * lie * (table.buckets - len(crowding.sizes))
                for size in crowding.sizes:
                    law[size] += chance * lie
        elif isinstance(table, OUE):
            for hits in range(others + 1):
                chance = math.comb(others, hits) * q**hits * (1 - q) ** (others - hits)
                law[hits] += chance * (1 - own)
                law[hits + 1] += chance * own
        else:
            law[1] = own + others * q
            law[0] = 1 - law[1]
        return law
