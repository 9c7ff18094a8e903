"""One item's reports, as a sample of all the respondents."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.mechanisms import estimators
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires.variance import Noise

Floats = NDArray[np.float64]

_CLEAR_OF_NOISE = 3
"""A ratio is given only when its denominator is this many standard errors above zero."""


@dataclass(frozen=True)
class Sample:
    """Estimates among those who answered, each with its standard error. It needs one report.

    With `silent` categories, which stand for no answer, they are ratios, with errors by the delta
    method. An error covers the noise and the sampling of who among the `respondents` was asked.
    """

    tally: Tally
    silent: tuple[int, ...]
    respondents: int

    def spoken(self, values: Any) -> Any:
        """Drop the silent categories from a value for each category."""
        return np.delete(values, self.silent)

    @cached_property
    def _unbiased(self) -> Floats:
        return estimators.unbiased(self.tally) / self.tally.reports

    @cached_property
    def _plausible(self) -> Floats:
        """Shares that a population could have, at which to work out a variance."""
        return estimators.simplex(self.tally) / self.tally.reports

    @cached_property
    def _rate(self) -> float:
        return self.tally.reports / max(self.respondents, self.tally.reports)

    @cached_property
    def _silence(self) -> float:
        return float(self._unbiased[list(self.silent)].sum())

    def answered(self) -> tuple[float, float]:
        count, share = len(self.silent), min(max(self._silence, 0), 1)
        return 1 - self._silence, float(self._error(count, count, share, share))

    @property
    def is_lost_in_noise(self) -> bool:
        share, error = self.answered()
        return share < _CLEAR_OF_NOISE * error

    def shares(self) -> tuple[Floats, Floats]:
        shares = self.spoken(self._unbiased)
        held = np.clip(shares, 0, 1)
        return self._ratio(shares, 1, 1, held, held)

    def cumulative_shares(self) -> tuple[Floats, Floats]:
        sums = np.cumsum(self.spoken(self._unbiased))
        counts, held = np.arange(1, len(sums) + 1), np.cumsum(self.spoken(self._plausible))
        return self._ratio(sums, counts, counts, held, held)

    def mean(self) -> tuple[float, float]:
        """Take the categories as levels from −1/2 to 1/2, to which numbers were rounded.

        Reports cannot tell how much the rounding added, so the error allows for the most.
        """
        shares, held = self.spoken(self._unbiased), self.spoken(self._plausible)
        levels = np.linspace(-0.5, 0.5, len(shares))
        rounding = held.sum() / (2 * (len(levels) - 1)) ** 2
        moments = 0, levels @ levels, held @ levels, held @ levels**2
        mean, error = self._ratio(shares @ levels, *moments, rounding)
        return float(mean), float(error)

    def _ratio(
        self, top: Any, total: Any, squares: Any, mean: Any, mean_square: Any, rounding: float = 0
    ) -> tuple[Any, Any]:
        """Divide a weighted sum of shares, with these moments, by the share who answered.

        To first order, the ratio errs as the sum would if each silent category had it as a weight.
        """
        answered, count = 1 - self._silence, len(self.silent)
        ratio, silence = top / answered, min(max(self._silence, 0), 1)
        error = self._error(
            total + count * ratio,
            squares + count * ratio**2,
            mean + silence * ratio,
            mean_square + silence * ratio**2,
            rounding,
        )
        return ratio, error / answered

    def _error(
        self, total: Any, squares: Any, mean: Any, mean_square: Any, rounding: float = 0
    ) -> Any:
        noise = Noise.of(self.tally.table).variance(total, squares, mean, mean_square)
        spread = np.maximum(mean_square - mean**2, 0)
        sampling = (1 - self._rate) * spread + self._rate * np.minimum(spread, rounding)
        return np.sqrt(np.maximum(noise + sampling, 0) / self.tally.reports)
