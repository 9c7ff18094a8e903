"""A query's figures as ratios of two weighted sums over its table, and the moments of their errors.

A table has an axis for each of the query's variables, after any axes that number several tables.
Weights are products over the axes, so time and memory are linear in the cells, though each cell
may have a figure of its own. A set of axes is written as a bit mask.
"""

from enum import IntEnum
from functools import cached_property, reduce
from itertools import combinations_with_replacement, product
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vldp_core.questionnaires.variables import Query

Floats = NDArray[np.float64]


class Role(NamedTuple):
    """How figures read one axis: its `mean`, each level's `share`, the share `up to` each level,
    or something else `within` each level."""

    reading: Literal["mean", "share", "up to", "within"]
    levels: int
    optional: bool


def roles_of(query: Query) -> tuple[Role, ...]:
    mean = [Role("mean", query.mean.levels, query.mean.optional)] if query.mean else []
    cells = (Role("within" if mean else "share", v.levels, v.optional) for v in query.cells)
    return (*mean, *cells)


class _Split(IntEnum):
    """Which levels a figure's sum takes in. A product of weights has the later of their splits."""

    ALL = 0
    UP_TO_ITS_OWN = 1
    ITS_OWN = 2


class _Weights(NamedTuple):
    values: Floats
    split: _Split = _Split.ALL


class Axis(NamedTuple):
    """`even` is each level's share of a table that is spread evenly."""

    top: _Weights
    base: _Weights
    even: Floats
    figures: int

    @classmethod
    def of(cls, role: Role, *, merged: bool = False) -> "Axis":
        """With `merged`, only the first level has a figure, and all other answers are one level."""
        reading, levels, optional = role
        merged = merged and reading != "mean"
        sizes = np.array([1.0, levels - 1]) if merged else np.ones(levels)
        spoken, even = np.ones(len(sizes) + optional), np.append(sizes, [1] * optional)
        spoken[len(sizes) :] = 0
        if reading == "mean":
            top = _Weights(spoken * np.arange(len(spoken)) / (levels - 1))
        else:
            top = _Weights(spoken, _Split.UP_TO_ITS_OWN if reading == "up to" else _Split.ITS_OWN)
        base = top if reading == "within" else _Weights(spoken)
        return cls(top, base, even / even.sum(), 1 if merged else levels)

    def total(self, table: Floats, place: int, *factors: _Weights) -> Floats:
        """Sum the axis at `place`, counted from the end, under the product of `factors`."""
        split = _Split.ALL
        for factor in factors:
            table, split = table * _along(factor.values, place), max(split, factor.split)
        if split == _Split.ALL:
            return np.asarray(np.add.reduce(table, place, keepdims=True))
        sums = table.cumsum(place) if split == _Split.UP_TO_ITS_OWN else table
        return sums.swapaxes(place, -1)[..., : self.figures].swapaxes(place, -1)


class Moments(NamedTuple):
    """For each figure, with a first index for each set of axes: the mean of the figure's score
    once it is averaged over the other axes, and the mean product of two such."""

    means: Floats
    products: Floats


class Ratio:
    """A figure is `top / base`. To first order it errs as its score `top − figure·base` does."""

    def __init__(self, axes: list[Axis]) -> None:
        self.axes, self._places = axes, range(-len(axes), 0)
        self._sums = [axis.top for axis in axes], [axis.base for axis in axes]

    @classmethod
    def of(cls, roles: tuple[Role, ...], *, merged: bool = False) -> "Ratio":
        return cls([Axis.of(role, merged=merged) for role in roles])

    @cached_property
    def even(self) -> Floats:
        return reduce(np.multiply.outer, (axis.even for axis in self.axes))

    @cached_property
    def of_base(self) -> "Ratio":
        """The base as a figure of its own, such as the share who answered."""
        return Ratio(
            [a._replace(top=a.base, base=_Weights(np.ones_like(a.even))) for a in self.axes]
        )

    def figures(self, table: Floats) -> tuple[Floats, Floats]:
        """Return the figures and their bases. A figure whose base is 0 is given as 0."""
        top, base = (self._total(table, [[each] for each in weights]) for weights in self._sums)
        top, base = np.broadcast_arrays(top, base)
        return np.divide(top, base, out=np.zeros(top.shape), where=base != 0), base

    def moments(self, table: Floats, figures: Floats) -> Moments:
        pieces = self._pieces(figures)
        shape = np.broadcast_shapes(figures.shape, (*table.shape[: -len(self.axes)], *self._ones))
        means, products = np.zeros((len(pieces), *shape)), np.zeros((len(pieces),) * 2 + shape)
        for kept, piece in enumerate(pieces):
            for factor, weights in piece:
                means[kept] += factor * self._total(table, weights)
        for one, other in combinations_with_replacement(range(len(pieces)), 2):
            for (first, left), (second, right) in product(pieces[one], pieces[other]):
                weights = [a + b for a, b in zip(left, right, strict=True)]
                products[one, other] += first * second * self._total(table, weights)
            products[other, one] = products[one, other]
        return Moments(means, products)

    def scores(self, figures: Floats) -> Floats:
        """Return a merged ratio's score in each cell, for each set of axes as in `Moments`."""
        cells = np.eye(self.even.size).reshape(-1, *self.even.shape)
        pieces = self._pieces(figures)
        scores = [sum(f * self._total(cells, weights) for f, weights in each) for each in pieces]
        return np.array(scores, np.float64).reshape(len(pieces), -1)

    @property
    def _ones(self) -> tuple[int, ...]:
        return (1,) * len(self.axes)

    def _pieces(self, figures: Floats) -> list[list[tuple[Floats, list[list[_Weights]]]]]:
        """For each set of axes, write the averaged score as multiples of the top and the base."""
        found = []
        for kept in range(1 << len(self.axes)):
            piece = []
            for factor, sums in zip((np.ones(self._ones), -figures), self._sums, strict=True):
                weights = [[each] if kept >> n & 1 else [] for n, each in enumerate(sums)]
                for axis, place, each, own in zip(
                    self.axes, self._places, sums, weights, strict=True
                ):
                    if not own:
                        factor = factor * axis.total(_along(axis.even, place), place, each)
                piece.append((factor, weights))
            found.append(piece)
        return found

    def _total(self, table: Floats, weights: list[list[_Weights]]) -> Floats:
        for axis, place, factors in zip(self.axes, self._places, weights, strict=True):
            table = axis.total(table, place, *factors)
        return table


def _along(values: Floats, place: int) -> Floats:
    return values if place == -1 else values.reshape(-1, *[1] * (-1 - place))
