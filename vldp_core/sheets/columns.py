"""Choosing columns from a header: by name, by wording, by the start of a name, or by position."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.spelling import as_text, match_key, plain_key
from vldp_core.text import listing, quoted, warn

Name = str | int
"""A column's name or the start of it, or its position from 1."""

_LISTED, _LISTED_LENGTH = 60, 250
_JOINT = r"(?: - selected choice)?(_+|/|\.| - |: | ?\[| \(choice=)"
"""What survey tools put between a question's name and a choice's."""
_ASIDE = re.compile(r"_TEXT$|_DO(_|$)")
"""Qualtrics's columns for what was written in, and for the order in which choices were shown."""


@dataclass(frozen=True, eq=False)
class Sought:
    """What a reader asks of a header."""

    name: Name | tuple[str, ...]
    """A tuple names a column for each of `several`, in their order."""
    wording: str = ""
    """What may head the column if its name does not."""
    endings: Sequence[tuple[str, str]] = ()
    """For a grid's row, what may stand for the grid and for the row in a header. The best first."""
    several: Categories | None = None
    """The choices of a question that takes several, and so may have a column for each."""
    takes_totals: bool = True
    """Whether a word such as `Total` could be an answer, and so marks no footer."""
    vet: Callable[[str, int], None] | None = None
    """Given each new text of a lone column, and its row. It raises to stop the reading."""

    @property
    def names(self) -> Sequence[Name]:
        return self.name if isinstance(self.name, tuple) else [self.name]


class ColumnError(InputError):
    """No column, or more than one, is the one that is `sought`."""

    def __init__(self, message: str, sought: Sought) -> None:
        super().__init__(message)
        self.sought = sought


class Chosen(NamedTuple):
    """A column. One of several that a question has is its `number`th, under a `heading`."""

    position: int
    name: str
    heading: str = ""
    number: int = 0
    joint: str = ""


