"""Rounding figures to what their margins support, and choosing an axis for them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from vldp_core.presenting.writeup import Bounded, Row, Scale

_MOST_DECIMALS = 6
_MOST_TICKS = 5


@dataclass(frozen=True)
class Rounding:
    scale: Scale
    decimals: int

    @classmethod
    def of(cls, scale: Scale, rows: Sequence[Row]) -> Self:
        """Show the least margin of a mean to two figures, and of a share to at least one."""
        least = min(min(row.margin, scale.high - scale.low) for row in rows)
        needed = 1 - math.floor(math.log10(least)) if least > 0 else 0
        if scale.percent:
            return cls(scale, min(max(1, needed - 3), _MOST_DECIMALS))
        return cls(scale, needed)

    def bare(self, value: float) -> str:
        rounded = round(value * (100 if self.scale.percent else 1), self.decimals)
        return f"{rounded:z,.{max(0, self.decimals)}f}"

    def value(self, value: float) -> str:
        return self.bare(value) + ("%" if self.scale.percent else "")

    def margin(self, figure: Bounded) -> str:
        return f"±{self.bare(figure.margin)}"

    def interval(self, figure: Bounded) -> str:
        return f"{self.bare(figure.low)} to {self.value(figure.high)}"

    def with_margin(self, row: Row) -> str:
        figure = self.scale.bounded(row)
        return f"{self.value(figure.value)} {self.margin(figure)}"


def ticks(scale: Scale, rows: Sequence[Row]) -> dict[float, str]:
    """Mark a mean's whole range, or round shares from 0 to past all that `rows` show."""
    if not scale.percent:
        places = (scale.low, (scale.low + scale.high) / 2, scale.high)
        return {place: f"{place:,.15g}" for place in places}
    top = max(max(scale.bounded(row).high, row.true or 0, row.consistent or 0) for row in rows)
    top = min(top, 1) or 1
    power = 10.0 ** math.floor(math.log10(top / _MOST_TICKS))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * _MOST_TICKS >= top * (1 - 1e-9))
    return {n * step: f"{100 * n * step:g}%" for n in range(math.ceil(top / step - 1e-9) + 1)}
