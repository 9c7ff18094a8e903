"""Estimating a query's table from every item that holds any of its variables.

A table splits into terms: a main effect for each variable, and their interaction. Each term is
averaged over the items that hold it, weighted by reports times precision.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from vldp_core.mechanisms import KRR, Table
from vldp_core.questionnaires.variables import Query, Variable
from vldp_core.results.ratios import Floats, Ratio


class Noise(NamedTuple):
    """A mechanism over some `cells`, as far as variance goes.

    Give each cell a score `a`, such that they sum to 0. One report then estimates its sender's
    score with the variance `alpha·avg(a²) + (beta − 1)·a²`, where `avg` is over the cells.
    """

    mechanism: str
    cells: int
    p: float
    q: float

    @classmethod
    def of(cls, table: Table) -> "Noise":
        return cls(table.mechanism, table.categories, float(table.p), float(table.q))

    @property
    def is_exclusive(self) -> bool:
        """Whether a report supports exactly one cell. Otherwise any two are independent."""
        return self.mechanism == KRR.mechanism

    @property
    def alpha(self) -> float:
        spread = self.q if self.is_exclusive else self.q * (1 - self.q)
        return self.cells * spread / (self.p - self.q) ** 2

    @property
    def beta(self) -> float:
        return (1 if self.is_exclusive else 1 - 2 * self.q) / (self.p - self.q)

    @property
    def precision(self) -> float:
        """What a report is worth, where one without noise is worth 1."""
        return 1 / (self.alpha + self.beta)


class Holding(NamedTuple):
    """An item's reports, and which of a query's `axes` it holds."""

    noise: Noise
    reports: float
    axes: int


def held_axes(query: Query, holders: Mapping[Variable, Sequence[int]]) -> dict[int, int]:
    """Return the axes of a query that each item holds, for the items that hold any."""
    found: dict[int, int] = {}
    for axis, variable in enumerate(query.scope):
        for item in holders[variable]:
            found[item] = found.get(item, 0) | 1 << axis
    return found


@dataclass(frozen=True)
class Pool:
    """The reports that bear on a query, from that many `respondents`. Some hold all its axes.

    `overlap` is their part's. `spread` is 0 for figures about the respondents themselves, and 1
    if they are a sample of a large population.
    """

    holdings: tuple[Holding, ...]
    respondents: float
    overlap: float
    spread: float = 0

    @cached_property
    def _worths(self) -> Floats:
        """What each item is worth for each set of axes."""
        terms = range(max(holding.axes for holding in self.holdings) + 1)
        return np.array(
            [
                [h.reports * h.noise.precision * (h.axes & term == term) for term in terms]
                for h in self.holdings
            ]
        )

    @property
    def worth(self) -> float:
        """How many reports without noise would tell as much of the whole table."""
        return float(self._worths[:, -1].sum())

    @cached_property
    def multiples(self) -> Floats:
        """What each item adds to the estimate, as multiples of its averages over sets of axes."""
        shares = self._worths / self._worths.sum(axis=0)
        return np.asarray(shares[:, 1:] @ centring(shares.shape[1])[1:])

    def table(self, own: Sequence[Floats], even: Floats) -> Floats:
        """Pool each item's `own` unbiased table, whose axes have length 1 where it has none."""
        pooled = even.copy()
        for table, multiples in zip(own, self.multiples, strict=True):
            for kept in np.flatnonzero(multiples):
                others = tuple(axis for axis in range(even.ndim) if not kept >> axis & 1)
                margin = table.sum(others, keepdims=True)
                pooled += multiples[kept] * margin * (margin.size / even.size)
        return pooled

    def variance(
        self, ratio: Ratio, table: Floats, rounding: Floats | float = 0, heavy: Floats | None = None
    ) -> Floats:
        """Return the variance of each figure times its base squared, if `table` is the truth.

        `rounding` is the part of the answers' spread that may be random rounding. If reports are
        weighted, `heavy` is the table under the squares of the weights.
        """
        figures, base = ratio.figures(table)
        means, products = ratio.moments(table, figures)
        centres = means
        if heavy is not None:  # Spreads are still about the means of `table`.
            heavy_means, products = ratio.moments(heavy, figures)
            centres = 2 * heavy_means - means
        alphas, betas, reports = np.array(
            [(h.noise.alpha, h.noise.beta, h.reports) for h in self.holdings]
        ).T

        def over_items(weights: Floats) -> Floats:
            return np.asarray((weights * self.multiples.T) @ self.multiples)

        def mean_square(form: Floats, products: Floats = products) -> Floats:
            return np.asarray(np.einsum("st,st...->...", form, products))

        def spread(form: Floats) -> Floats:
            squared_mean = np.einsum("st,s...,t...->...", form, means, centres)
            return np.asarray(mean_square(form) - squared_mean)

        noise = mean_square(
            over_items(alphas / reports), ratio.moments(ratio.even, figures).products
        )
        noise += mean_square(over_items((betas - 1) / reports))

        # Who was asked which item. Items that go to the same people err together.
        whole, together = self.multiples.sum(axis=0), self.overlap / self.respondents
        of_answers = spread(np.outer(whole, whole))
        sampling = spread(over_items(1 / reports - together)) + together * of_answers
        if self.spread >= 1:
            sampling += (self.spread - 1) * of_answers / self.respondents
        elif np.isfinite(rounding).all():
            known = np.maximum(of_answers - rounding * base, 0)
            sampling -= (1 - self.spread) * known / self.respondents
        return np.asarray(noise + np.maximum(sampling, 0))


def rounding_of(query: Query) -> float:
    """Reports cannot tell how much rounding added to the spread, so allow for the most."""
    if any(variable.rounding for variable in query.cells):
        return np.inf
    return query.mean.rounding if query.mean else 0


@cache
def centring(sets: int) -> Floats:
    """Write each term as signed averages over the subsets of its axes."""
    return np.array(
        [
            [(-1.0) ** (term ^ kept).bit_count() * (term & kept == kept) for kept in range(sets)]
            for term in range(sets)
        ]
    )
