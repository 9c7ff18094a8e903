"""The ways to spend one budget on some queries, judged by the textbook mechanisms."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import count
from operator import attrgetter, itemgetter
from typing import NamedTuple, TypeVar

from vldp_core.errors import InputError
from vldp_core.mechanisms import KRR, MECHANISMS, OLH
from vldp_core.mechanisms.epsilon import MIN_EPSILON
from vldp_core.mechanisms.planner import textbook
from vldp_core.planning.errors import term_energies, typical_variance, worst_error
from vldp_core.planning.joining import Joiner, Needs, Scope
from vldp_core.questionnaires import Question
from vldp_core.questionnaires.parts import MAX_ITEMS, most_asked, overlap
from vldp_core.questionnaires.variables import Query, Variable, cell_count, holders_of
from vldp_core.results.pooling import Holding, Noise, Pool, held_axes

_MOST_LEVELS = 64
_JOINED_LEVELS = (2, 3, 4, 5, 7, 11, 17, _MOST_LEVELS)
_HOPELESS = 1.5

_Tried = TypeVar("_Tried")


class Goal(NamedTuple):
    """A query, with the name and the priority of its question."""

    query: Query
    name: str
    priority: float

    @classmethod
    def of(cls, questions: Sequence[Question]) -> list["Goal"]:
        return [
            cls(query, each.name, each.priority) for each in questions for query in each.queries
        ]

    def with_levels(self, levels: Mapping[str, int]) -> "Goal":
        """Set the levels of the numbers that the named questions give."""
        mean, cells = self.query

        def settled(variable: Variable) -> Variable:
            return replace(variable, levels=levels.get(variable.question, variable.levels))

        return self._replace(query=Query(mean and settled(mean), tuple(map(settled, cells))))


@dataclass(frozen=True)
class Design:
    """Items for the `wanted` queries. A respondent sends `ask` of them, each with its chance."""

    wanted: Sequence[Goal]
    scopes: Sequence[tuple[Variable, ...]]
    noises: Sequence[Noise]
    chances: Sequence[float]
    ask: int
    spread: float = 0

    @cached_property
    def holders(self) -> dict[Variable, list[int]]:
        return holders_of(self.scopes)

    def pool(self, query: Query) -> Pool:
        """Return what one respondent's reports are expected to bring to a query."""
        axes = held_axes(query, self.holders).items()
        holdings = tuple(Holding(self.noises[n], self.chances[n], held) for n, held in axes)
        return Pool(holdings, 1, overlap(self.ask, len(self.scopes)), self.spread)

    @cached_property
    def variance(self) -> float:
        """What the planner minimises: the queries' squared errors, times their priorities."""
        return sum(w.priority * typical_variance(w.query, self.pool(w.query)) for w in self.wanted)

    @cached_property
    def errors(self) -> dict[str, float]:
        """Each question's greatest standard error."""
        found: dict[str, float] = {}
        for query, name, _ in self.wanted:
            found[name] = max(found.get(name, 0), worst_error(query, self.pool(query)))
        return found

    def retuned(self, noises: Sequence[Noise]) -> "Design":
        """Take the noise of the real tables, and the chances that are best for it."""
        if self.ask > 1:
            return replace(self, noises=noises)
        numbers = dict(zip(self.holders, count()))
        scopes = [frozenset(numbers[variable] for variable in scope) for scope in self.scopes]
        precisions = [noise.precision for noise in noises]
        chances = _needs(self.wanted, numbers).chances(scopes, precisions)
        return replace(self, noises=noises, chances=chances)


