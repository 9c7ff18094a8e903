"""A number, whose mean is wanted."""

import math
import secrets
import struct
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.questionnaires.kinds.base import Answers, Prompt, Question
from vldp_core.questionnaires.quantities import read_bound, read_quantity, written

MAX_LEVELS = 256


@dataclass(frozen=True, kw_only=True)
class Range(Prompt):
    """The number is clipped, and rounded at random to one of `levels` evenly spaced ones.

    `levels` is 0 until the planner has chosen it.
    """

    kind = "range"
    form = "number"
    keys = ("range", "levels", "optional", "column")

    low: float
    high: float
    levels: int = 0

    @classmethod
    def from_keys(
        cls, keys: Mapping[str, Any], others: Mapping[str, Question], **common: Any
    ) -> Self:
        ends = keys["range"]
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError("range must be the least and the greatest number, such as [0, 20]")
        low, high = (read_bound("range", end) for end in ends)
        if math.isinf(low) or math.isinf(high):
            raise InputError("range must have finite ends; pick a number to clip at, or use bins")
        if not low < high:
            raise InputError("range must rise; put the smaller number first")
        if "levels" in keys:
            check_count("levels", keys["levels"], 2, MAX_LEVELS)
        return cls(low=low, high=high, levels=keys.get("levels", 0), **common)

    @property
    def size(self) -> int:
        return self.levels + self.optional

    @property
    def _expected(self) -> str:
        ends = f"{written(self.low)} to {written(self.high)}"
        return f"a number (one outside {ends} counts as the nearer end)"

    def _read(self, value: object) -> float:
        return self.accept(read_quantity(value))

    def accept(self, number: float) -> float:
        return min(max(number, self.low), self.high)

    def position(self, number: Any) -> Any:
        """Return where clipped numbers lie, from level 0 to the last."""
        return (number - self.low) / (self.high - self.low) * (self.levels - 1)

    def encode(self, answers: Answers) -> list[int]:
        number = answers[self.name]
        if number is None:
            return [self.levels]
        below, rest = divmod(self.position(number), 1)
        return [int(below) + (secrets.SystemRandom().random() < rest)]

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"range": [self.low, self.high], "levels": self.levels}

    def hashed(self) -> list[bytes]:
        return [*super().hashed(), struct.pack(">2d", self.low, self.high), self.levels.to_bytes(4)]
