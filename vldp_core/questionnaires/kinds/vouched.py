"""A fact that an issuer has vouched for, which the respondent proves and cannot choose."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any, Self

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher, Vouching, load_fact
from vldp_core.key_checks import Keys
from vldp_core.questionnaires.kinds.base import Prompt, Question
from vldp_core.questionnaires.numbers import frozen_edges, read_edges, read_quantity
from vldp_core.questionnaires.variables import Quantity, Span, Variable
from vldp_core.surveys import Categories
from vldp_core.text import quoted


def _frozen_fact(given: object) -> dict[str, Any]:
    if isinstance(given, str | os.PathLike):
        return load_fact(given).to_dict()
    if not isinstance(given, Fact | dict):
        raise InputError('vouched must name a fact\'s file, as in vouched = "payroll/fact.toml"')
    return (given if isinstance(given, Fact) else Fact.from_dict(given)).to_dict()


@dataclass(frozen=True, kw_only=True)
class Vouched(Prompt):
    """Its answer is a voucher. A trial, which plays the issuer too, gives the bare value."""

    kind = "vouched"
    keys = ("vouched", "bins")
    file_keys = MappingProxyType({"vouched": _frozen_fact})
    expected = "your voucher"

    vouching: Vouching
    edges: tuple[float, ...] = ()

    @classmethod
    def from_keys(cls, keys: Keys, others: Mapping[str, Question], **common: Any) -> Self:
        if common["optional"]:
            raise InputError("it is vouched, so it cannot be optional: declining would be a lie")
        if "grid" in common:
            raise InputError("it is vouched, so it has one answer; remove rows")
        if keys.get("report", "shares") != "shares":
            raise InputError("it is vouched, so it reports shares, and no mean; remove report")
        edges = read_edges(keys["bins"]) if "bins" in keys else ()
        vouching = Vouching.of(Fact.from_dict(keys["vouched"]), edges)
        return cls(vouching=vouching, edges=edges, **common)

    def _own_keys(self) -> dict[str, Any]:
        return {"vouched": self.fact.to_dict(), "bins": frozen_edges(self.edges) or None}

    @property
    def fact(self) -> Fact:
        return self.vouching.fact

    @property
    def subject(self) -> object:
        return self.fact.digest

    @property
    def form(self) -> str:  # type: ignore[override]
        return "number" if self.edges else "label"

    @cached_property
    def choices(self) -> Categories | None:
        return Categories.of(self.fact.labels) if self.fact.labels else None

    @property
    def meaning(self) -> dict[str, Any]:
        return {"vouched": self.fact.name, "issuer": self.fact.issuer.hex()}

    @classmethod
    def lasting(cls, meaning: Keys) -> Keys:
        """Each year's fact has a key of its own."""
        return {"name": meaning.get("vouched")}

    @property
    def basis(self) -> str:
        return f"“{self.fact.name}”, as vouched for by the issuer {self.fact.issuer.hex()[:16]}"

    @property
    def preview(self) -> str:
        sent = Categories.of(list(self.variables[0].labels)).describe()
        return f"a voucher for {self.fact.title}, sent as one of {sent}"

    def _variables(self) -> list[Variable]:
        sources = ((self.name, 0),)
        if self.fact.range:
            plain = Quantity(sources, False, Span(*self.fact.range)).binned(self.name, self.edges)
        else:
            plain = Variable(
                self.name, self.fact.size, False, sources, int, labels=self.choices or ()
            )
        return [replace(plain, alone=True, vouching=self.vouching)]

    def accept(self, number: float) -> float:
        low, high = self.fact.range or (0, 0)
        if not (low <= number <= high and number == int(number)):
            raise InputError(f"{quoted(self.fact.name)} is a whole number from {low} to {high}")
        return number

    def parse(self, typed: str) -> object:
        self.fact.check(Voucher.parse(typed))
        return typed

    def _read(self, value: object) -> float:
        if isinstance(value, Voucher):
            return value.number + (self.fact.range[0] if self.fact.range else 0)
        if self.choices is None:
            return self.accept(read_quantity(value))
        if (index := self.choices.find(value)) is None:
            raise InputError(f"the answer is not one of the choices: {self.choices}")
        return index
