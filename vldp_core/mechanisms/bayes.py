"""An empirical-Bayes estimate: each count's posterior mean, under a prior that the tally picks."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from vldp_core.mechanisms.tally import Supports

Floats = NDArray[np.float64]

_FLOOR = 1e-4
"""A count that is this part of a person, and of the mean count, is as good as zero."""
_PRIOR_STEP = 0.15
"""How finely the priors are resolved, in the logarithm of a count."""
_NOISE_NODES = np.arange(-7, 7.1, 0.25)
"""Where the likelihood needs resolving, in standard errors from the unbiased count."""
_LEAST_VARIANCE = 0.05
_LEVELS_AN_ERROR = 16
_BISECTIONS = 24
_TINY = 1e-300


def posterior_mean(tally: Supports) -> Floats:
    """Return counts that are never negative, sum to the total, and have little squared error.

    Counts are taken as draws from one law whose mean is the average count. Log-normal and gamma
    laws of many spreads are averaged, by how well each explains the tally. The work grows with the
    number of distinct supports, not of categories.
    """
    if tally.reports == 0:
        return np.zeros(len(tally.support))
    levels, repeats = _levels(tally)
    nodes, log_likelihood = _likelihood(tally, levels)
    log_posterior = _posterior(nodes, log_likelihood, repeats, tally)
    means = _means_with_total(nodes, log_posterior, repeats, tally.reports)
    counts = np.interp(tally.support, levels, means)
    return np.asarray(counts * (tally.reports / counts.sum()))


def _levels(tally: Supports) -> tuple[Floats, NDArray[np.intp]]:
    """Return the distinct supports, merging those far closer than the noise, and their numbers."""
    q = float(tally.table.q)
    step = max(1, int(math.sqrt(tally.reports * q * (1 - q)) / _LEVELS_AN_ERROR))
    _, level, repeats = np.unique(tally.support // step, return_inverse=True, return_counts=True)
    return np.bincount(level, tally.support) / repeats, repeats


def _likelihood(tally: Supports, levels: Floats) -> tuple[Floats, Floats]:
    """Return a row of possible counts for each level, and how likely each makes that support."""
    p, q, reports = float(tally.table.p), float(tally.table.q), tally.reports

    def variance(holders: Floats) -> Floats:
        exact = holders * p * (1 - p) + (reports - holders) * q * (1 - q)
        return np.maximum(exact, _LEAST_VARIANCE)

    unbiased = (levels[:, None] - reports * q) / (p - q)
    likeliest = np.clip(unbiased, 0, reports)
    near = likeliest + _NOISE_NODES * np.sqrt(variance(likeliest)) / (p - q)
    least = _FLOOR / max(reports, len(tally.support))
    logs = np.arange(math.log(least), _PRIOR_STEP, _PRIOR_STEP)
    everywhere = np.tile(reports * np.exp(logs), (len(levels), 1))
    nodes = np.sort(np.clip(np.hstack([everywhere, near]), everywhere[0, 0], reports))
    noise = variance(nodes)
    return nodes, -(((unbiased - nodes) * (p - q)) ** 2 / noise + np.log(noise)) / 2


def _priors(logs: Floats, categories: int) -> Iterator[tuple[Floats, float]]:
    """Yield each prior's log density at these `log(count/mean)`, and its weight below them all.

    Log-normal laws have a long tail, and gamma laws allow for answers that nobody gives. Each
    family runs from nearly even counts to all in one category.
    """
    floor = logs.min()
    widest = max(4, 1 + math.sqrt(2 * math.log(categories)))
    for spread in np.arange(0.25, widest, 0.375):
        density = -((logs / spread + spread / 2) ** 2) / 2 - math.log(spread * math.sqrt(math.tau))
        yield density, math.erfc(-(floor / spread + spread / 2) / math.sqrt(2)) / 2
    for shape in 4 / 2 ** np.arange(3 + max(3, math.log2(categories))):
        density = shape * (logs - np.exp(logs) + math.log(shape)) - math.lgamma(shape)
        yield density, math.exp(shape * (floor + math.log(shape)) - math.lgamma(shape + 1))


def _posterior(
    nodes: Floats, log_likelihood: Floats, repeats: NDArray[np.intp], tally: Supports
) -> Floats:
    """Return the logarithm of each node's posterior weight, by the trapezoid rule in log count."""
    logs = np.log(nodes * len(tally.support) / tally.reports)
    gaps = np.pad(np.diff(logs), ((0, 0), (1, 1)))
    log_widths = np.log(np.maximum((gaps[:, 1:] + gaps[:, :-1]) / 2, _TINY))
    mixture = np.full(nodes.shape, -np.inf)
    for log_density, below in _priors(logs, len(tally.support)):
        prior = log_density + log_widths
        prior[:, 0] = np.logaddexp(prior[:, 0], math.log(max(below, _TINY)))
        joint = prior - _log_sums(prior) + log_likelihood
        evidence = _log_sums(joint)
        mixture = np.logaddexp(mixture, joint - evidence + repeats @ evidence)
    return mixture


def _log_sums(logs: Floats) -> Floats:
    peak = logs.max(axis=1, keepdims=True)
    return np.asarray(peak + np.log(np.exp(logs - peak).sum(axis=1, keepdims=True)))


def _means_with_total(
    nodes: Floats, log_posterior: Floats, repeats: NDArray[np.intp], total: int
) -> Floats:
    """Return posterior means given the total, which tilts every posterior by `exp(tilt·count)`.

    The counts that are least certain then move most, where rescaling would move the largest.
    """

    def means(tilt: float) -> Floats:
        tilted = log_posterior + tilt * nodes
        weights = np.exp(tilted - tilted.max(axis=1, keepdims=True))
        return np.asarray((weights * nodes).sum(axis=1) / weights.sum(axis=1))

    # The tilt is sinh(x)/total, so that one bracket serves every scale.
    low, high = -32.0, 32.0
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        if repeats @ means(math.sinh(middle) / total) > total:
            high = middle
        else:
            low = middle
    return means(math.sinh(high) / total)
