"""A short text that nobody listed beforehand, of which the commonest are wanted."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys
from vldp_core.limits import check_count
from vldp_core.questionnaires.kinds.base import Prompt, Question, check_report, read_switch
from vldp_core.questionnaires.searches import MAX_BYTES, Search
from vldp_core.questionnaires.variables import Variable

_SECONDS_TO_READ = 3e-3


@dataclass(frozen=True, kw_only=True)
class FreeText(Prompt):
    kind = "free_text"
    keys = ("free_text", "keep_case")
    form = "text"

    length: int
    keep_case: bool = False

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        check_report(keys, "shares")
        length = keys["free_text"]
        if type(length) is not int:
            raise InputError("free_text must be the number of bytes to keep, as in free_text = 24")
        check_count("free_text", length, 1, MAX_BYTES)
        return cls(length=length, keep_case=read_switch(keys, "keep_case"), **common)

    def _own_keys(self) -> dict[str, Any]:
        return {"free_text": self.length, "keep_case": self.keep_case or None}

    @cached_property
    def search(self) -> Search:
        return Search(self.name, self.length, self.keep_case)

    def _variables(self) -> list[Variable]:
        return self.search.variables

    @property
    def meaning(self) -> dict[str, Any]:
        return {"free_text": self.length, "keep_case": self.keep_case}

    @property
    def basis(self) -> str:
        return f"shares of all respondents, by the first {self.length} bytes"

    @property
    def expected(self) -> str:
        return f"a short text, of which the first {self.length} bytes count"

    @property
    def hint(self) -> str:
        return self.expected + ", or nothing"

    def prepare(self) -> float:
        return _SECONDS_TO_READ

    def read(self, value: object) -> bytes:
        if value is None and not self.optional:
            raise InputError("it needs an answer, though that may be empty")
        return self._read(value)

    def _read(self, value: object) -> bytes:
        return self.search.read(value)
