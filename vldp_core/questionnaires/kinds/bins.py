"""A number, of which only the interval is wanted."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.questionnaires.kinds.base import NumberPrompt, Question, check_report
from vldp_core.questionnaires.numbers import frozen_edges, interval, read_edges
from vldp_core.questionnaires.variables import Quantity, Span, Variable

_MOST_SHOWN = 50


@dataclass(frozen=True, kw_only=True)
class Bins(NumberPrompt):
    kind = "bins"
    keys = ("bins",)

    edges: tuple[float, ...]

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        check_report(keys, "shares")
        return cls(edges=read_edges(keys["bins"]), **common)

    def _own_keys(self) -> dict[str, Any]:
        return {"bins": frozen_edges(self.edges)}

    @property
    def quantity(self) -> Quantity:
        return Quantity(((self.name, 0),), self.optional, Span(self.edges[0], self.edges[-1]))

    def _variables(self) -> list[Variable]:
        return [self.quantity.binned(self.name, self.edges)]

    @property
    def labels(self) -> list[str]:
        return self.variables[0].categories

    @property
    def covered(self) -> str:
        return interval(self.edges[0], self.edges[-1])

    @property
    def expected(self) -> str:
        endless = math.isinf(self.edges[0]) and math.isinf(self.edges[-1])
        return "a number" if endless else f"a number ({self.covered})"

    @property
    def preview(self) -> str:
        more = len(self.labels) - _MOST_SHOWN
        shown = "; ".join(self.labels[:_MOST_SHOWN])
        return f"a number, sent as one of: {shown}" + f"; {more:,} more" * (more > 0)

    def accept(self, number: float) -> float:
        if not self.edges[0] <= number < self.edges[-1]:
            raise InputError(f"the number is outside the bins, which cover {self.covered}")
        return number
