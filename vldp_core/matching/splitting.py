"""Several choices in one cell, or on one typed line."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from vldp_core.matching.categories import Categories
from vldp_core.matching.numerals import readings
from vldp_core.matching.spelling import as_text, plain_key

_SEPARATORS = re.compile(r"((?:(?<![,;|]) )?[,;|](?: (?![,;|]))?)")
"""A separator takes the spaces beside it, unless they lie between it and another."""
_SPACES = re.compile(r"( )")
_MAX_PIECES = 4096


class Splitter:
    """Reads a cell as a list of categories, which may themselves hold commas.

    All the work that grows with the categories is done here, before any cell is seen.
    """

    def __init__(self, categories: Categories) -> None:
        categories.prepare()
        self._ways = [_Way(categories, separators) for separators in (_SEPARATORS, _SPACES)]

    def __call__(self, cell: str) -> list[int] | None:
        text = as_text(cell)
        for way in self._ways:
            if (found := way.read(text)) is not None:
                return found
        return None

    @property
    def most_seconds(self) -> float:
        """A generous bound on the time to read any list that names each category at most once."""
        return sum(way.most_seconds for way in self._ways)


@dataclass
class _Branch:
    """A tree of the labels that hold separators, with a step for each separator and piece."""

    ends_label: bool = False
    following: dict[str, "_Branch"] = field(default_factory=dict)


class _Way:
    """Cutting at one kind of separator, and joining again the pieces of each label."""

    def __init__(self, categories: Categories, separators: re.Pattern[str]) -> None:
        self._categories, self._separators, self._root = categories, separators, _Branch()
        pieces = len(categories)
        for label in categories.labels or ():
            parts, branch = separators.split(label), self._root
            pieces += len(parts) // 2
            if len(parts) > 1:
                for step in _steps(parts):
                    branch = branch.following.setdefault(step, _Branch())
                branch.ends_label = True
        self.most_seconds = pieces * categories.most_seconds

    def read(self, text: str) -> list[int] | None:
        parts = self._separators.split(text, _MAX_PIECES)
        steps, finish = _steps(parts), len(parts) + 1
        # For each place from which the rest can be read: the first category, and the next place.
        onward: dict[int, tuple[int | None, int]] = {finish: (None, finish)}
        for start in range(len(parts) - 1, -1, -2):
            for end in (self._longest_label(steps, start, onward), start + 1):
                if end and end + 1 in onward:
                    index = self._categories.find("".join(parts[start:end]))
                    if index is not None or (end == start + 1 and not parts[start].strip()):
                        onward[start] = index, end + 1
                        break
        if 0 not in onward:
            return None
        found, place = [], 0
        while place < finish:
            index, place = onward[place]
            found.append(index)
        return [index for index in found if index is not None]

    def _longest_label(self, steps: list[str], start: int, onward: Collection[int]) -> int | None:
        """Return where the longest label of several pieces ends, if the rest can be read."""
        branch, longest = self._root, None
        for place in range(start, len(steps)):
            if steps[place] not in branch.following:
                break
            branch = branch.following[steps[place]]
            if branch.ends_label and place + 2 in onward:
                longest = place + 1
        return longest


def _steps(parts: list[str]) -> list[str]:
    return [part if place % 2 else plain_key(part) for place, part in enumerate(parts)]


def seems_several(cell: str, keys: Collection[str]) -> bool:
    """Tell whether `cell` lists answers that also occur alone, as `Yes, often` does not."""
    pieces = [plain_key(piece) for piece in _SEPARATORS.split(cell, 64)[::2] if piece.strip()]
    if len(pieces) < 2 or readings(cell):
        return False
    alone = [piece in keys for piece in pieces]
    return all(alone) or (any(alone) and ", " not in cell)
