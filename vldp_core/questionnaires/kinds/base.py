"""What every kind of question does."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Literal, Self

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text
from vldp_core.protocols.hashing import join_fields

Answers = Mapping[str, Any]
"""What `Prompt.read` gave for each question's name."""


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    """A question, which compiles to `item_count` items of `size` categories each."""

    kind: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    """The keys that it takes in a file, besides `name` and `text`."""

    name: str
    text: str = ""

    @classmethod
    @abstractmethod
    def from_keys(
        cls, keys: Mapping[str, Any], others: Mapping[str, "Question"], **common: Any
    ) -> Self:
        """Build the question from its keys, trusting none of them."""

    @property
    def wording(self) -> str:
        return self.text or self.name

    @property
    def item_count(self) -> int:
        return 1

    @property
    @abstractmethod
    def size(self) -> int:
        """How many categories each of its items has."""

    @property
    @abstractmethod
    def silent(self) -> tuple[int, ...]:
        """The categories of an item that stand for no answer."""

    @abstractmethod
    def encode(self, answers: Answers) -> list[int]:
        """Return a category for each of its items."""

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "kind": self.kind, "text": self.text}

    def hashed(self) -> list[bytes]:
        """Return its fields in the digest."""
        return [self.kind.encode(), self.name.encode(), self.text.encode()]

    def description(self) -> bytes:
        return join_fields(*self.hashed())


@dataclass(frozen=True, kw_only=True)
class Prompt(Question):
    """A question that is put to the respondent.

    `column` says where `run` finds its answers, and is no part of the questionnaire's identity.
    """

    form: ClassVar[Literal["label", "labels", "number"]]
    """What a person gives: one of its `choices`, any of them, or a number to `accept`."""

    optional: bool = False
    column: str | tuple[str, ...] | None = field(default=None, compare=False)

    @property
    def silent(self) -> tuple[int, ...]:
        return (self.size - 1,) if self.optional else ()

    @property
    def menu(self) -> list[str]:
        """The lines to show under the wording, fit for a terminal."""
        return []

    @property
    def hint(self) -> str:
        """What to type, as a phrase."""
        return self._expected + (", or nothing for no answer" if self.optional else "")

    @property
    @abstractmethod
    def _expected(self) -> str: ...

    def parse(self, typed: str) -> object:
        """Check a line typed under `menu`, and return an answer for `Questionnaire.encode`."""
        answer = self._picked(typed)
        self.read(answer)
        return answer

    def _picked(self, typed: str) -> object:
        return typed

    def read(self, value: object) -> Any:
        """Return an answer in this kind's own terms, or None for no answer."""
        if as_text(value):
            return self._read(value)
        if self.optional:
            return None
        raise InputError("it needs an answer")

    @abstractmethod
    def _read(self, value: object) -> object: ...

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"optional": self.optional}

    def hashed(self) -> list[bytes]:
        return [*super().hashed(), bytes([self.optional])]


@dataclass(frozen=True, kw_only=True)
class Axis(Prompt):
    """A question whose answer is one of its `labels`, so that it can be crossed with another."""

    @property
    @abstractmethod
    def labels(self) -> list[str]: ...

    def encode(self, answers: Answers) -> list[int]:
        index = answers[self.name]
        return [self.size - 1 if index is None else index]