@dataclass(frozen=True)
class Header:
    """The columns' `names`, and what a survey tool wrote in the `extra` rows under them."""

    names: Sequence[str]
    extra: int = 0
    texts: Sequence[str] = ()
    """Each column's question in words."""
    parts: Sequence[str] = ()
    """Which part of the nearest name to the left each column is."""

    def choose(self, sought: Sought) -> list[Chosen]:
        """Return the one column that is sought, or those of a question that has several."""
        try:
            return self._find(sought)
        except InputError as error:
            raise ColumnError(str(error), sought) from None

    def title(self, position: int) -> str:
        return self.names[position] or self._long_names[position]

    def _find(self, sought: Sought) -> list[Chosen]:
        """Try a position, the name, the wording, a part of a question, and the start of a name."""
        name, several = sought.name, sought.several
        if isinstance(name, tuple):
            return [
                self._find(Sought(each))[0]._replace(heading=choice, number=number)
                for number, (each, choice) in enumerate(zip(name, several or (), strict=True), 1)
            ]
        if not isinstance(name, str):
            return self._with_parts(self._at(name), several)
        if position_in(name) is not None and not matches([*self.names, *self._long_names], name):
            return self._with_parts(self._at(int(name)), several)
        for title in filter(None, (name, sought.wording)):
            named, described = matches(self.names, title), matches(self._long_names, title)
            family = self._family(title, several) if several else []
            if several and family and (not (named or described) or _is_plainer(family, several)):
                return _one_for_each(family, several)
            if named:
                return self._with_parts(self._only(named, name), several)
            if described:
                return self._alone(self._only(described, name))
        rows = (self._ending(grid, row) for grid, row in sought.endings)
        if part := next(filter(None, rows), None) or matches(self.parts, name):
            return self._alone(self._only(part, name))
        return self._with_parts(self._only(self._beginning(name), name), several)

    def _only(self, found: Sequence[int], name: str) -> int:
        if len(found) > 1:
            rivals = [f"{i + 1} for {quoted(self.title(i), _LISTED_LENGTH)}" for i in found[:9]]
            raise InputError(
                f"several columns match {quoted(name)}; give more of the name, "
                f"or a position: {', '.join(rivals)}"
            )
        return found[0]

    @cached_property
    def _long_names(self) -> Sequence[str]:
        names, question = [], ""
        for name, part in zip(self.names, self.parts, strict=False):
            question = name or question
            names.append(f"{question} - {part}" if part else "")
        return [*(names or self.texts), *[""] * len(self.names)][: len(self.names)]

    def _at(self, position: int) -> int:
        if type(position) is not int or not 1 <= position <= len(self.names):
            raise InputError(
                f"no column {quoted(position)}; positions run from 1 to {len(self.names):,}, "
                f"and {self._overview()}"
            )
        return position - 1

    def _ending(self, grid: str, row: str) -> list[int]:
        """Find a grid's row, as in `How often? [By bus]` or `How often? - By bus`."""
        grid, row = (re.escape(plain_key(text).rstrip(".:")) for text in (grid, row))
        pattern = re.compile(rf"{'(?<![^ ])' * bool(grid)}{grid}[.:]*(?: ?\[| - ){row}[.:]*\]?$")
        pairs = enumerate(zip(self.names, self._long_names, strict=True))
        return [i for i, pair in pairs if any(pattern.search(plain_key(each)) for each in pair)]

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

    def _alone(self, position: int) -> list[Chosen]:
        return [Chosen(position, self._long_names[position] or self.names[position])]

    def _with_parts(self, start: int, several: Categories | None) -> list[Chosen]:
        """Take a question's column, with the nameless ones that follow it if they are its parts."""
        end = start + 1
        if self.parts and self.names[start] and self.parts[start] != "Response":
            while end < len(self.parts) and self.parts[end] and not self.names[end]:
                end += 1
        if end == start + 1:
            return [Chosen(start, "".join(self.texts[start:end]) or self.title(start))]
        name = self.names[start]
        family = [Chosen(i, name, self.parts[i], i - start + 1) for i in range(start, end)]
        return _one_for_each(family, several) if several else family

    def _family(self, name: str, choices: Categories) -> list[Chosen]:
        """Find columns such as `use_email` and `use_phone`, or `use [Email]` and `use [Phone]`."""
        pattern = re.compile(rf"{re.escape(as_text(name))}{_JOINT}(.+)", re.IGNORECASE)
        family: list[Chosen] = []
        for position, each in enumerate(self.names):
            if (found := pattern.fullmatch(each)) and not _ASIDE.search(each):
                joint = found[1].strip()
                heading = found[2].removesuffix({"[": "]", "(choice=": ")"}.get(joint, ""))
                family.append(Chosen(position, each, heading, len(family) + 1, joint))
        worded = [self._worded(column, choices) for column in family]
        if any(column.heading in choices for column in worded):
            family = worded
        return family if len(family) > 1 else []

    def _worded(self, column: Chosen, choices: Categories) -> Chosen:
        """Take the heading from the end of the column's text. A choice may hold a dash itself."""
        pieces = "".join(self.texts[column.position :][:1]).split(" - ")[1:][-9:]
        ends = [" - ".join(pieces[start:]) for start in range(len(pieces))] or [column.heading]
        return column._replace(heading=next((end for end in ends if end in choices), ends[-1]))


def _is_plainer(family: Sequence[Chosen], choices: Categories) -> bool:
    """Tell whether to prefer `family` to the column that lists the same choices with spaces."""
    if not {choices.find(column.heading) for column in family} >= set(range(len(choices))):
        return False
    compound = (
        " " in label and all(word in choices for word in label.split()) for label in choices
    )
    return any(column.joint == "/" for column in family) or any(compound)


def _one_for_each(family: Sequence[Chosen], choices: Categories) -> list[Chosen]:
    """Keep the column that each choice heads. While one has none, keep those named alike too."""
    named = [column for column in family if column.heading in choices]
    if not named:
        return list(family)
    joint = Counter(column.joint for column in named).most_common(1)[0][0]
    kept: dict[int | None, Chosen] = {}
    for column in sorted(named, key=lambda column: column.joint != joint):
        rival = kept.setdefault(choices.find(column.heading), column)
        if rival is not column and rival.joint == column.joint:
            raise InputError(
                f"the columns {rival.position + 1} and {column.position + 1} are both for "
                f"{quoted(column.heading)}; list one column for each choice"
            )
    others = [column for column in family if column.joint == joint and column not in named]
    if len(kept) < len(choices):
        return [*kept.values(), *others]
    if others:
        warn(
            f"left out the columns for {listing([c.heading for c in others])}, which are no choices"
        )
    return list(kept.values())


def matches(names: Sequence[str], name: str) -> list[int]:
    """Return where `name` stands, in the closest spelling that stands anywhere."""
    for key in (as_text, match_key, plain_key) if name.strip() else ():
        sought = key(name)
        if found := [i for i, each in enumerate(names) if each and key(each) == sought]:
            return found
    return []


def position_in(name: str) -> int | None:
    return int(name) if re.fullmatch(r" *[0-9]{1,9} *", name) else None
