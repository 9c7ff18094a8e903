"""What a questionnaire's items give away, worked out exactly, and the rules that they must keep."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from vldp_core.errors import InputError
from vldp_core.mechanisms.epsilon import epsilon_of, ratio_limit
from vldp_core.questionnaires.kinds import Prompt, Question
from vldp_core.questionnaires.parts import Part
from vldp_core.questionnaires.variables import Variable, holding
from vldp_core.text import quoted


@dataclass(frozen=True)
class Accounts:
    """For one wave. `ratios` has each item's, and `holders` the items that hold each variable."""

    questions: Sequence[Question]
    parts: Sequence[Part]
    ratios: Sequence[Fraction]
    holders: Mapping[Variable, Sequence[int]]

    @cached_property
    def ratio(self) -> Fraction:
        return self._ratio_of(range(len(self.ratios)))

    def answer_ratios(self) -> dict[str, Fraction]:
        return {name: self._ratio_of(items) for name, items in self._dependants.items()}

    def protected_by(self, part: Part) -> list[str]:
        """Return the names of the answers that a part's items depend on."""
        return [n for n, items in self._dependants.items() if any(i in part.numbers for i in items)]

    def check(self, epsilon: float) -> None:
        """Refuse items that send other things than the questions say, or spend more than stated."""
        self._check_contents()
        budgets = [("the questionnaire", epsilon, self.ratio)]
        budgets += [("a part", part.epsilon, self._ratio_of(part.numbers)) for part in self.parts]
        for what, stated, ratio in budgets:
            if ratio > ratio_limit(stated):
                raise InputError(
                    f"{what} says epsilon {stated:g}, "
                    f"but its items add up to {epsilon_of(ratio):.4g}"
                )
        for name, items in self._dependants.items():
            if items and not any(
                items[0] in p.numbers and items[-1] in p.numbers for p in self.parts
            ):
                raise InputError(f"the answer to {quoted(name)} is sent under two budgets")

    def _check_contents(self) -> None:
        wanted = set[Variable]()
        for question in self.questions:
            for query in question.queries:
                wanted.update(query.scope)
                if not holding(self.holders, [query]):
                    raise InputError(f"no item holds the question {quoted(question.name)}")
        sharers = Counter(item for items in self.holders.values() for item in items)
        for variable, items in self.holders.items():
            if variable.alone and [sharers[item] for item in items] != [1]:
                raise InputError(f"{quoted(variable.question)} must be sent alone, and once")
            if variable not in wanted:
                raise InputError(
                    f"{quoted(variable.question)} reports nothing, but an item holds it"
                )

    @cached_property
    def _dependants(self) -> dict[str, list[int]]:
        """The numbers of the items that depend on each answer, through scores and ticks too."""
        shared = defaultdict[object, set[int]](set)
        found = {q.name: shared[q.subject] for q in self.questions if isinstance(q, Prompt)}
        for variable, items in self.holders.items():
            for name in variable.answers:
                found[name].update(items)
        return {name: sorted(items) for name, items in found.items()}

    def _ratio_of(self, items: Sequence[int]) -> Fraction:
        ratios = (p.ratio(self.ratios[n] for n in items if n in p.numbers) for p in self.parts)
        return math.prod(ratios, start=Fraction(1))
