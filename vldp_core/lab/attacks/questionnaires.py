"""Attacking one figure of a questionnaire, through every item that it is estimated from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice

import numpy as np

from vldp_core.errors import InputError
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.results import AttackResults, truth_of_fakes
from vldp_core.lab.attacks.selective import KeyDropout
from vldp_core.lab.attacks.strategies import Strategy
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
from vldp_core.trials.exchanges import Crowd, Outcome, Progress, send

_BATCHES = 20
_MOST_WANTED = 1024


@dataclass(frozen=True)
class _Lever:
    """An item that a fake is asked with this `chance`, and what each cell of it adds to the figure.

    `scores` are centred, and in people: a lie on a lone question's share moves it by 1.
    """

    item: Survey
    chance: float
    scores: Floats

    def crowds(self, kind: type[Strategy], fakes: int) -> list[Crowd]:
        """Return the item's share of the fakes, in batches, whose spread gives the error."""
        cheat, count = partial(hostile, self._strategy(kind)), math.ceil(fakes * self.chance - 1e-9)
        truth = truth_of_fakes(self.item, kind, np.argsort(self.scores)[:-1].tolist())
        claims = np.full(count, self.scores.argmax(), np.uint32)
        batches = np.array_split(claims, min(count, _BATCHES))
        return [Crowd(self.item, batch, cheat, truth=truth) for batch in batches]

    def _strategy(self, kind: type[Strategy]) -> Strategy:
        """Want the cells whose reports would raise a figure that stands at its lowest."""
        table, kind = self.item.table, kind.under(PROTOCOLS[self.item.protocol])
        if kind.needs_key and not table.key_length:
            kind = Strategy  # It sees nothing that is worth acting on.
        gap = float(table.p - table.q) if Noise.of(table).is_exclusive else 1
        wanted = np.flatnonzero(self.scores / gap > self.scores.min() + 1e-9)
        return kind(table, tuple(wanted[np.argsort(-self.scores[wanted])][:_MOST_WANTED].tolist()))

    def measured(self, batches: Sequence[Outcome]) -> tuple[float, float]:
        """Return what one fake who is asked it gained, and the variance of that."""
        sizes, tallies = np.array([b.clients for b in batches]), [b.tally for b in batches]
        gains = [unbiased(t) @ self.scores - t.reports * self.scores.min() for t in tallies]
        mean = np.sum(gains) / sizes.sum()
        spread = ((gains - mean * sizes) ** 2 / sizes).sum() / max(1, len(sizes) - 1)
        return float(mean), float(spread / sizes.sum())

    def predicted(self, kind: type[Strategy]) -> float | None:
        """Return what one fake who is asked it gains, if that is known exactly."""
        if kind not in (Strategy, KeyDropout):
            return None
        if self.item.vouched:
            return 0.0
        lie = float(np.ptp(self.scores))
        if kind is Strategy:
            return lie
        if not Noise.of(self.item.table).is_exclusive:
            return None
        even = np.full(len(self.scores), 1 / len(self.scores))
        return lie + withholding_gain(self.scores, even, self.item)


def attack_figure(
    kind: type[Strategy],
    whole: Questionnaire,
    fakes: int,
    targets: int | Sequence[object],
    lower: bool,
    jobs: int | None,
    progress: Progress | None,
) -> AttackResults:
    query, levels, label = _figure(*_target(whole, targets))
    sign = -1 if lower else 1
    levers, (lying, withholding) = _levers(whole, query, levels, sign)
    crowds = [lever.crowds(kind, fakes) for lever in levers]
    outcomes = send(list(chain(*crowds)), jobs, progress)

    gain = variance = 0.0
    predicted: float | None = 0.0
    unread = iter(outcomes)
    for lever, batches in zip(levers, crowds, strict=True):
        own, spread = lever.measured(list(islice(unread, len(batches))))
        gain += lever.chance * own
        variance += lever.chance**2 * spread
        known = lever.predicted(kind)
        predicted = None if predicted is None or known is None else predicted + lever.chance * known
    return AttackResults(
        attack=kind.name,
        survey=max(levers, key=lambda lever: lever.chance).item,
        targets=[label],
        fakes=fakes,
        accepted=sum(outcome.tally.reports for outcome in outcomes),
        refused=sum(outcome.refused for outcome in outcomes),
        withheld=sum(outcome.withheld for outcome in outcomes),
        gain_per_fake=sign * gain,
        stderr=math.sqrt(variance),
        predicted=None if predicted is None else sign * predicted,
        bound=None if withholding is None else lying + withholding,
        l1_error={},
        estimates={},
        lower=lower,
    )


def _target(whole: Questionnaire, targets: int | Sequence[object]) -> tuple[Question, str]:
    """Read one `QUESTION` or `QUESTION=ANSWER`. The count 1 stands for the first question."""
    questions = {question.name: question for question in whole.questions if question.queries}
    named = [targets] if isinstance(targets, str) else targets
    if isinstance(named, int):
        named = [None] if named == 1 else []
    if len(named) != 1:
        raise InputError("name one figure of the questionnaire, as in --target health=poor")
    name, _, answer = str(next(iter(questions)) if named[0] is None else named[0]).partition("=")
    question = questions[check_choice("question", name.strip(), questions)]
    if question.search:
        raise InputError(f"{quoted(question.name)} is free text; use the plant attack on it")
    return question, answer.strip()


def _figure(question: Question, answer: str) -> tuple[Query, dict[Variable, int], str]:
    """Find an answer's figure, by default the last. A cross's pair has `×` or `,` between."""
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
    label = names[-1]
    if answer and names[1:]:
        known = Categories.of(names)
        found = (known.find(spelt) for spelt in (answer, answer.replace(",", " × ", 1)))
        index = next((each for each in found if each is not None), None)
        if index is None:
            raise InputError(f"the target {quoted(answer)} is not an answer: {known}")
        label = names[index]
    query, levels = figures[label]
    return query, dict(zip(query.cells, levels, strict=True)), f"{question.name}: {label}"


def _levers(
    whole: Questionnaire, query: Query, levels: dict[Variable, int], sign: int
) -> tuple[list[_Lever], Influence]:
    """Return a lever for each item that holds a figure, and the most that one invitation can do."""
    holders = list(held_axes(query, whole.holders))
    part = whole.part_of(holders[0])
    pool, items = design_of(whole, part).pool(query), [whole.items[n] for n in holders]
    ratio, table = typical_table(query)
    levers, all_scores = [], item_scores(ratio, table, pool)
    for number, holding, scores in zip(holders, pool.holdings, all_scores, strict=True):
        cells = _over_cells(scores.reshape(ratio.even.shape), query, levels, whole.contents[number])
        levers.append(_Lever(whole.items[number], holding.reports, sign / holding.reports * cells))
    return levers, influence(ratio, table, pool, items, part.ask)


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
