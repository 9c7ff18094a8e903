"""The reports of some segments, added up under their weights, and what they tell of a query."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vldp_core.mechanisms.estimators import CONSISTENT, nearest_possible
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.parts import overlap
from vldp_core.questionnaires.variables import Query, cell_count
from vldp_core.results.counted import Counted
from vldp_core.results.influence import withheld
from vldp_core.results.pooling import Holding, Noise, Pool, held_axes, rounding_of
from vldp_core.results.ratios import Floats, Ratio, roles_of

_MADE_UP_PEOPLE = 4


class _Sums:
    """Each item's reports and supports, with each respondent counted as often as their weight."""

    def __init__(self, weighted: Sequence[tuple[Counted, float]]) -> None:
        self.respondents = sum(counted.respondents * weight for counted, weight in weighted)
        self.reports: dict[int, float] = {}
        self.support: dict[int, Any] = {}
        for counted, weight in weighted:
            for item, tally in counted.tallies.items():
                if tally.reports:
                    self.reports[item] = self.reports.get(item, 0) + weight * tally.reports
                    self.support[item] = self.support.get(item, 0) + weight * tally.support


class Sample:
    """`reports` and `lost` are plain counts by item, of the people whose weight is not 0.

    `waves` has the wave of each of the `weighted`.
    """

    def __init__(
        self,
        questionnaire: Questionnaire,
        weighted: Sequence[tuple[Counted, float]],
        population: bool,
        waves: Sequence[int],
    ) -> None:
        self.questionnaire, self.population = questionnaire, population
        self._by_wave = defaultdict[int, Counter[int]](Counter)
        for (counted, weight), wave in zip(weighted, waves, strict=True):
            if weight and counted.tallies:
                self._by_wave[wave].update({n: t.reports for n, t in counted.tallies.items()})
        self._weighted = weighted = [pair for pair in weighted if pair[1]]
        self.reports, self.lost = sum(self._by_wave.values(), Counter[int]()), Counter[int]()
        for counted, _ in weighted:
            self.lost.update(counted.lost)
        self.sums = _Sums(weighted)
        self.is_weighted = len({weight for _, weight in weighted}) > 1
        squared = [(counted, weight**2) for counted, weight in weighted]
        self.squares = _Sums(squared) if any(weight != 1 for _, weight in weighted) else self.sums

    def people(self, items: Sequence[int]) -> int:
        """Return the fewest people who can have sent the reports on some items of one part.

        One person may send several of them in a wave, and again in other waves.
        """
        whole = self.questionnaire
        most = min(len(items), whole.part_of(items[0]).ask)
        waves = [[reports[item] for item in items] for reports in self._by_wave.values()]
        fewest = [max(-(-sum(reports) // most), *reports) for reports in waves]
        return max([-(-sum(fewest) // whole.waves.each), *fewest])

    @property
    def spread(self) -> float:
        """The `Pool.spread` of these waves."""
        return self.questionnaire.waves.spread(len(self._by_wave) or 1, self.population)

    def true_table(self, query: Query) -> Floats | None:
        known = [weight * c.true[query.scope] for c, weight in self._weighted if c.true]
        return np.sum(known, axis=0) if known else None

    def true_texts(self, name: str) -> dict[bytes, float]:
        """Return the share of each padded text. There are none unless a run knew them."""
        people: dict[bytes, float] = defaultdict(float)
        for counted, weight in self._weighted:
            for text, count in counted.texts.get(name, {}).items():
                people[text] += weight * count
        total = sum(people.values())
        return {text: count / total for text, count in people.items()}


class _PooledTally(NamedTuple):
    table: Noise
    reports: int
    support: Floats


class Evidence:
    """What a sample tells of one query, on whose variables it has at least one report."""

    def __init__(self, sample: Sample, query: Query) -> None:
        self._sample, self._query, whole = sample, query, sample.questionnaire
        axes = held_axes(query, whole.holders)
        self._items = [item for item in axes if sample.reports[item]]
        sums, squares = sample.sums, sample.squares
        # Unequal weights make reports worth fewer, by Kish's formula.
        holdings = tuple(
            Holding(
                Noise.of(whole.items[n].table), sums.reports[n] ** 2 / squares.reports[n], axes[n]
            )
            for n in self._items
        )
        respondents = sums.respondents**2 / (squares.respondents or 1)
        respondents = max(respondents, *(holding.reports for holding in holdings))
        part = whole.part_of(self._items[0])
        together = overlap(part.ask, len(part.numbers))
        self._pool = Pool(holdings, respondents, together, sample.spread)
        self.ratio = Ratio.of(roles_of(query))
        self.table = self._pooled(sums)

    def _pooled(self, sums: _Sums) -> Floats:
        scope, own = self._query.scope, []
        for item, (noise, *_) in zip(self._items, self._pool.holdings, strict=True):
            variables = self._sample.questionnaire.contents[item]
            shares = (sums.support[item] / sums.reports[item] - noise.q) / (noise.p - noise.q)
            shares = shares.reshape([variable.size for variable in variables])
            kept = [variables.index(variable) for variable in scope if variable in variables]
            margin = np.einsum(shares, range(len(variables)), kept)
            own.append(margin.reshape([v.size if v in variables else 1 for v in scope]))
        return self._pool.table(own, self.ratio.even)

    @cached_property
    def _plausible(self) -> list[Floats]:
        """Tables at which to take a variance: the nearest possible one, and since few reports can
        make that seem certain, the same with a few made-up people spread over it."""
        tables = [nearest_possible(self.table, 1)]
        if self._sample.is_weighted:
            tables.append(nearest_possible(self._pooled(self._sample.squares), 1))
        blur = _MADE_UP_PEOPLE / (self._pool.worth + _MADE_UP_PEOPLE)
        return [np.stack([table, table + blur * (self.ratio.even - table)]) for table in tables]

    def estimate(self, ratio: Ratio) -> tuple[Floats, Floats]:
        """Return the figures of a ratio on this query's table, and their standard errors."""
        figures, base = ratio.figures(self.table)
        rounding = rounding_of(self._query)
        tables, *heavy = self._plausible
        errors = np.sqrt(self._pool.variance(ratio, tables, rounding, *heavy).max(axis=0))
        return figures, np.divide(errors, base, out=np.full(base.shape, np.inf), where=base > 0)

    def consistent(self, method: str) -> Floats:
        """Return a table that people could have. Pooled reports count as one tally as noisy."""
        holdings, cells = self._pool.holdings, cell_count(self._query.scope)
        reports, noise = max(1, round(sum(h.reports for h in holdings))), holdings[0].noise
        if len(holdings) > 1 or noise.cells != cells:
            parts = zip(holdings, self._pool.multiples[:, -1], strict=True)
            empty = (
                reports * sum(h.noise.alpha * share**2 / h.reports for h, share in parts) / cells
            )
            noise = Noise("oue", cells, 1 / 2, (1 - 1 / math.sqrt(1 + empty)) / 2)
        support = np.maximum(reports * (noise.q + (noise.p - noise.q) * self.table.ravel()), 0)
        counts = CONSISTENT[method](_PooledTally(noise, reports, support))
        return counts.reshape(self.table.shape)

    def withheld(self, least_base: float) -> float:
        """Bound what the unanswered offers can have done to a figure with at least that base."""
        ratio = Ratio.of(roles_of(self._query), merged=True)
        items = [self._sample.questionnaire.items[item] for item in self._items]
        lost = [self._sample.lost[item] for item in self._items]
        even_base = ratio.figures(ratio.even)[1].item()
        return withheld(ratio, ratio.even, self._pool, items, lost) * even_base / least_base
