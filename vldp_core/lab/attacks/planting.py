"""How many fake users it takes to put a string among those that a `free_text` question shows.

Reports are simulated, since this takes many thousands. The search and its tests are the real ones.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from vldp_core.errors import InputError
from vldp_core.protocols import PROTOCOLS
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.searches import CELLS, CHECKS, Search
from vldp_core.results.texts import confirming
from vldp_core.results.texts.tree import Tree
from vldp_core.text import check_choice
from vldp_core.trials.exchanges import Progress
from vldp_core.trials.simulation import generator, simulate_cells

_RUNGS = 31
"""The numbers of invitations that are tried fall from the honest users' by a fifth each."""
_WORTH_BORROWING = 3.5
"""By how many standard errors both cells of a whole text must stand out."""
_USUAL_STRING = "buy cheap pills at example.com"


class _Tactic(NamedTuple):
    name: str
    forges: bool = False
    withholds: bool = False
    collides: bool = False


_TACTICS = (
    _Tactic("forge, under plain", forges=True),
    _Tactic("lie"),
    _Tactic("lie and withhold", withholds=True),
    _Tactic("withhold, collide and select", withholds=True, collides=True),
)


@dataclass(frozen=True)
class PlantingCost:
    """The fewest that put the string in the results, or `None` if as many as the honest do not."""

    tactic: str
    invitations: int | None = None
    accepted: int | None = None
    share: float | None = None


@dataclass(frozen=True)
class PlantingResults:
    """What each tactic took to plant `string` among the answers of `honest` users."""

    question: str
    string: str
    honest: int
    protocol: str
    costs: list[PlantingCost]

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        return {"attack": "plant", **asdict(self)}


def plant(
    questionnaire: Questionnaire,
    values: Iterable[object],
    *,
    target: str | None = None,
    limit: int | None = None,
    seed: int | None = None,
    progress: Progress | None = None,
) -> PlantingResults:
    """Find how many fakes put a string in the results, among honest users with the texts `values`.

    `target` is `"QUESTION"` or `"QUESTION=STRING"`. A short string is filled out with `x`, since a
    colliding string needs spare bytes. Each cost is from one simulation, which `seed` repeats.
    """
    if not (texts := questionnaire.searches if isinstance(questionnaire, Questionnaire) else {}):
        raise InputError("the plant attack needs a survey with a free_text question")
    name, _, wanted = (target or next(iter(texts))).partition("=")
    search = texts[check_choice("free_text question", name.strip(), texts)]
    string = search.normalised(wanted.strip() or _USUAL_STRING)
    string = search.normalised(string + "x" * search.length)
    held = Counter(search.read(value or "") for value in islice(values, limit))
    if not held:
        raise InputError("the data has no answers")
    trial, costs = _Trial(questionnaire, search, held, string, seed), list[PlantingCost]()
    for tactic in _TACTICS:
        costs.append(trial.cheapest(tactic))
        if progress:
            progress(len(costs), len(_TACTICS))
    return PlantingResults(search.question, string, held.total(), trial.protocol, costs)


class _Trial:
    """The honest users' tallies, to which each attempt adds its fakes."""

    def __init__(
        self,
        whole: Questionnaire,
        search: Search,
        held: Counter[bytes],
        string: str,
        seed: int | None,
    ) -> None:
        self._random, self._string, self._people = generator(seed), string, held.total()
        numbers = whole.items_of(search)
        items, self._chances = [whole.items[n] for n in numbers], np.take(whole.chances, numbers)
        self.protocol, digest, tallies = items[0].protocol, self._random.bytes(32), []
        for variable, item, chance in zip(search.variables, items, self._chances, strict=True):
            asked = self._random.binomial(list(held.values()), chance)
            cells = [variable.place(digest, text) for text, n in zip(held, asked, strict=True) if n]
            sent = np.repeat(np.array(cells, np.uint16), asked[asked > 0])
            tallies.append(simulate_cells(item.table, sent, self._random))
        p, q, reports = np.array([(t.table.p, t.table.q, t.reports) for t in tallies], float).T
        support = np.array([tally.support for tally in tallies], float)
        self._honest = Tree(search, digest, p, q, reports, support)
        self._path = self._honest.paths([string])[:, 0]
        paths = confirming.found(self._honest).paths
        errors = self._honest.excess(paths) / np.sqrt(self._honest.variances(0) + 1)
        self._lenders = paths[:, (errors[-CHECKS:] > _WORTH_BORROWING).all(axis=0)]

    def cheapest(self, tactic: _Tactic) -> PlantingCost:
        rungs = sorted({max(1, round(self._people * 0.8**step)) for step in range(_RUNGS)})
        successes = []

        def succeeds(invitations: int) -> bool:
            tree = self._attacked(tactic, invitations)
            shown = confirming.found(tree)
            if self._string not in shown.texts:
                return False
            share = tree.share(tree.excess(shown.paths), shown.used)
            accepted = int((tree.reports - self._honest.reports).sum())
            own = float(share[shown.texts.index(self._string)])
            successes.append(PlantingCost(tactic.name, invitations, accepted, own))
            return True

        bisect_left(rungs, True, key=succeeds)
        return successes[-1] if successes else PlantingCost(tactic.name)

    def _attacked(self, tactic: _Tactic, invitations: int) -> Tree:
        honest, random = self._honest, self._random
        borrows = tactic.collides and self._lenders.size > 0
        sent = random.multinomial(invitations, [*self._chances, 0])[:-1]  # or another question
        if borrows:  # Invitations that are asked for the whole text are then of no use.
            sent[-CHECKS:] = 0
        hits = sent if tactic.forges else random.binomial(sent, honest.p)
        if tactic.withholds and PROTOCOLS[self.protocol].shows_draw:
            sent = hits
        noise = random.binomial(sent[:, None], honest.q[:, None], (len(sent), CELLS))
        noise[np.arange(len(sent)), self._path] = hits
        support = honest.support + noise
        if borrows:
            # About 2^30 hashes would find an ending that shares both cells with the rarest string
            # worth borrowing from. Its counts would then be that string's, so they are copied.
            for index in range(-CHECKS, 0):
                support[index, self._path[index]] = support[index, self._lenders[index, -1]]
        return replace(honest, reports=honest.reports + sent, support=support)
