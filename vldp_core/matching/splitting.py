"""Several choices in one cell, or on one typed line."""

import re
from collections.abc import Collection

from vldp_core.matching.categories import Categories
from vldp_core.matching.numerals import readings
from vldp_core.matching.spelling import plain_key

_SEPARATORS = re.compile(r"([,;|])")
_SPACES = re.compile(r"( )")
_MAX_PIECES = 4096


class Splitter:
    """Reads a cell as a list of categories, which may themselves hold commas."""

    def __init__(self, categories: Categories) -> None:
        self._categories = categories
        self._spans = {
            separators: max(len(separators.split(label)) for label in categories.labels or [""])
            for separators in (_SEPARATORS, _SPACES)
        }

    def __call__(self, cell: str) -> list[int] | None:
        for separators, span in self._spans.items():
            pieces = separators.split(cell, _MAX_PIECES)
            # readable[start] lists the categories from that piece to the end, longest label first.
            readable: dict[int, list[int]] = {len(pieces) + 1: []}
            for start in range(len(pieces) - 1, -1, -2):
                if not pieces[start].strip() and start + 2 in readable:
                    readable[start] = readable[start + 2]
                for end in range(start + 1, min(start + span, len(pieces)) + 1, 2):
                    if end + 1 in readable:
                        index = self._categories.find("".join(pieces[start:end]))
                        if index is not None:
                            readable[start] = [index, *readable[end + 1]]
            if 0 in readable:
                return readable[0]
        return None


def seems_several(cell: str, keys: Collection[str]) -> bool:
    """Tell whether `cell` lists answers that also occur alone, as `Yes, often` does not."""
    pieces = [plain_key(piece) for piece in _SEPARATORS.split(cell, 64)[::2] if piece.strip()]
    if len(pieces) < 2 or readings(cell):
        return False
    alone = [piece in keys for piece in pieces]
    return all(alone) or (any(alone) and ", " not in cell)
