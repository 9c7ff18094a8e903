"""Any number of choices from a list: a yes or no for each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.matching.spelling import as_text, match_key
from vldp_core.matching.splitting import Splitter
from vldp_core.questionnaires.kinds.base import Question, check_report, read_switch
from vldp_core.questionnaires.kinds.menus import Menu
from vldp_core.questionnaires.variables import MAX_VARIABLES, Quantity, Span, Variable
from vldp_core.surveys import Categories
from vldp_core.text import quoted

_NONE = "none"


@dataclass(frozen=True, kw_only=True)
class Multiple(Menu):
    kind = "multiple"
    form = "labels"
    keys = ("choices", "multiple", "none", "tick")
    basis = "respondents could pick several"

    none: int | None = None
    """The choice that excludes the others."""
    tick: str | None = field(default=None, compare=False)
    """What a file has in the column of a choice that is ticked."""

    @classmethod
    def claims(cls, keys: Keys) -> bool:
        return "choices" in keys and read_switch(keys, "multiple", keys.get("kind") == cls.kind)

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        check_report(keys, "shares")
        tick = keys.get("tick")
        if tick is not None and not (isinstance(tick, str | int | float) and as_text(tick)):
            raise InputError('tick must be what a ticked cell holds, such as 1 or "Ja"')
        menu = super().from_keys(keys, others, tick=as_text(tick) or None, **common)
        if len(menu.choices) > MAX_VARIABLES:
            raise InputError(
                f"it has {len(menu.choices):,} choices; the limit is {MAX_VARIABLES:,}"
            )
        return replace(menu, none=menu._index("none", keys["none"])) if "none" in keys else menu

    def _own_keys(self) -> dict[str, Any]:
        return super()._own_keys() | {"none": None if self.none is None else self.labels[self.none]}

    def __post_init__(self) -> None:
        if isinstance(self.column, tuple) and len(self.column) != len(self.choices):
            raise InputError(
                f"column lists {len(self.column):,} for {len(self.choices):,} choices; "
                "give one for each, in the same order"
            )

    @property
    def quantity(self) -> Quantity:
        """How many are ticked."""
        sources = tuple((self.name, n) for n in range(len(self.choices)) if n != self.none)
        return Quantity(sources, self.optional, Span.of((0, 1, len(sources))), _count)

    def _variables(self) -> list[Variable]:
        span = Span.of((0, 1))
        return [
            Variable(self.name, 2, self.optional, ((self.name, n),), int, n, span=span, category=c)
            for n, c in enumerate(self.choices)
        ]

    @property
    def expected(self) -> str:
        how = "by number or in words" if self._numbered else "as written"
        if not self.choices.labels:
            how = f"from 0 to {len(self.choices) - 1}"
        none = "" if _NONE in self.choices else f", or '{_NONE}'"
        if self.none is not None:
            none = (
                f", or {self.none + 1 if self._numbered else quoted(self.labels[self.none])} alone"
            )
        return f"all that apply, {how}, with commas between{none}"

    @cached_property
    def _by_label(self) -> Splitter:
        return Splitter(self.choices)

    @cached_property
    def _by_label_or_place(self) -> Splitter:
        if not self._numbered:
            return self._by_label
        return Splitter(Categories.of([*self.labels, *range(1, len(self.labels) + 1)]))

    def prepare(self) -> float:
        """A typed line is split, and then the labels that it gave are read."""
        _ = self.labels
        return (
            super().prepare() + self._by_label_or_place.most_seconds + self._by_label.most_seconds
        )

    def _picked(self, typed: str) -> object:
        if not typed.strip():
            return None
        picked = self._split(typed, self._by_label_or_place)
        return [self.labels[index % len(self.labels)] for index in picked]

    def read(self, value: object) -> frozenset[int] | None:
        """An empty list ticks nothing. So does an empty value, unless the question is optional."""
        if isinstance(value, Mapping):
            raise InputError("give a list of the choices that apply")
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return self.checked(frozenset(index for part in value for index in self._read(part)))
        if as_text(value):
            return self.checked(self._read(value))
        return None if self.optional else frozenset()

    def checked(self, ticked: frozenset[int]) -> frozenset[int]:
        if self.none is not None and self.none in ticked and len(ticked) > 1:
            raise InputError(f"{quoted(self.labels[self.none])} excludes the other choices")
        return ticked

    def _read(self, value: object) -> frozenset[int]:
        return frozenset(self._split(as_text(value), self._by_label))

    def _split(self, line: str, splitter: Splitter) -> list[int]:
        if match_key(line) == _NONE and _NONE not in self.choices:
            return [] if self.none is None else [self.none]
        found = splitter(line)
        if found is None:
            raise self._stranger()
        return found

    def numbers(self, answer: frozenset[int] | None) -> list[int | None]:
        ticked, meanings = answer or (), (None, None) if answer is None else (0, 1)
        return [meanings[choice in ticked] for choice in range(len(self.choices))]


def _count(*ticks: int) -> float:
    return sum(ticks)
