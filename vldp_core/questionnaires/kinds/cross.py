"""Two other questions together."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.questionnaires.kinds.base import Question
from vldp_core.questionnaires.variables import Query, Variable
from vldp_core.text import listing, quoted


@dataclass(frozen=True, kw_only=True)
class Cross(Question):
    """It gives a share for each pair of answers, or the mean of one for each level of the other."""

    kind = "cross"
    keys = ("cross",)
    stage = 2
    needs = "both questions"

    first: Question
    second: Question

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        if "report" in keys:
            raise InputError("report does not apply to a cross; put it on the two questions")
        names = keys["cross"]
        if not isinstance(names, list | tuple) or len(names) != 2 or names[0] == names[1]:
            raise InputError('cross must name two different questions, such as ["health", "age"]')
        axes = {name: other for name, other in others.items() if _is_axis(other)}
        for name in names:
            if name in [v.question for each in others.values() for v in each.variables if v.alone]:
                raise InputError(
                    f"cross names {quoted(name)}, which must be sent alone; to see it by something "
                    "that you know of people, put that under [groups]"
                )
            if not isinstance(name, str) or name not in axes:
                remedy = f"choose from {listing(axes)}" if axes else "add two such questions"
                raise InputError(
                    f"cross names {quoted(name)}, which is no question with one choice, one "
                    f"number or a score; {remedy}"
                )
        return cls(first=axes[names[0]], second=axes[names[1]], **common)

    def _own_keys(self) -> dict[str, Any]:
        return {"cross": [self.first.name, self.second.name]}

    @property
    def meaning(self) -> dict[str, Any]:
        """The one whose mean is taken comes first."""
        names = [variable.question for variable in self.queries[0].scope]
        pair = sorted((self.first, self.second), key=lambda each: names.index(each.name))
        return {"cross": [{"name": q.name, "text": q.text} | q.meaning for q in pair]}

    @property
    def basis(self) -> str:
        if not (mean := self.queries[0].mean):
            return "shares are of the whole table, not of a row or column"
        if mean.category:
            return f"the share who answered “{' or '.join(mean.category)}” within each category"
        return f"the mean, from {mean.span}, within each category"

    def _variables(self) -> list[Variable]:
        return []

    @property
    def queries(self) -> list[Query]:
        """The mean is of the first that is a number, or failing that, of the first lone share."""
        pair = (*self.first.variables, *self.second.variables)
        mean, other = sorted(pair, key=lambda each: (not each.span, bool(each.category)))
        return [Query(mean, (other,)) if mean.span else Query(cells=pair)]


def _is_axis(question: Question) -> bool:
    return len(question.variables) == 1 and not question.variables[0].alone
