"""One choice from a list."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.matching.spelling import match_key
from vldp_core.questionnaires.kinds.base import Question
from vldp_core.questionnaires.kinds.menus import Menu
from vldp_core.questionnaires.kinds.multiple import Multiple
from vldp_core.questionnaires.numbers import MAX_BOUND, read_bound, read_levels
from vldp_core.questionnaires.variables import Quantity, Span, Variable

_REPORTS = 'report must be "shares", "mean", "nothing", or a list of some of the choices'


@dataclass(frozen=True, kw_only=True)
class Choices(Menu):
    """It reports each choice's share, the one share of those `counted`, or the `values`' mean."""

    kind = "choices"
    form = "label"
    keys = ("choices", "multiple", "values", "levels")

    values: tuple[float, ...] = ()
    counted: frozenset[int] = frozenset()
    is_mean: bool = False
    levels: int = 0

    @classmethod
    def claims(cls, keys: Keys) -> bool:
        return "choices" in keys and not Multiple.claims(keys)

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        menu, report = super().from_keys(keys, others, **common), keys.get("report", "shares")
        if "values" in keys:
            menu = replace(menu, values=_read_values(keys["values"], len(menu.choices)))
        if report == "mean":
            return replace(menu, is_mean=True, levels=read_levels(keys))
        if "levels" in keys:
            raise InputError('levels is for a mean; remove it, or add report = "mean"')
        if isinstance(report, list | tuple):
            counted = frozenset(menu._index("report", label) for label in report)
            if 0 < len(counted) < len(menu.choices):
                return replace(menu, counted=counted)
        elif report in ("shares", "nothing"):
            return menu
        raise InputError(_REPORTS)

    def _own_keys(self) -> dict[str, Any]:
        return super()._own_keys() | {
            "values": list(self.values) or None,
            "report": "mean" if self.is_mean else list(self._counted_labels) or None,
            "levels": self.levels or None,
        }

    @property
    def _counted_labels(self) -> tuple[str, ...]:
        return tuple(self.labels[index] for index in sorted(self.counted))

    @property
    def meaning(self) -> dict[str, Any]:
        if self.is_mean:
            values = self.values or range(len(self.choices))
            return {"values": list(map(list, zip(self.labels, values, strict=True)))}
        report = list(self._counted_labels)
        return {"choices": self.labels, "report": report} if report else {}

    @property
    def basis(self) -> str:
        if not self.is_mean:
            return ""
        least, *_, most = sorted(self.meaning["values"], key=lambda choice: choice[1])
        return "“{}” counts as {:g}, and “{}” as {:g}".format(*least, *most)

    @cached_property
    def quantity(self) -> Quantity:
        sources = ((self.name, 0),)
        if self.values:
            return Quantity(sources, self.optional, Span.of(self.values), self.values.__getitem__)
        return Quantity(sources, self.optional, Span(0, len(self.choices) - 1, Fraction(1)))

    def _variables(self) -> list[Variable]:
        if self.is_mean:
            return [self.quantity.rounded(self.name, self.levels)]
        count, sources = len(self.choices), ((self.name, 0),)
        if not self.counted:
            return [Variable(self.name, count, self.optional, sources, int, labels=self.choices)]
        is_counted = bytes(index in self.counted for index in range(count))
        share = Quantity(sources, self.optional, Span.of((0, 1)), is_counted.__getitem__)
        labels, category = ("other", " or ".join(self._counted_labels)), self._counted_labels
        return [replace(share.rounded(self.name, 2), labels=labels, category=category)]

    @property
    def expected(self) -> str:
        if not self.choices.labels:
            return f"a number from 0 to {len(self.choices) - 1}"
        return "one choice, by number or in words" if self._numbered else "one choice, as written"

    def _picked(self, typed: str) -> str:
        place = match_key(typed).removesuffix(".")
        index = int(place) - 1 if self._numbered and place.isdecimal() and len(place) < 9 else -1
        labels = self.choices.labels or ()
        return labels[index] if 0 <= index < len(labels) else typed

    def _read(self, value: object) -> int:
        if isinstance(value, list):
            raise InputError("it takes one answer, not several")
        index = self.choices.find(value)
        if index is None:
            raise self._stranger()
        return index


def _read_values(declared: object, count: int) -> tuple[float, ...]:
    if not isinstance(declared, list | tuple | range) or len(declared) != count:
        raise InputError(f"values must list a number for each of the {count:,} choices")
    values = tuple(read_bound("values", value) for value in declared)
    if max(map(abs, values)) > MAX_BOUND or len(set(values)) < 2:
        raise InputError("values must be finite, and not all the same")
    return values
