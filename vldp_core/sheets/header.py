"""Choosing columns by name, by the start of a name, or by position."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.matching.spelling import as_text, match_key, plain_key
from vldp_core.text import listing, quoted, warn

Name = str | int
"""A column's name or the start of it, or its position from 1."""

_LISTED, _LISTED_LENGTH = 60, 250
_JOINT = r"(?: - selected choice)?(?:_+|/|\.| - |: | ?\[| \(choice=)"
"""What survey tools put between a question's name and a choice's."""


class ColumnError(InputError):
    """No column, or more than one, answers to `name`."""

    def __init__(self, message: str, name: Name = "") -> None:
        super().__init__(message)
        self.name = name


class Choice(NamedTuple):
    """A chosen column. With `ticks`, it is a column for each of those choices."""

    name: str
    positions: Sequence[int]
    ticks: Sequence[str] = ()


@dataclass(frozen=True)
class Header:
    """The columns' `names`, and what a survey tool wrote in the `extra` rows under them."""

    names: Sequence[str]
    extra: int = 0
    texts: Sequence[str] = ()
    """Each column's question in words."""
    parts: Sequence[str] = ()
    """Which part of the nearest name to the left each column is."""

    def choose(self, name: Name, several: bool = False) -> Choice:
        """Find one column. For a question of `several` choices, each may have its own."""
        try:
            return self._find(name, several)
        except InputError as error:
            raise ColumnError(str(error), name) from None

    def _find(self, name: Name, several: bool) -> Choice:
        if not isinstance(name, str):
            return self._at(name)
        found = matches(self.names, name) or matches(self._long_names, name)
        if not found and (position := position_in(name)) is not None:
            return self._at(position)
        if not found and several and (spread := self._spread(name)):
            return spread
        found = found or self._beginning(name)
        if len(found) > 1:
            rivals = [f"{i + 1} for {quoted(self._title(i), _LISTED_LENGTH)}" for i in found[:9]]
            raise InputError(
                f"several columns match {quoted(name)}; give more of the name, "
                f"or a position: {', '.join(rivals)}"
            )
        return self._with_parts(found[0], name)

    @cached_property
    def _long_names(self) -> Sequence[str]:
        names, question = [], ""
        for name, part in zip(self.names, self.parts, strict=False):
            question = name or question
            names.append(f"{question} - {part}" if part else "")
        return names or self.texts

    def _title(self, position: int) -> str:
        return self.names[position] or "".join(self._long_names[position : position + 1])

    def _at(self, position: int) -> Choice:
        if type(position) is not int or not 1 <= position <= len(self.names):
            raise InputError(
                f"no column {quoted(position)}; positions run from 1 to {len(self.names):,}, "
                f"and {self._overview()}"
            )
        return self._with_parts(position - 1, "")

    def _beginning(self, name: str) -> list[int]:
        start = plain_key(name)
        # `Q1` is not the start of `Q10`.
        pattern = re.compile(re.escape(start) + (r"(?!\d)" if start[-1:].isdecimal() else ""))
        for names in (self.names, self._long_names) if start else ():
            if found := [i for i, each in enumerate(names) if pattern.match(plain_key(each))]:
                whole = names[found[0]]
                cut = plain_key(whole)[len(start) - 1 :][:2].isalnum()
                if len(found) == 1 and (cut or start.isidentifier()):
                    warn(f"no column is named {quoted(name)}, so {quoted(whole)} is read")
                return found
        short = {plain_key(each): each for each in self.names if len(each) <= _LISTED_LENGTH}
        near = difflib.get_close_matches(start[:_LISTED_LENGTH], list(short)[:2000], 1, 0.75)
        hint = f". Did you mean {quoted(short[near[0]])}?" if start and near else ""
        raise InputError(f"no column {quoted(name)}; {self._overview()}{hint}")

    def _overview(self) -> str:
        named = [name for name in self.names if name]
        return f"the columns are {listing(named, _LISTED, _LISTED_LENGTH)}"

    def _with_parts(self, position: int, asked: str) -> Choice:
        """Take a question's column, with the nameless ones that follow it if they are its parts."""
        end = position + 1
        if self.parts and asked and position in matches(self._long_names, asked):
            return Choice(self._long_names[position], [position])
        if self.parts and self.names[position] and self.parts[position] != "Response":
            while end < len(self.parts) and self.parts[end] and not self.names[end]:
                end += 1
        text = "".join(self.texts[position : position + 1])
        ticks = self.parts[position:end] if end > position + 1 else ()
        return Choice(text or self._title(position), range(position, end), ticks)

    def _spread(self, name: str) -> Choice | None:
        """Take columns such as `use_email` and `use_phone`, or `use [Email]` and `use [Phone]`."""
        pattern = re.compile(rf"{re.escape(as_text(name))}{_JOINT}(.+?)[])]?", re.IGNORECASE)
        ticks = {}
        for position, (each, text) in enumerate(zip_longest(self.names, self.texts, fillvalue="")):
            if (found := pattern.fullmatch(each)) and not each.endswith("_TEXT"):
                ticks[position] = text.rpartition(" - ")[2] if " - " in text else found[1]
        return Choice(name, list(ticks), list(ticks.values())) if len(ticks) > 1 else None


def matches(names: Sequence[str], name: str) -> list[int]:
    """Return where `name` stands, in the closest spelling that stands anywhere."""
    for key in (as_text, match_key, plain_key) if name.strip() else ():
        wanted = key(name)
        if found := [i for i, each in enumerate(names) if each and key(each) == wanted]:
            return found
    return []


def position_in(name: str) -> int | None:
    return int(name) if re.fullmatch(r" *[0-9]{1,9} *", name) else None
