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
        if self.scale.signed:
            text = self.bare(value)
            return f"+{text}" if value > 0 and text.strip("0.") else text
        return self.level(value)

    def level(self, value: float) -> str:
        """Write a share or a mean, and not a change in one."""
        return self.bare(value) + ("%" if self.scale.percent else "")

    def margin(self, figure: Bounded) -> str:
        return f"±{self.bare(figure.margin)}"

    def interval(self, figure: Bounded) -> str:
        low = self.value(figure.low).removesuffix("%")
        return f"{low} to {self.value(figure.high)}"

    def with_margin(self, row: Row) -> str:
        figure = self.scale.bounded(row)
        return f"{self.value(figure.value)} {self.margin(figure)}"


def ticks(scale: Scale, rows: Sequence[Row]) -> dict[float, str]:
    """Mark a mean's whole range, or round figures from 0 to past all that `rows` show."""
    figures = list(map(scale.bounded, rows))
    if scale.signed:
        reach = max(max(-figure.low, figure.high) for figure in figures)
        steps, unit = _steps(reach or 1, _MOST_TICKS // 2), 100 if scale.percent else 1
        places = [*(-step for step in steps[:0:-1]), *steps]
        return {place: f"{unit * place:+,.12g}" if place else "0" for place in places}
    if not scale.percent:
        places = [scale.low, (scale.low + scale.high) / 2, scale.high]
        return {place: f"{place:,.15g}" for place in places}
    top = max(max(row.true or 0, row.consistent or 0) for row in rows)
    top = min(max(top, *(figure.high for figure in figures)), 1)
    return {place: f"{100 * place:g}%" for place in _steps(top or 1, _MOST_TICKS)}


def _steps(top: float, most: int) -> list[float]:
    """Return 0 and at most `most` round steps, the last of which reaches `top`."""
    power = 10.0 ** math.floor(math.log10(top / most))
    step = next(power * n for n in (1, 2, 5, 10) if power * n * most >= top * (1 - 1e-9))
    return [n * step for n in range(math.ceil(top / step - 1e-9) + 1)]
