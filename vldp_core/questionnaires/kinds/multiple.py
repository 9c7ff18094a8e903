"""Any number of choices from a list: a yes or no for each."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text, match_key
from vldp_core.matching.splitting import Splitter
from vldp_core.questionnaires.kinds.base import Answers, Question
from vldp_core.questionnaires.kinds.menus import Menu
from vldp_core.surveys import Categories

NO, YES, NO_ANSWER = range(3)
_NONE = "none"


@dataclass(frozen=True, kw_only=True)
class Multiple(Menu):
    kind = "multiple"
    form = "labels"
    keys = ("choices", "multiple", "optional", "column", "tick")

    tick: str | None = field(default=None, compare=False)
    """What a file has in the column of a choice that is ticked."""

    @classmethod
    def from_keys(
        cls, keys: Mapping[str, Any], others: Mapping[str, Question], **common: Any
    ) -> Self:
        tick = keys.get("tick")
        if tick is not None and not (isinstance(tick, str | int | float) and as_text(tick)):
            raise InputError('tick must be what a ticked cell holds, such as 1 or "Ja"')
        return super().from_keys(keys, others, tick=as_text(tick) or None, **common)

    def __post_init__(self) -> None:
        if isinstance(self.column, tuple) and len(self.column) != len(self.choices):
            raise InputError(
                f"column lists {len(self.column):,} for {len(self.choices):,} choices; "
                "give one for each, in the same order"
            )

    @property
    def item_count(self) -> int:
        return len(self.choices)

    @property
    def size(self) -> int:
        return 2 + self.optional

    @property
    def _expected(self) -> str:
        how = "by number or in words" if self._numbered else "as written"
        if not self.choices.labels:
            how = f"from 0 to {len(self.choices) - 1}"
        none = "" if _NONE in self.choices else f", or '{_NONE}'"
        return f"all that apply, {how}, with commas between{none}"

    def _picked(self, typed: str) -> object:
        if not typed.strip():
            return None
        labels = list(self.choices)
        places = map(str, range(1, len(labels) + 1) if self._numbered else ())
        picked = self._split(typed, Categories.of([*labels, *places]))
        return [labels[index % len(labels)] for index in picked]

    def read(self, value: object) -> frozenset[int] | None:
        """An empty list ticks nothing. So does an empty value, unless the question is optional."""
        if isinstance(value, Mapping):
            raise InputError("give a list of the choices that apply")
        if isinstance(value, Iterable) and not isinstance(value, str | bytes):
            return frozenset(index for part in value for index in self._read(part))
        if as_text(value):
            return self._read(value)
        return None if self.optional else frozenset()

    def _read(self, value: object) -> frozenset[int]:
        return frozenset(self._split(as_text(value), self.choices))

    def _split(self, line: str, among: Categories) -> list[int]:
        if match_key(line) == _NONE and _NONE not in among:
            return []
        found = Splitter(among)(line)
        if found is None:
            raise self._stranger()
        return found

    def encode(self, answers: Answers) -> list[int]:
        ticked = answers[self.name]
        if ticked is None:
            return [NO_ANSWER] * self.item_count
        return [YES if choice in ticked else NO for choice in range(self.item_count)]