@dataclass(frozen=True)
class Budget:
    """`epsilon` to spend on the `wanted` queries, whose numbers may have no levels yet."""

    wanted: Sequence[Goal]
    epsilon: float
    mechanism: str = "auto"
    buckets: int | None = None

    def best(self, ask: object = "best") -> Design:
        """Return the design with the least variance, of those with this `ask`."""
        asks: Sequence[int] = self._asks
        if ask not in ("best", "auto"):
            asks = [self.checked(ask)]
        apart = _least(map(self.apart, asks), attrgetter("variance"))
        return min([apart, *(self._joined() if 1 in asks else ())], key=attrgetter("variance"))

    @property
    def _asks(self) -> range:
        return range(1, most_asked(self.epsilon, len(self.wanted)) + 1)

    def checked(self, ask: object) -> int:
        items = len(self.wanted)
        number = items if ask == "all" else ask
        if type(number) is not int or not 1 <= number <= items:
            raise InputError(
                f'ask must be "best", "all", "auto" or a whole number from 1 to {items:,}, '
                "the number of items"
            )
        if number > (most := self._asks[-1]):
            raise InputError(
                f"the questionnaire is too long for its budget: epsilon {self.epsilon:g} over "
                f"{number:,} items leaves each under {MIN_EPSILON}; "
                f"ask {most:,} or fewer, or leave ask to the planner"
            )
        return number

    def noise(self, cells: int, ask: int = 1) -> Noise:
        return _textbook(self.mechanism, cells, self.epsilon / ask, self.buckets)

    # An item for each query, all equally likely. That is all that format 2 can hold.

    def apart(self, ask: int) -> Design:
        levels = self._best_levels(ask)
        wanted = [each.with_levels(levels) for each in self.wanted]
        scopes = [each.query.scope for each in wanted]
        noises = [self.noise(cell_count(scope), ask) for scope in scopes]
        return Design(wanted, scopes, noises, [ask / len(scopes)] * len(scopes), ask)

    def auto_ask(self) -> int:
        """Return the `ask` with the least `mean_error`."""
        return _least(self._asks, self.mean_error)

    def mean_error(self, ask: int) -> float:
        """Return the questions' average standard error at worst, each from its own items alone."""
        levels, rate = self._best_levels(ask), ask / len(self.wanted)
        queries = {each.name: each.with_levels(levels).query for each in self.wanted}
        return sum(self._error_alone(q, ask, rate) for q in queries.values()) / len(queries)

    def _error_alone(self, query: Query, ask: int, rate: float) -> float:
        noise, axes = self.noise(cell_count(query.scope), ask), (1 << len(query.scope)) - 1
        return worst_error(query, Pool((Holding(noise, rate, axes),), 1, 0))

    def _best_levels(self, ask: int) -> dict[str, int]:
        """Give each number without levels those with the least variance from noise and rounding.

        Sampling is left out: what it adds depends on the answers, and not on the levels.
        """

        def best(variable: Variable) -> int:
            most = (variable.span and variable.span.steps) or _MOST_LEVELS
            tried = (replace(variable, levels=n) for n in range(2, min(most + 1, _MOST_LEVELS) + 1))
            return _least(tried, lambda each: self._error_alone(Query(each), ask, 1) ** 2).levels

        open_ones = {v for each in self.wanted for v in each.query.scope if not v.levels}
        return {variable.question: best(variable) for variable in open_ones}

    # One item of several variables for each respondent.

    def _joined(self) -> Iterator[Design]:
        """A number that shares its item is better off with fewer levels, so try ever more."""
        alone, least = self._best_levels(1), math.inf
        for most in _JOINED_LEVELS:
            design = self._joined_with({name: min(n, most) for name, n in alone.items()})
            cells = sum(noise.cells for noise in design.noises)
            if len(design.scopes) <= MAX_ITEMS and cells <= OLH.max_categories:
                yield design
            if design.variance > least or most >= max(alone.values(), default=0):
                return
            least = design.variance

    def _joined_with(self, levels: Mapping[str, int]) -> Design:
        wanted = [each.with_levels(levels) for each in self.wanted]
        variables = list(dict.fromkeys(v for each in wanted for v in each.query.scope))
        needs = _needs(wanted, dict(zip(variables, count())))
        joiner = Joiner(needs, variables, lambda cells: self.noise(cells).precision)
        # Past that many cells, a further variable only ever dilutes a report.
        items = joiner.items(min(int(math.exp(self.epsilon + 1)), KRR.max_categories))
        scopes = [tuple(variables[number] for number in sorted(item)) for item in items]
        noises = [self.noise(cell_count(scope)) for scope in scopes]
        return Design(wanted, scopes, noises, [], 1).retuned(noises)


def _least(tried: Iterable[_Tried], error: Callable[[_Tried], float]) -> _Tried:
    """Return the one with the least error, of a series whose errors fall and then rise."""
    found: list[tuple[float, _Tried]] = []
    for each in tried:
        found.append((error(each), each))
        if found[-1][0] > _HOPELESS * min(found, key=itemgetter(0))[0]:
            break
    return min(found, key=itemgetter(0))[1]


def _needs(wanted: Sequence[Goal], numbers: Mapping[Variable, int]) -> Needs:
    """Return what each term adds to the variance, if one report without noise holds it."""
    needs: dict[Scope, float] = defaultdict(float)
    for query, _, priority in wanted:
        for axes, energy in list(enumerate(term_energies(query)))[1:]:
            term = frozenset(numbers[v] for n, v in enumerate(query.scope) if axes >> n & 1)
            needs[term] += priority * max(energy, 1e-12)
    return Needs(needs)


@lru_cache(maxsize=4096)
def _textbook(mechanism: str, cells: int, epsilon: float, buckets: int | None) -> Noise:
    """OUE is never more precise than OLH, and its reports are larger."""
    fitting = [kind.mechanism for kind in (KRR, OLH) if cells <= kind.max_categories]
    names = [mechanism] if mechanism in MECHANISMS else fitting or [OLH.mechanism]
    noises = (Noise(name, cells, *textbook(name, cells, epsilon, buckets)) for name in names)
    return max(noises, key=lambda noise: noise.precision)
