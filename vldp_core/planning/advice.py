"""What would narrow a questionnaire's widest margin, found by planning each change."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vldp_core.mechanisms.epsilon import MAX_EPSILON
from vldp_core.planning.designs import Budget, Design, Goal
from vldp_core.questionnaires.variables import Query, Span
from vldp_core.text import quoted

_NOTICEABLE = 0.97
_BOOST = 4


class Advice(NamedTuple):
    """A change, as a phrase, and about how wide the widest margin would then be."""

    change: str
    relative_margin: float


def as_budget(design: Design, epsilon: float) -> Budget:
    """Open a design up for planning again, the levels of its numbers too."""
    numbers = {v.question: 0 for v in design.holders if v.span and not v.category}
    return Budget([each.with_levels(numbers) for each in design.wanted], epsilon)


def advice_on(
    designs: Sequence[Design], epsilons: Sequence[float], *, offer_best: bool
) -> list[Advice]:
    """Each margin is one respondent's standard error. Every change is planned as `best` would."""
    widest = [max(design.errors.values(), default=0) for design in designs]
    place = widest.index(now := max(widest))
    if not now:
        return []
    design, others = designs[place], max(widest[:place] + widest[place + 1 :], default=0)
    budget = as_budget(design, epsilons[place])
    name = max(design.errors, key=design.errors.__getitem__)
    wanted = {variable for each in design.wanted for variable in each.query.scope}
    pairs = zip(design.scopes, design.chances, strict=True)
    taken = sum(chance for scope, chance in pairs if scope[0] not in wanted)  # by free text

    def margin(changed: Budget) -> float:
        errors = changed.best(1 if taken else "best").errors.values()
        return max(others, max(errors) / (1 - taken) ** 0.5)

    found, best = [Advice("ask twice as many people", now / 2**0.5)], ""
    if offer_best and (gained := margin(budget)) < now * _NOTICEABLE:
        found.append(Advice('set ask = "best"', gained))
        now, best = gained, ', with ask = "best"'
    for change, changed in _changes(budget, name):
        if (narrowed := margin(changed)) < now * _NOTICEABLE:
            found.append(Advice(change + best, narrowed))
    return sorted(found, key=lambda each: each.relative_margin)


def _changes(budget: Budget, name: str) -> Iterator[tuple[str, Budget]]:
    wanted = budget.wanted
    if budget.epsilon + 1 <= MAX_EPSILON:
        yield (
            f"spend 1 more of epsilon on the budget of {quoted(name)}, which protects people less",
            replace(budget, epsilon=budget.epsilon + 1),
        )
    if rest := [each for each in wanted if each.name != name]:
        yield f"drop {quoted(name)}", replace(budget, wanted=rest)
        raised = [
            w._replace(priority=w.priority * (_BOOST if w.name == name else 1)) for w in wanted
        ]
        priority = next(each.priority for each in raised if each.name == name)
        yield f"give {quoted(name)} priority = {priority:g}", replace(budget, wanted=raised)
    if (
        len(singles := [each for each in wanted if len(each.query.scope) == 1]) < len(wanted) - 1
        and singles
    ):
        yield (
            "drop the crosses, and put what you know of people in groups",
            replace(budget, wanted=singles),
        )
    crossed = {v for each in wanted if len(each.query.scope) > 1 for v in each.query.scope}
    narrowed = [each if crossed & set(each.query.scope) else _as_one_share(each) for each in wanted]
    if narrowed != list(wanted):
        change = 'report one share of each list of choices, as in report = ["mostly", "fully"]'
        yield change, replace(budget, wanted=narrowed)


def _as_one_share(wanted: Goal) -> Goal:
    (variable,) = wanted.query.scope
    if variable.span or variable.edges or variable.levels == 2:
        return wanted
    return wanted._replace(query=Query(replace(variable, levels=2, span=Span.of((0, 1)))))
