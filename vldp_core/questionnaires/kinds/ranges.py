"""A number, whose mean is wanted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.questionnaires.kinds.base import NumberPrompt, Question, check_report
from vldp_core.questionnaires.numbers import read_bound, read_levels, read_quantity, written
from vldp_core.questionnaires.variables import Quantity, Span, Variable, exact

_MAX_STEPS = 10**6
_SLACK = 1e-6
"""How far from a whole number a count of steps may be, since doubles hold no tenths."""


@dataclass(frozen=True, kw_only=True)
class Range(NumberPrompt):
    """The number is clipped to the range. With a `step`, it must be so many of them above `low`."""

    kind = "range"
    keys = ("range", "levels", "step")

    low: float
    high: float
    levels: int = 0
    step: float | None = None

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        check_report(keys, "mean")
        ends = keys["range"]
        if not isinstance(ends, list | tuple) or len(ends) != 2:
            raise InputError("range must be the least and the greatest number, such as [0, 20]")
        low, high = (read_bound("range", end) for end in ends)
        if math.isinf(low) or math.isinf(high):
            raise InputError("range must have finite ends; pick a number to clip at, or use bins")
        if not low < high:
            raise InputError("range must rise; put the smaller number first")
        step = read_bound("step", keys["step"]) if "step" in keys else None
        if step is not None:
            steps = (high - low) / step if step > 0 else 0
            if not (0.5 < steps < _MAX_STEPS + 0.5 and _is_whole(steps)):
                raise InputError(f"step must divide the range into 1 to {_MAX_STEPS:,} equal steps")
        return cls(low=low, high=high, levels=read_levels(keys), step=step, **common)

    def _own_keys(self) -> dict[str, Any]:
        return {"range": [self.low, self.high], "levels": self.levels or None, "step": self.step}

    @property
    def quantity(self) -> Quantity:
        span = Span(self.low, self.high, exact(self.step or 0))
        return Quantity(((self.name, 0),), self.optional, span)

    def _variables(self) -> list[Variable]:
        return [self.quantity.rounded(self.name, self.levels)]

    @property
    def basis(self) -> str:
        return f"a number outside {self.quantity.span} counts as the nearer end"

    @property
    def expected(self) -> str:
        ends = f"{written(self.low)} to {written(self.high)}"
        if self.step:
            return f"a number from {ends}, in steps of {written(self.step)}"
        return f"a number (one outside {ends} counts as the nearer end)"

    def _picked(self, typed: str) -> str:
        """On a scale of steps, a number beyond an end is a slip of the finger."""
        if self.step and typed.strip() and not self.low <= read_quantity(typed) <= self.high:
            raise InputError(f"the number is outside the range; give {self.expected}")
        return typed

    def accept(self, number: float) -> float:
        clipped = min(max(number, self.low), self.high)
        if self.step and not _is_whole((clipped - self.low) / self.step):
            raise InputError(f"the number is between two steps; give {self.expected}")
        return clipped


def _is_whole(number: float) -> bool:
    return abs(number - round(number)) <= _SLACK
