"""How far a cheating respondent can move a query's figures, where a mean's range has length 1."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vldp_core.protocols import PROTOCOLS
from vldp_core.results.pooling import Noise, Pool
from vldp_core.results.ratios import Floats, Ratio
from vldp_core.surveys import Survey


class Influence(NamedTuple):
    """The most that one invitation does by lying, and on average by withholding on top of that.

    Both are for the figure at which the two together do most. `withholding` is `None` under a
    protocol that allows worse. A vouched figure cannot be lied about, so there it includes
    staying away, which a lie would otherwise outdo.
    """

    lying: float
    withholding: float | None


def influence(
    ratio: Ratio, table: Floats, pool: Pool, items: Sequence[Survey], ask: int
) -> Influence:
    """Give the cheat the `ask` items that suit it best. `ratio` is merged."""
    lies, gains = [], []
    for scores, holding, item in zip(
        item_scores(ratio, table, pool), pool.holdings, items, strict=True
    ):
        lies.append(float(np.ptp(scores)) / holding.reports)
        either_way = (withholding_gain(sign * scores, ratio.even.ravel(), item) for sign in (1, -1))
        gains.append(max(either_way) / holding.reports)
    lying, withholding = (sum(sorted(each)[-ask:]) for each in (lies, gains))
    if all(item.vouched for item in items):  # Staying away can still do as much as a lie did.
        lying, withholding = 0.0, lying + withholding
    return Influence(lying, None if any(i.withholding is None for i in items) else withholding)


def withheld(
    ratio: Ratio, table: Floats, pool: Pool, items: Sequence[Survey], unanswered: Sequence[int]
) -> float:
    """Bound what the `unanswered` offers on each item would have changed if answered."""
    move, all_scores = 0.0, item_scores(ratio, table, pool)
    for scores, holding, item, count in zip(
        all_scores, pool.holdings, items, unanswered, strict=True
    ):
        if not (reach := item.withholding_bound(count)):
            continue
        noise = holding.noise
        if noise.is_exclusive:
            least, most = (end / (noise.p - noise.q) for end in (scores.min(), scores.max()))
        else:  # A report may support all the cells that score high, and none of the others.
            above = noise.cells * (ratio.even.ravel() @ np.maximum(scores, 0))
            least, most = (sign * above * (reach[1] - reach[0]) / count for sign in (-1, 1))
        move += max(most - scores.min(), scores.max() - least) * count / (holding.reports + count)
    return move


def item_scores(ratio: Ratio, table: Floats, pool: Pool) -> Floats:
    """Return what a report without noise adds on each item, for each cell of the query."""
    figures, base = ratio.figures(table)
    return np.asarray(pool.multiples @ ratio.scores(figures) / base.item())


def withholding_gain(scores: Floats, even: Floats, item: Survey) -> float:
    """What a cheat who claims the highest score gains by keeping back reports below the lowest."""
    if not item.withholding:
        return 0.0
    noise, low, high = Noise.of(item.table), scores.min(), scores.max()
    if noise.is_exclusive:
        shortfalls = np.maximum(low - scores / (noise.p - noise.q), 0)
        return float(noise.q * noise.cells * (even @ shortfalls))
    # Of what the cheat sees, only the variance is known. Scarf's inequality bounds the gain by it.
    squares = even @ scores**2
    if PROTOCOLS[item.protocol].shows_draw:
        variance = noise.alpha * squares + (noise.beta - 1) * high**2
    else:
        variance = (noise.cells * squares - high**2) / (item.table.outcomes - 1)
    return float(math.sqrt(variance + (high - low) ** 2) - (high - low)) / 2
