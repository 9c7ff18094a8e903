"""Sharing a questionnaire's ε out between the budgets that its questions ask for."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.mechanisms.epsilon import MAX_EPSILON, MIN_EPSILON
from vldp_core.questionnaires import Prompt, Question
from vldp_core.questionnaires.parts import MAX_PARTS
from vldp_core.text import listing, quoted, warn

SHARED = ""
"""The owner of the budget that is left when the others have been taken out."""


class Allowance(NamedTuple):
    """`owner` is the question or grid whose own `epsilon` this is."""

    owner: str
    epsilon: float
    questions: list[Question]


def share_out(questions: Sequence[Question], total: float) -> list[Allowance]:
    """Put each question that reports something in one budget, the shared one first."""
    owners = _owners(questions)
    members: dict[str, list[Question]] = {}
    for question in sorted(questions, key=lambda each: owners[each.name] != SHARED):
        if question.queries:
            members.setdefault(owners[question.name], []).append(question)
    if not members:
        raise InputError('every question has report = "nothing"; report one, or add a score')
    if len(members) > MAX_PARTS:
        raise InputError(f"a questionnaire takes at most {MAX_PARTS} budgets; let questions share")
    own = {_owner(q): q.epsilon for q in questions if q.epsilon and _owner(q) in members}
    left = float(Decimal(repr(total)) - sum(Decimal(repr(epsilon)) for epsilon in own.values()))
    if own and left < (MIN_EPSILON if SHARED in members else 0):
        rest = " and the other questions" if SHARED in members else ""
        raise InputError(
            f"question {quoted(list(own)[-1])}: the total epsilon, {total:g}, is too small for the "
            f"{total - left:g} of {listing(own)}{rest}; raise the epsilon above the first "
            "[[questions]], or lower this one"
        )
    if SHARED in members and left > MAX_EPSILON:
        raise InputError(
            f"epsilon must be from {MIN_EPSILON} to {MAX_EPSILON} for the questions that share it, "
            f"not {left:g}; lower it, or give some questions an epsilon of their own"
        )
    return [Allowance(owner, own.get(owner, left), each) for owner, each in members.items()]


def _owner(question: Question) -> str:
    return (isinstance(question, Prompt) and question.grid) or question.name


def _owners(questions: Sequence[Question]) -> dict[str, str]:
    """Questions that depend on the same answer have the same budget.

    A score or cross joins the budget of its answers. An answer that reports nothing joins theirs.
    """
    circles = {question.name: {question.name} for question in questions}
    named = {question.name: question for question in questions}
    claims = {q.name: _owner(q) for q in questions if q.epsilon}
    claims |= {
        q.name: SHARED for q in questions if isinstance(q, Prompt) and q.reported and not q.epsilon
    }
    used = set()
    for question in questions:
        variables = [variable for query in question.queries for variable in query.scope]
        names = {question.name, *(n for v in variables for n in (v.question, *v.answers))}
        used |= names if variables else set()
        names |= {other.name for other in questions if other.subject == question.subject}
        circle = set().union(*(circles[name] for name in names))
        circles |= dict.fromkeys(circle, circle)
        if len(budgets := {claims[name]: name for name in sorted(circle) if name in claims}) > 1:
            first, second, *_ = map(quoted, budgets.values())
            raise InputError(
                f"question {quoted(question.name)}: a score or cross stays within one budget, as "
                f"does a fact, but {first} and {second} have different ones; remove an epsilon, "
                'or give the answers that it uses report = "nothing"'
            )
    if idle := [name for name in named if name not in used]:
        warn(
            f"{listing(idle)}: nothing is reported, and no score or cross that is reported uses it"
        )
    return {
        name: next((claims[other] for other in circle if other in claims), SHARED)
        for name, circle in circles.items()
    }
