"""One choice from a list."""

from dataclasses import dataclass

from vldp_core.matching.spelling import match_key
from vldp_core.questionnaires.kinds.base import Axis
from vldp_core.questionnaires.kinds.menus import Menu


@dataclass(frozen=True, kw_only=True)
class Choices(Menu, Axis):
    kind = "choices"
    form = "label"
    keys = ("choices", "multiple", "optional", "column")

    @property
    def labels(self) -> list[str]:
        return list(self.choices)

    @property
    def size(self) -> int:
        return len(self.choices) + self.optional

    @property
    def _expected(self) -> str:
        if not self.choices.labels:
            return f"a number from 0 to {len(self.choices) - 1}"
        return "one choice, by number or in words" if self._numbered else "one choice, as written"

    def _picked(self, typed: str) -> str:
        place = match_key(typed).removesuffix(".")
        index = int(place) - 1 if self._numbered and place.isdecimal() and len(place) < 9 else -1
        return self.labels[index] if 0 <= index < len(self.choices) else typed

    def _read(self, value: object) -> int:
        index = self.choices.find(value)
        if index is None:
            raise self._stranger()
        return index
