"""What every kind of question does."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.matching.spelling import as_text
from vldp_core.questionnaires.numbers import read_quantity
from vldp_core.questionnaires.searches import Search
from vldp_core.questionnaires.variables import Quantity, Query, Variable

_SECONDS_TO_READ = 5e-4


@dataclass(frozen=True, kw_only=True)
class Question(ABC):
    """A question says which variables it has, and which figures it reports.

    `priority` and its own `epsilon` are for the planner, and no part of its identity.
    """

    kind: ClassVar[str]
    keys: ClassVar[tuple[str, ...]]
    """The keys that this kind takes in a file, besides those that every question or prompt does."""
    file_keys: ClassVar[Mapping[str, Callable[[object], object]]] = {}
    """Those that may name a file, each with the function that gives what is frozen in its place."""
    stage: ClassVar[int] = 0
    """It can be worked out from questions of earlier stages."""
    needs: ClassVar[str] = "this question"
    """What a respondent must answer in order to count in its figures, as a phrase."""

    name: str
    text: str = ""
    reported: bool = True
    priority: float = field(default=1, compare=False)
    epsilon: float | None = field(default=None, compare=False)

    @classmethod
    def claims(cls, keys: Keys) -> bool:
        """Tell whether a question with these keys is of this kind."""
        return cls.kind in keys

    @classmethod
    @abstractmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, "Question"], **common: Any) -> Self:
        """Build the question from its keys, trusting none of them."""

    @abstractmethod
    def _own_keys(self) -> dict[str, Any]:
        """Return what `from_keys` needs, in values that JSON and TOML can hold."""

    @abstractmethod
    def _variables(self) -> Sequence[Variable]: ...

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        return tuple(self._variables())

    @property
    def queries(self) -> list[Query]:
        return list(map(Query.of, self.variables)) if self.reported else []

    @property
    def search(self) -> Search | None:
        """If it has one, it reports the commonest texts, and has that search's variables."""
        return None

    @property
    def quantity(self) -> Quantity | None:
        """The number that it adds to a score, if it has one."""
        return None

    @property
    def meaning(self) -> dict[str, Any]:
        """What its figures are made of, where their categories do not say. For results' JSON."""
        return {}

    @classmethod
    def lasting(cls, meaning: Keys) -> Keys:
        """Return the part of a `meaning` that must stay the same for figures to be compared."""
        return meaning

    @property
    def basis(self) -> str:
        """What a reader must know of its figures, as a phrase."""
        return ""

    @property
    def subject(self) -> object:
        """What it asks about. Questions with the same subject have one answer between them."""
        return self.name

    @property
    def wording(self) -> str:
        return self.text or self.name

    def to_dict(self) -> dict[str, Any]:
        unreported = {} if self.reported else {"report": "nothing"}
        own = {key: value for key, value in self._own_keys().items() if value is not None}
        return {"name": self.name, "kind": self.kind, "text": self.text} | own | unreported

    def __getstate__(self) -> dict[str, Any]:
        """Variables hold functions, which cannot be pickled."""
        return {each.name: getattr(self, each.name) for each in fields(self)}


@dataclass(frozen=True, kw_only=True)
class Prompt(Question):
    """A question that is put to the respondent, alone or as a row of a `grid` under a `heading`.

    `column` says where `run` finds its answers, and is no part of the questionnaire's identity.
    """

    form: ClassVar[Literal["label", "labels", "number", "text"]]
    """What a person gives: one of its `choices`, any of them, a number to `accept`, or text."""

    optional: bool = False
    grid: str = ""
    heading: str = ""
    column: str | tuple[str, ...] | None = field(default=None, compare=False)

    @property
    def texts(self) -> list[str]:
        """All that the respondent reads, for a translation to cover."""
        return [self.heading, self.wording]

    def translated(self, words: Mapping[str, str]) -> Self:
        return replace(self, text=words[self.wording], heading=words.get(self.heading, ""))

    @property
    def menu(self) -> list[str]:
        """The lines to show under the wording, fit for a terminal."""
        return []

    @property
    def hint(self) -> str:
        """What to type, as a phrase."""
        return self.expected + (", or nothing for no answer" if self.optional else "")

    @property
    @abstractmethod
    def expected(self) -> str:
        """What an answer is, as a phrase."""

    @property
    def preview(self) -> str:
        """What its author is shown of the possible answers, as a phrase."""
        return self.expected

    def prepare(self) -> float:
        """Build all that `parse` and `read` need, so that no answer is the one that builds it.

        Return a generous bound on the seconds that reading any answer then takes.
        """
        return _SECONDS_TO_READ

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

    def numbers(self, answer: Any) -> Sequence[float | bytes | None]:
        """Return what `read` gave as the numbers that are its variables' sources."""
        return [answer]

    def to_dict(self) -> dict[str, Any]:
        row = {"grid": self.grid, "heading": self.heading} if self.grid else {}
        return super().to_dict() | {"optional": self.optional} | row


@dataclass(frozen=True, kw_only=True)
class NumberPrompt(Prompt):
    form = "number"

    @abstractmethod
    def accept(self, number: float) -> float:
        """Return the number that an answer counts as, or raise `InputError`."""

    def _read(self, value: object) -> float:
        return self.accept(read_quantity(value))


def read_switch(keys: Keys, key: str, default: bool = False) -> bool:
    value = keys.get(key, default)
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, without quotes")
    return value


def check_report(keys: Keys, usual: str) -> None:
    """Refuse a `report` that asks for other figures than this kind has."""
    if keys.get("report", usual) not in (usual, "nothing"):
        raise InputError(f'its report can only be "{usual}" or "nothing"')
