"""The reports of some segments, added up under their weights, and what they tell of a query."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vldp_core.mechanisms.estimators import CONSISTENT, nearest_possible
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.parts import overlap
from vldp_core.questionnaires.variables import Query, cell_count
from vldp_core.results.counted import Counted, wave_in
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
    """The segments that have `weights`, where those are not 0.

    `reports` and `lost` are plain counts by item.
    """

    def __init__(
        self,
        questionnaire: Questionnaire,
        counted: Mapping[Segment, Counted],
        weights: Mapping[Segment, float],
        population: bool,
    ) -> None:
        self.questionnaire, self.population = questionnaire, population
        weights = {segment: weight for segment, weight in weights.items() if weight}
        self._weighted = weighted = [(counted[s], weight) for s, weight in weights.items()]
        self._by_wave, self.lost = defaultdict[int, Counter[int]](Counter), Counter[int]()
        for segment in weights:
            self.lost.update(counted[segment].lost)
            for item, tally in counted[segment].tallies.items():
                self._by_wave[wave_in(questionnaire, segment)][item] += tally.reports
        self.reports = sum(self._by_wave.values(), Counter[int]())
        self.sums = _Sums(weighted)
        self.is_weighted = len(set(weights.values())) > 1
        squared = [(each, weight**2) for each, weight in weighted]
        self.squares = self.sums if set(weights.values()) <= {1} else _Sums(squared)
        # Unequal weights make people worth fewer, by Kish's formula.
        self.effective_size = self.sums.respondents**2 / (self.squares.respondents or 1)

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
        respondents = max(sample.effective_size, *(holding.reports for holding in holdings))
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
