"""Which differences between independent estimates stand, given how many were looked at."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeVar

from vldp_core.mechanisms.estimators import Z_95
from vldp_core.results.documents import Category, Measured, Subject

FALSE_MARKS = 0.05
"""The most that the chance may be of any clear difference, among figures that do not differ."""


@dataclass(frozen=True, slots=True)
class Difference:
    """One figure less another. `low` and `high` are the ends of its own 95% interval.

    `p` is its two-sided p-value times the number of comparisons, and `clear` is `p <= 0.05`.
    """

    group: Mapping[str, str]
    question: str
    statistic: str
    category: Category
    difference: float
    stderr: float
    p: float = 1

    @property
    def subject(self) -> Subject:
        return Subject(self.question, self.statistic, self.category)

    @property
    def low(self) -> float:
        return self.difference - Z_95 * self.stderr

    @property
    def high(self) -> float:
        return self.difference + Z_95 * self.stderr

    @property
    def clear(self) -> bool:
        return self.p <= FALSE_MARKS

    @property
    def mark(self) -> int:
        """1 if it is clearly above zero, −1 if clearly below, and else 0."""
        return self.clear * (1 if self.difference > 0 else -1)

    def to_dict(self) -> dict[str, Any]:
        keys = "difference", "stderr", "low", "high", "p", "clear"
        subject = self.subject._asdict() | {"category": _listed(self.category)}
        return {"group": dict(self.group), **subject, **{key: getattr(self, key) for key in keys}}


_Judged = TypeVar("_Judged", bound=Difference)


def judged(differences: Sequence[_Judged], comparisons: int) -> list[_Judged]:
    """Give each its `p`, by Bonferroni's rule, which holds however they depend on each other."""

    def p(gap: float, stderr: float) -> float:
        single = math.erfc(abs(gap) / stderr / math.sqrt(2)) if stderr else float(not gap)
        return min(1.0, comparisons * single)

    return [replace(each, p=p(each.difference, each.stderr)) for each in differences]


def between_segments(
    segments: Sequence[tuple[Mapping[str, str], Mapping[Subject, Measured]]],
    along: str | None = None,
) -> list[Difference]:
    """Compare each segment's shares and means with those of the other segments that have them.

    If the segments have the group `along`, each is compared with the one before it in that group
    alone, among those that agree in the rest.
    """
    holders: dict[tuple[Subject, object], list[tuple[Mapping[str, str], Measured]]] = {}
    for group, figures in segments:
        rest = along in group and tuple(label for name, label in group.items() if name != along)
        for subject, figure in figures.items():
            if subject.statistic != "answered":
                holders.setdefault((subject, rest), []).append((group, figure))
    differences, comparisons = [], 0
    for (subject, _), held in holders.items():
        if along in held[0][0]:
            for (_, before), (group, after) in pairwise(held):
                differences.append(Difference(group, *subject, *_from_the_rest([after, before])[0]))
            comparisons += len(held) - 1
        elif len(held) > 1:
            groups, measured = zip(*held, strict=True)
            gaps = zip(groups, _from_the_rest(measured), strict=True)
            differences += [Difference(group, *subject, *gap) for group, gap in gaps]
            comparisons += len(held) if len(held) > 2 else 1  # Two segments mirror each other.
    return judged(differences, comparisons)


def _from_the_rest(figures: Sequence[Measured]) -> list[tuple[float, float]]:
    """Return each figure less the average of the others, by their reports, and its error.

    A few reports that happen to agree understate their own error. So no figure is taken to be more
    exact than that many reports are, on average, over all the segments.
    """
    total = sum(figure.reports for figure in figures)
    usual = sum((figure.reports * figure.stderr) ** 2 for figure in figures) / total
    spreads = [max((f.reports * f.stderr) ** 2, f.reports * usual) for f in figures]
    whole, spread = sum(figure.reports * figure.value for figure in figures), sum(spreads)
    gaps = []
    for (value, _, reports, *_), own in zip(figures, spreads, strict=True):
        rest = total - reports
        variance = own / reports**2 + (spread - own) / rest**2
        gaps.append((value - (whole - reports * value) / rest, math.sqrt(variance)))
    return gaps


def _listed(category: Category) -> Any:
    return list(map(_listed, category)) if isinstance(category, tuple) else category
