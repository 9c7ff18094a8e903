"""Attacking one figure of a questionnaire, through every item that it is estimated from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from vldp_core.errors import InputError
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.selective import KeyDropout, OutputDropout
from vldp_core.lab.attacks.strategies import Strategy
from vldp_core.lab.attacks.vouched import truth_of_fakes
from vldp_core.matching.categories import Categories
from vldp_core.mechanisms.estimators import unbiased
from vldp_core.planning.errors import typical_table
from vldp_core.planning.forecasting import design_of
from vldp_core.protocols import PROTOCOLS
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.variables import Query, Variable
from vldp_core.results.influence import Influence, influence, item_scores, withholding_gain
from vldp_core.results.pooling import Noise, held_axes
from vldp_core.results.ratios import Floats
from vldp_core.surveys import Survey
from vldp_core.text import check_choice, quoted
from vldp_core.trials.exchanges import Outcome, Progress, survey_crowd
from vldp_core.trials.workers import Workers

_BATCHES = 20
_MOST_WANTED = 1024


@dataclass(frozen=True)
class Lever:
    """An item that a fake is asked with this `chance`, and what each cell of it adds to the figure.

    `scores` are centred, and in people: a lie on a lone question's share moves it by 1.
    """

    item: Survey
    chance: float
    scores: Floats

    def strategy(self, kind: type[Strategy]) -> Strategy:
        """Want the cells whose reports would raise a figure that stands at its lowest."""
        table, protocol = self.item.table, PROTOCOLS[self.item.protocol]
        if kind is KeyDropout and protocol.shows_draw and protocol.verifies:
            kind = OutputDropout
        if kind.needs_key and not table.key_length:
            kind = Strategy  # It sees nothing that is worth acting on.
        gap = float(table.p - table.q) if Noise.of(table).is_exclusive else 1
        wanted = np.flatnonzero(self.scores / gap > self.scores.min() + 1e-9)
        return kind(table, tuple(wanted[np.argsort(-self.scores[wanted])][:_MOST_WANTED].tolist()))

    def gain(self, outcome: Outcome) -> float:
        tally = outcome.tally
        return float(unbiased(tally) @ self.scores - tally.reports * self.scores.min())

    def predicted(self, withholds: bool) -> float | None:
        """Return what one fake who is asked it gains, if that is known exactly."""
        if self.item.vouched:
            return 0.0
        lie = float(np.ptp(self.scores))
        if not withholds:
            return lie
        if not Noise.of(self.item.table).is_exclusive:
            return None
        even = np.full(len(self.scores), 1 / len(self.scores))
        return lie + withholding_gain(self.scores, even, self.item)


@dataclass(frozen=True)
class Target:
    """One figure, and the most that one invitation can do to it, in people."""

    label: str
    levers: list[Lever]
    influence: Influence

    @classmethod
    def of(cls, whole: Questionnaire, named: object, *, lower: bool) -> "Target":
        """`named` is `QUESTION` or `QUESTION=ANSWER`, by default the first's last answer."""
        questions = {question.name: question for question in whole.questions if question.queries}
        name, _, answer = str(next(iter(questions)) if named is None else named).partition("=")
        question = questions[check_choice("question", name.strip(), questions)]
        if question.search:
            raise InputError(f"{quoted(question.name)} is free text; use the plant attack on it")
        query, levels, label = _figure(question, answer.strip())
        holders = list(held_axes(query, whole.holders))
        part = whole.part_of(holders[0])
        pool, items = design_of(whole, part).pool(query), [whole.items[n] for n in holders]
        ratio, table = typical_table(query)
        levers = []
        for number, holding, scores in zip(
            holders, pool.holdings, item_scores(ratio, table, pool), strict=True
        ):
            spread = _over_cells(
                scores.reshape(ratio.even.shape), query, levels, whole.contents[number]
            )
            scale = (-1 if lower else 1) / holding.reports
            levers.append(Lever(whole.items[number], holding.reports, scale * spread))
        return cls(label, levers, influence(ratio, table, pool, items, part.ask))

    def attacked(
        self, kind: type[Strategy], fakes: int, workers: Workers, progress: Progress | None
    ) -> Iterator[tuple[Lever, list[tuple[Outcome, float]]]]:
        """Send each item its share of the fakes, in batches. Yield each batch with its gain."""
        counts = [math.ceil(fakes * lever.chance - 1e-9) for lever in self.levers]
        done = 0
        for lever, count in zip(self.levers, counts, strict=True):
            cheat, batches = partial(hostile, lever.strategy(kind)), []
            truth = truth_of_fakes(lever.item, kind, np.argsort(lever.scores)[:-1].tolist())
            claims = np.full(count, lever.scores.argmax(), np.uint32)
            for batch in np.array_split(claims, min(count, _BATCHES)):
                outcome = survey_crowd(lever.item, batch, workers, None, cheat, truth=truth)
                batches.append((outcome, lever.gain(outcome)))
                if progress:
                    progress(done := done + len(batch), sum(counts))
            yield lever, batches


def mean_gain(batches: Sequence[tuple[Outcome, float]]) -> tuple[float, float]:
    """Return the gain for each client of some batches, and its variance."""
    sizes, gains = np.array([(outcome.clients, gain) for outcome, gain in batches]).T
    mean = gains.sum() / sizes.sum()
    spread = ((gains - mean * sizes) ** 2 / sizes).sum() / max(1, len(sizes) - 1)
    return float(mean), float(spread / sizes.sum())


def _figure(question: Question, answer: str) -> tuple[Query, dict[Variable, int], str]:
    """Find an answer among a question's figures. A cross's pair has `×` or `,` between."""
    figures: dict[str, tuple[Query, tuple[int, ...]]] = {}
    for query in question.queries:
        if query.cells:
            labels = [variable.categories for variable in query.cells]
            for levels in np.ndindex(*map(len, labels)):
                pair = " × ".join(each[level] for each, level in zip(labels, levels, strict=True))
                figures[pair] = query, levels
        elif query.mean:
            category = query.mean.category or "mean"
            figures[category if isinstance(category, str) else " or ".join(category)] = query, ()
    names = list(figures)
    index: int | None = len(names) - 1
    if answer and names[1:]:
        known = Categories.of(names)
        found = (known.find(spelt) for spelt in (answer, answer.replace(",", " × ", 1)))
        index = next((each for each in found if each is not None), None)
        if index is None:
            raise InputError(f"the target {quoted(answer)} is not an answer: {known}")
    query, levels = figures[label := names[index or 0]]
    return query, dict(zip(query.cells, levels, strict=True)), f"{question.name}: {label}"


def _over_cells(
    scores: Floats, query: Query, levels: dict[Variable, int], contents: Sequence[Variable]
) -> Floats:
    """Spread scores on a query's merged table over all the cells of an item."""
    sizes = [variable.size for variable in contents]
    places = dict(zip(contents, np.indices(sizes, sparse=True), strict=True))
    merged = []
    for variable in query.scope:
        place = places.get(variable, np.array(0))  # The score does not vary with one that it lacks.
        if variable in levels:
            place = np.where(place == variable.levels, 2, place != levels[variable])
        merged.append(place)
    return np.broadcast_to(scores[tuple(merged)], sizes).ravel()
