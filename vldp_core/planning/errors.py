"""The error that a query's figures will have, before anyone has answered.

Errors are for one respondent, and a mean's range has length 1. Categories are all alike before
there are answers, so each ratio here has one figure, and the other categories are merged.
"""

from collections.abc import Callable
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from vldp_core.questionnaires.variables import Query
from vldp_core.results.pooling import Pool, centring, rounding_of
from vldp_core.results.ratios import Axis, Floats, Ratio, Role, roles_of

_SHARES = np.linspace(0, 1, 21)
_FINEST_STEPS = 1000


class Outlook(NamedTuple):
    """What a question's figures would be like if they rested on one respondent.

    `error` is under the answers that are hardest to estimate, and `reports` are on the rarest
    figure. `smallest` takes the number of respondents.
    """

    error: float
    reports: float
    lying: float
    withholding: float | None
    smallest: Callable[[int], float | None] = lambda respondents: None


def worst_error(query: Query, pool: Pool) -> float:
    """Return the standard error under the answers that are hardest to estimate."""
    return _worst_error(roles_of(query), rounding_of(query), pool)


def typical_table(query: Query) -> tuple[Ratio, Floats]:
    """Return the table if everybody answers, and all answers are equally common."""
    return _typical_table(roles_of(query), _steps(query))


def typical_variance(query: Query, pool: Pool) -> float:
    return _typical_variance(roles_of(query), _steps(query), pool)


def term_energies(query: Query) -> Floats:
    """Return the variance that each set of axes adds, if one report without noise holds it."""
    return _term_energies(roles_of(query), _steps(query))


def _steps(query: Query) -> int:
    return min(query.span.steps or _FINEST_STEPS, _FINEST_STEPS)


@lru_cache(maxsize=4096)
def _typical_table(roles: tuple[Role, ...], steps: int) -> tuple[Ratio, Floats]:
    ratio = Ratio.of(roles, merged=True)
    margins = [_spoken(axis) for axis in ratio.axes]
    if roles[0].reading == "mean":
        margins[0] = _rounded(np.linspace(0, 1, steps + 1), roles[0]).mean(axis=0)
    return ratio, reduce(np.multiply.outer, margins)


@lru_cache(maxsize=2**14)
def _typical_variance(roles: tuple[Role, ...], steps: int, pool: Pool) -> float:
    ratio, table = _typical_table(roles, steps)
    # The answers' own spread is left in. It is the same for every design, but rounding is not.
    return (pool.variance(ratio, table, np.inf) / ratio.figures(table)[1] ** 2).item()


@lru_cache(maxsize=4096)
def _term_energies(roles: tuple[Role, ...], steps: int) -> Floats:
    ratio, table = _typical_table(roles, steps)
    figures, base = ratio.figures(table)
    terms = centring(1 << len(roles)) @ ratio.scores(figures) / base.item()
    return np.asarray(terms**2 @ ratio.even.ravel())


@lru_cache(maxsize=2**14)
def _worst_error(roles: tuple[Role, ...], most_rounding: float, pool: Pool) -> float:
    ratio = Ratio.of(roles, merged=True)
    rounding: Floats | float = most_rounding
    if roles[0].reading == "mean":
        tables, added = _hardest_numbers(roles[0])
        for axis in ratio.axes[1:]:
            tables = np.multiply.outer(tables, _spoken(axis))
        if np.isfinite(most_rounding):
            rounding = np.minimum(added, most_rounding).reshape(-1, *[1] * len(roles))
    else:  # Some share is in the figure's own cell, and all the rest in one other.
        spoken = reduce(np.multiply.outer, (axis.base.values for axis in ratio.axes))
        own, *others = np.eye(spoken.size)[spoken.ravel() > 0]
        mixtures = [np.outer(_SHARES, own) + np.outer(1 - _SHARES, other) for other in others]
        tables = np.reshape(mixtures, (-1, *spoken.shape))
    variances = pool.variance(ratio, tables, rounding) / ratio.figures(tables)[1] ** 2
    return float(np.sqrt(variances.max()))


def _hardest_numbers(role: Role) -> tuple[Floats, Floats]:
    """Return tables, and the variance that rounding adds in each.

    The worst numbers lie between the last two levels: everybody has one, or half have its mirror.
    """
    step = 1 / (role.levels - 1)
    near, far = (_rounded(x, role) for x in (1 - step * _SHARES, step * _SHARES))
    return np.vstack([near, (near + far) / 2]), np.tile(_SHARES * (1 - _SHARES) * step**2, 2)


def _rounded(numbers: Floats, role: Role) -> Floats:
    """Return the chance of each level, for each number from 0 to 1."""
    distances = np.abs(numbers[:, None] * (role.levels - 1) - np.arange(role.levels))
    return np.pad(np.maximum(1 - distances, 0), ((0, 0), (0, int(role.optional))))


def _spoken(axis: Axis) -> Floats:
    shares = axis.even * axis.base.values
    return np.asarray(shares / shares.sum())
