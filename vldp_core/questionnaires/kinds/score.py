"""The sum of other questions' numbers, worked out on the respondent's device."""

import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from itertools import islice
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.questionnaires.kinds.base import Prompt, Question, check_report
from vldp_core.questionnaires.numbers import frozen_edges, read_edges, read_levels, written
from vldp_core.questionnaires.variables import Quantity, Span, Variable, common_step
from vldp_core.text import listing, quoted

_TIDY_BELOW, _DECIMALS = 1e6, 1e9
_PRESENTATION = ("kind", "optional", "grid", "heading", "report", "levels")
"""The keys of a question that have no bearing on its number."""


@dataclass(frozen=True, kw_only=True)
class Score(Question):
    """It gives a mean, or with `edges` the shares of bins."""

    kind = "score"
    keys = ("score", "bins", "levels")
    stage = 1
    needs = "all its questions"

    terms: tuple[Question, ...]
    edges: tuple[float, ...] = ()
    levels: int = 0

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        check_report(keys, "shares" if "bins" in keys else "mean")
        names = keys["score"]
        if not isinstance(names, list | tuple) or not names:
            raise InputError('score must list the questions to add up, such as ["sleep", "mood"]')
        named = {name: [other] for name, other in others.items()}
        for other in others.values():
            if isinstance(other, Prompt) and other.grid and other.grid not in others:
                named.setdefault(other.grid, []).append(other)  # A grid stands for all its rows.
        terms: dict[str, Question] = {}
        for name in names:
            if not isinstance(name, str) or name not in named:
                raise InputError(
                    f"score names {quoted(name)}, which is no question that is put to the "
                    f"respondent; choose from {listing(others)}"
                )
            for term in named[name]:
                if term.name in terms:
                    raise InputError(
                        f"score names {quoted(term.name)} twice; weight it by its values"
                    )
                terms[term.name] = term
        if "bins" in keys and "levels" in keys:
            raise InputError("it has both bins and levels, which are for a mean; keep one")
        edges = read_edges(keys["bins"]) if "bins" in keys else ()
        return cls(terms=tuple(terms.values()), edges=edges, levels=read_levels(keys), **common)

    def __post_init__(self) -> None:
        low, high, _ = self.quantity.span
        if not low < high:
            raise InputError("its terms are too small to add up; give them larger values")
        # A respondent whose score had no bin could send nothing, and that silence would tell.
        if self.edges and not (self.edges[0] <= low and high < self.edges[-1]):
            raise InputError(
                f"the score runs from {written(low)} to {written(high)}, and each value needs a "
                f"bin; start the bins at {written(low)}, and end them with inf"
            )

    def _own_keys(self) -> dict[str, Any]:
        names = [term.name for term in self.terms]
        return {
            "score": names,
            "bins": frozen_edges(self.edges) or None,
            "levels": self.levels or None,
        }

    @property
    def meaning(self) -> dict[str, Any]:
        terms = (term.to_dict().items() for term in self.terms)
        return {"score": [{k: v for k, v in keys if k not in _PRESENTATION} for keys in terms]}

    @property
    def basis(self) -> str:
        summed = f"the sum of {len(self.terms):,} answer{'s' * (len(self.terms) > 1)}"
        return summed if self.edges else f"{summed}, from {self.quantity.span}"

    @cached_property
    def quantity(self) -> Quantity:
        terms = list(map(_bounded_quantity, self.terms))
        lows, highs, steps = zip(*(term.span for term in terms), strict=True)
        is_small = _sum(lows) > -_TIDY_BELOW and _sum(highs) < _TIDY_BELOW

        def total(numbers: Iterable[float]) -> float:
            """Keep nine decimals, so that 0.7 + 0.1 falls in the bin that starts at 0.8."""
            raw = _sum(numbers)
            return math.floor(raw * _DECIMALS + 0.5) / _DECIMALS if is_small else raw

        def value(*values: float) -> float:
            given = iter(values)
            return total([term.value(*islice(given, len(term.sources))) for term in terms])

        sources = tuple(source for term in terms for source in term.sources)
        span = Span(total(lows), total(highs), common_step(steps) if all(steps) else Fraction(0))
        return Quantity(sources, any(term.optional for term in terms), span, value)

    def _variables(self) -> list[Variable]:
        if self.edges:
            return [self.quantity.binned(self.name, self.edges)]
        return [self.quantity.rounded(self.name, self.levels)]


def _bounded_quantity(term: Question) -> Quantity:
    if any(variable.vouching for variable in term.variables):
        raise InputError(f"score names {quoted(term.name)}, which is vouched, and so is sent alone")
    quantity = term.quantity
    if quantity is None or math.isinf(quantity.span.length):
        raise InputError(
            f"score names {quoted(term.name)}, which has no least and greatest number; "
            "give it a range"
        )
    return quantity


def _sum(numbers: Iterable[float]) -> float:
    """Add from left to right, as every client does. The built-in `sum` corrects its rounding."""
    return reduce(operator.add, numbers, 0.0)
