"""From a tally to estimated counts."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from vldp_core.mechanisms.bayes import posterior_mean
from vldp_core.mechanisms.tally import Supports

Counts = NDArray[np.float64]

Z_95 = 1.959963984540054
"""The half-width of a 95% normal interval, in standard errors."""


def unbiased(tally: Supports) -> Counts:
    """Return counts that are right on average, and so may be negative."""
    p, q = float(tally.table.p), float(tally.table.q)
    return np.asarray((tally.support - tally.reports * q) / (p - q))


def standard_errors(tally: Supports) -> Counts:
    """Return the standard error that the noise gives each unbiased count."""
    p, q = float(tally.table.p), float(tally.table.q)
    holders = np.clip(unbiased(tally), 0, tally.reports)
    variance = holders * p * (1 - p) + (tally.reports - holders) * q * (1 - q)
    return np.asarray(np.sqrt(variance) / (p - q))


def simplex(tally: Supports) -> Counts:
    """Return the non-negative counts with the right total that are nearest the unbiased ones."""
    return nearest_possible(unbiased(tally), tally.reports)


def nearest_possible(counts: Counts, total: float) -> Counts:
    ranked = np.sort(counts, axis=None)[::-1]
    shift = np.max((np.cumsum(ranked) - total) / np.arange(1, len(ranked) + 1))
    return np.asarray(np.maximum(counts - shift, 0))


def bayesian_update(tally: Supports) -> Counts:
    """Return the counts that the iterative Bayesian update converges to.

    The update climbs `Σ support·log(q + (p − q)·share)`. At the top, every share that is not zero
    is `support/scale − q/(p − q)` for one scale, so a sort replaces thousands of iterations.
    """
    if not tally.support.any():
        return np.full(len(tally.support), tally.reports / len(tally.support))
    p, q = float(tally.table.p), float(tally.table.q)
    floor = q / (p - q)
    ranked = np.sort(tally.support)[::-1]
    scale = np.max(np.cumsum(ranked) / (1 + floor * np.arange(1, len(ranked) + 1)))
    return np.asarray(tally.reports * np.maximum(tally.support / scale - floor, 0))


CONSISTENT: dict[str, Callable[[Supports], Counts]] = {
    "bayes": posterior_mean,
    "simplex": simplex,
    "ibu": bayesian_update,
}
