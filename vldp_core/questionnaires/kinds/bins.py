"""A number, of which only the interval is wanted."""

import math
import struct
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.questionnaires.kinds.base import Axis, Question
from vldp_core.questionnaires.quantities import read_bound, read_quantity, written
from vldp_core.text import listing, quoted, warn

MAX_BINS = 1000


@dataclass(frozen=True, kw_only=True)
class Bins(Axis):
    """Each bin holds its lower edge, and not its upper one."""

    kind = "bins"
    form = "number"
    keys = ("bins", "optional", "column")

    edges: tuple[float, ...]

    @classmethod
    def from_keys(
        cls, keys: Mapping[str, Any], others: Mapping[str, Question], **common: Any
    ) -> Self:
        declared = keys["bins"]
        if hasattr(declared, "tolist"):  # a numpy array or a pandas column
            declared = declared.tolist()
        if not isinstance(declared, list | tuple | range) or not 2 < len(declared) <= MAX_BINS + 1:
            raise InputError(
                f"bins must list the edges of 2 to {MAX_BINS:,} bins, such as [18, 30, 50, inf]"
            )
        edges = tuple(read_bound("bins", edge) for edge in declared)
        if any(lower >= upper for lower, upper in pairwise(edges)):
            raise InputError("bins must rise; sort the edges, and list each once")
        return cls(edges=edges, **common)

    def warn_of_pairs(self) -> None:
        """`[18, 29, 30, 49, 50, inf]` was surely meant as 18–29, 30–49 and 50 or more."""
        widths = [upper - lower for lower, upper in pairwise(self.edges)]
        if len(widths) > 2 and set(widths[1::2]) == {1} and min(widths[::2]) > 1:
            warn(
                f"question {quoted(self.name)} has the bins {listing(self.labels)}; if you listed "
                "both ends of each, list only where each begins, and where the last ends"
            )

    @property
    def labels(self) -> list[str]:
        return [_interval(lower, upper) for lower, upper in pairwise(self.edges)]

    @property
    def covered(self) -> str:
        return _interval(self.edges[0], self.edges[-1])

    @property
    def size(self) -> int:
        return len(self.edges) - 1 + self.optional

    @property
    def _expected(self) -> str:
        endless = math.isinf(self.edges[0]) and math.isinf(self.edges[-1])
        return "a number" if endless else f"a number ({self.covered})"

    def _read(self, value: object) -> int:
        return bisect_right(self.edges, self.accept(read_quantity(value))) - 1

    def accept(self, number: float) -> float:
        if not self.edges[0] <= number < self.edges[-1]:
            raise InputError(f"the number is outside the bins, which cover {self.covered}")
        return number

    def to_dict(self) -> dict[str, Any]:
        edges = [edge if math.isfinite(edge) else str(edge) for edge in self.edges]
        return super().to_dict() | {"bins": edges}

    def hashed(self) -> list[bytes]:
        return [*super().hashed(), struct.pack(f">{len(self.edges)}d", *self.edges)]


def _interval(lower: float, upper: float) -> str:
    if math.isinf(upper):
        return f"{written(lower)} or more"
    if math.isinf(lower):
        return f"under {written(upper)}"
    return f"{written(lower)} to under {written(upper)}"
