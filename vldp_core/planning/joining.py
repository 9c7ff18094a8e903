"""Choosing joined items and their chances, when each respondent sends one.

The error to minimise is `Σ need / information` over the terms, where a term's information is
`Σ chance · precision` over the items that hold it. That is convex in the chances. A term's *price*
is what more information on it would save, and an item is worth adding if its terms are dear.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from vldp_core.questionnaires.parts import MAX_ITEMS
from vldp_core.questionnaires.variables import Variable
from vldp_core.results.ratios import Floats

Scope = frozenset[int]
"""The numbers of some variables: an item's, or the one or two of a term."""

_FLOOR = 0.25
"""The least chance of an item, as a part of an equal chance. A rare item's reports weigh more."""
_ROUNDS = 30
_STEPS = 150
_WORTHWHILE = 1.002
"""A further round, or a further item, must cut the error by this factor."""


class Needs:
    """The need of each term. `held` gives the numbers of the terms that an item holds."""

    def __init__(self, needs: Mapping[Scope, float]) -> None:
        self.numbers = {term: number for number, term in enumerate(needs)}
        self.values, self.held = np.array(list(needs.values())), cache(self._terms_in)

    def error(self, information: Floats) -> float:
        return float(self.values @ (1 / information))

    def settle(
        self, scopes: Sequence[Scope], precisions: Sequence[float], floor: float = 0
    ) -> tuple[Floats, Floats]:
        """Return the best chances for these items, and the information that each term then has."""
        held = list(map(self.held, scopes))
        items, terms = np.repeat(np.arange(len(held)), list(map(len, held))), np.concatenate(held)
        worths = np.array(precisions)[items]
        chances = np.full(len(scopes), 1 / len(scopes))
        for _ in range(_STEPS):
            information = np.bincount(terms, chances[items] * worths, len(self.values))
            prices = self.values / information**2
            chances *= np.sqrt(np.bincount(items, worths * prices[terms]))
            chances = np.maximum(chances / chances.sum(), floor / len(scopes) + 1e-12)
        return chances / chances.sum(), information.astype(np.float64)

    def chances(self, scopes: Sequence[Scope], precisions: Sequence[float]) -> list[float]:
        return list(self.settle(scopes, precisions, _FLOOR)[0])

    def _terms_in(self, scope: Scope) -> list[int]:
        small = (frozenset(term) for size in (1, 2) for term in combinations(scope, size))
        return [self.numbers[term] for term in small if term in self.numbers]


class Joiner:
    """`precision` gives an item's, from the number of its cells."""

    def __init__(
        self, needs: Needs, variables: Sequence[Variable], precision: Callable[[int], float]
    ) -> None:
        self._needs, self._precision = needs, cache(precision)
        self._sizes = np.array([variable.size for variable in variables])
        self._alone = np.array([variable.alone for variable in variables])
        self._ends = np.array([(min(term), max(term)) for term in needs.numbers]).T

    def _cells(self, scope: Scope) -> int:
        return int(self._sizes[list(scope)].prod())

    def items(self, most_cells: int) -> list[Scope]:
        """Start from an item for each term, and add larger ones for as long as they help."""
        scopes, last = list(self._needs.numbers), np.inf
        for _ in range(_ROUNDS):
            chances, information = self._settle(scopes)
            scopes = self._without_rare(scopes, chances)
            if (error := self._needs.error(information)) * _WORTHWHILE > last:
                break
            last, grown = error, self._packed(self._needs.values / information**2, most_cells)
            scopes = list(dict.fromkeys([*scopes, *grown]))
        return self._fewest(scopes)

    def _settle(self, scopes: Sequence[Scope]) -> tuple[Floats, Floats]:
        return self._needs.settle(scopes, [self._precision(self._cells(s)) for s in scopes])

    def _packed(self, prices: Floats, most_cells: int) -> list[Scope]:
        """Return items that cover all the terms between them, the dearest terms first."""
        left, found = prices.copy(), []
        terms = list(self._needs.numbers)
        for number in np.argsort(-prices, kind="stable"):
            if left[number] > 0:
                scope = self._grown(terms[number], left, most_cells)
                left[self._needs.held(scope)] = 0
                found.append(self._grown(scope, prices, most_cells))  # Fill any room that is left.
        return found

    def _grown(self, scope: Scope, prices: Floats, most_cells: int) -> Scope:
        """Add the best variable, for as long as that makes a report worth more."""
        lower, upper = self._ends
        while not self._alone[list(scope)].any():
            inside = np.zeros(len(self._sizes), np.bool_)
            inside[list(scope)] = True
            gains = np.bincount(lower, prices * (inside[upper] | (lower == upper)), len(inside))
            gains += np.bincount(upper, prices * inside[lower], len(inside))
            cells, price = self._cells(scope), prices[self._needs.held(scope)].sum()
            sizes, kinds = np.unique(cells * self._sizes, return_inverse=True)
            precisions = [self._precision(int(size)) if size <= most_cells else 0 for size in sizes]
            worths = np.where(
                inside | self._alone, 0, np.array(precisions)[kinds] * (price + gains)
            )
            if worths.max() <= self._precision(cells) * price:
                break
            scope |= {int(worths.argmax())}
        return scope

    def _without_rare(
        self, scopes: list[Scope], chances: Floats, below: float = _FLOOR / 4
    ) -> list[Scope]:
        """Drop each item whose chance is `below` that part of an equal one, if it can be spared."""
        holders = np.bincount(np.concatenate(list(map(self._needs.held, scopes))))
        dropped = set[int]()
        for number in np.argsort(chances, kind="stable"):
            held = self._needs.held(scopes[number])
            is_rare = chances[number] * len(scopes) < below
            if (is_rare or len(scopes) - len(dropped) > MAX_ITEMS) and holders[held].min() > 1:
                holders[held] -= 1
                dropped.add(int(number))
        return [scope for number, scope in enumerate(scopes) if number not in dropped]

    def _fewest(self, scopes: list[Scope]) -> list[Scope]:
        """Drop ever commoner items, for as long as that costs next to nothing."""
        chances, information = self._settle(scopes)
        allowed = self._needs.error(information) * _WORTHWHILE**2
        for below in _FLOOR, 0.5, 0.5, 0.75, 0.75, 1:
            fewer = self._without_rare(scopes, chances, below)
            settled, information = self._settle(fewer)
            if below > _FLOOR and self._needs.error(information) > allowed:
                break
            scopes, chances = fewer, settled
        return sorted(scopes, key=sorted)
