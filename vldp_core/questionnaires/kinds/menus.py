"""The list of choices that `choices` and `multiple` questions share."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.matching.numerals import readings
from vldp_core.matching.spelling import match_key
from vldp_core.questionnaires.kinds.base import Prompt, Question
from vldp_core.surveys import Categories
from vldp_core.text import printable


@dataclass(frozen=True, kw_only=True)
class Menu(Prompt):
    choices: Categories

    @classmethod
    def from_keys(
        cls, keys: Mapping[str, Any], others: Mapping[str, Question], **common: Any
    ) -> Self:
        declared = keys["choices"]
        if isinstance(declared, list) and any(isinstance(c, list | dict) for c in declared):
            raise InputError('choices must be a list of labels, such as ["yes", "no"]')
        try:
            choices = Categories.of(declared)
        except InputError as error:
            raise InputError(f"in choices, {error}") from None
        return cls(choices=choices, **common)

    @cached_property
    def _numbered(self) -> bool:
        """Labels that are numbers themselves would be mistaken for places in the menu."""
        labels = self.choices.labels or ["0"]
        return not any(readings(match_key(label).removesuffix(".")) for label in labels)

    @property
    def menu(self) -> list[str]:
        labels = map(printable, self.choices.labels or ())
        if self._numbered:
            return [f"{place}. {label}" for place, label in enumerate(labels, 1)]
        return [f"- {label}" for label in labels]

    def _stranger(self) -> InputError:
        return InputError(f"the answer is not one of the choices: {self.choices}")

    def to_dict(self) -> dict[str, Any]:
        labels = self.choices.labels
        return super().to_dict() | {"choices": list(labels) if labels else len(self.choices)}

    def hashed(self) -> list[bytes]:
        labels = (label.encode() for label in self.choices.labels or ())
        return [*super().hashed(), len(self.choices).to_bytes(4), *labels]
