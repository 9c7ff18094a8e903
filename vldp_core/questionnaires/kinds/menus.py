"""The list of choices that `choices` and `multiple` questions share."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.matching.numerals import readings
from vldp_core.matching.spelling import match_key
from vldp_core.questionnaires.kinds.base import Prompt, Question
from vldp_core.questionnaires.wording import read_labels, translated
from vldp_core.surveys import Categories
from vldp_core.text import printable, quoted


@dataclass(frozen=True, kw_only=True)
class Menu(Prompt):
    choices: Categories

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        return cls(choices=read_labels("choices", keys["choices"]), **common)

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

    @property
    def preview(self) -> str:
        how_many = "any" if self.form == "labels" else "one"
        return f"{how_many} of {self.choices.describe()}" if self.choices.labels else self.expected

    def prepare(self) -> float:
        self.choices.prepare()
        _ = self._numbered
        return super().prepare() + self.choices.most_seconds

    def _stranger(self) -> InputError:
        return InputError(f"the answer is not one of the choices: {self.choices}")

    def _index(self, key: str, label: object) -> int:
        """Find a label that the question's own `key` names."""
        index = self.choices.find(label) if isinstance(label, str | int | float) else None
        if index is None:
            raise InputError(f"{key} names {quoted(label)}; choose from {self.choices}")
        return index

    @cached_property
    def labels(self) -> list[str]:
        return list(self.choices)

    @property
    def texts(self) -> list[str]:
        return [*super().texts, *(self.choices.labels or ())]

    def translated(self, words: Mapping[str, str]) -> Self:
        return replace(super().translated(words), choices=translated(self.choices, words))

    def _own_keys(self) -> dict[str, Any]:
        return {"choices": list(self.labels) if self.choices.labels else len(self.choices)}
