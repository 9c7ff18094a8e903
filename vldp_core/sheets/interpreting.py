"""From a column's cells to answers: categories, numbers or ticks, with notes on what was done."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.missing import Missing
from vldp_core.matching.numerals import MARKS, is_doubtful, parse_number, settle_mark
from vldp_core.matching.splitting import Splitter
from vldp_core.sheets.cells import Cells
from vldp_core.text import check_choice, listing, quoted, warn

Answer = TypeVar("Answer")
Flags = NDArray[np.bool_]

SEVERAL = "a question of several choices needs a questionnaire (docs/guides/questionnaires.md)"
_PANDAS_NULLS = {"NA", "N/A", "n/a", "None", "NULL", "null", "NaN", "nan", "#N/A", "<NA>"}


class Interpreter:
    """Reads cells, given the `missing` markers and the `decimal` mark where the user set them."""

    def __init__(self, missing: str | Iterable[object] | None = None, decimal: str | None = None):
        self.missing = Missing.of(missing)
        self.decimal = None if decimal is None else check_choice("decimal mark", decimal, MARKS)

    def mark(self, cells: Cells) -> str | None:
        return self.decimal or settle_mark(cells.texts)

    def vet(self, categories: Categories, text: str, row: int) -> None:
        """Refuse a cell at once if nothing later in the file could make it an answer."""
        known = any(categories.find(text, mark) is not None for mark in MARKS)
        if not known and text not in self.missing:
            raise _stranger(f"row {row}", text, categories)

    def indices(self, cells: Cells, categories: Categories) -> NDArray[np.signedinteger[Any]]:
        """Return each row's category, or −1 where it is missing."""
        mark = self.mark(cells)
        found = self._read(
            cells,
            lambda text: categories.find(text, mark),
            lambda place, text: _stranger(place, text, categories),
        )
        self._note_markers_among(categories, cells, set(found))
        return by_row(cells, found, len(categories))

    def numbers(self, cells: Cells) -> NDArray[np.float64]:
        """Return each row's number, or NaN where it is missing."""
        mark = self.mark(cells)

        def read(text: str) -> float | None:
            doubted = mark is None and cells.semicolons and is_doubtful(text)
            number = None if doubted or text in self.missing else parse_number(text, mark)
            return None if number is None else float(number)

        def refusal(place: str, text: str) -> InputError:
            return _doubt(place, text) or InputError(
                f"{place} has {quoted(text)}, which is not a number; "
                "correct the row, or list the value in --missing"
            )

        return cells.spread(np.array(self._read(cells, read, refusal), np.float64))

    def ticks(self, cells: Cells, categories: Categories) -> tuple[Flags, Flags]:
        """Return which categories each row ticks, and which rows are missing."""
        found = self._read(
            cells, Splitter(categories), lambda place, text: _stranger(place, text, categories)
        )
        table = np.zeros((len(found), len(categories)), np.bool_)
        for code, indices in enumerate(found):
            table[code, indices or []] = True
        return cells.spread(table), cells.spread(np.array([each is None for each in found], bool))

    def note_skipped(self, cells: Cells, found: Iterable[object]) -> None:
        """Say which markers were skipped: the texts for which `None` was `found`."""
        texts = zip(cells.texts, found, strict=True)
        codes = [code for code, (text, answer) in enumerate(texts) if text and answer is None]
        if codes:
            uses = cells.uses()
            each = ", ".join(f"{quoted(cells.texts[code])} ({uses[code]:,})" for code in codes[:20])
            column = f" in {quoted(cells.name)}" if cells.name else ""
            warn(
                f"read as missing{column}: {each}. To count one as an answer, "
                "declare it as a category, or list the others in --missing"
            )

    def _read(
        self,
        cells: Cells,
        read: Callable[[str], Answer | None],
        refusal: Callable[[str, str], InputError],
    ) -> list[Answer | None]:
        found = [read(text) if text else None for text in cells.texts]
        for text, row, answer in zip(cells.texts, cells.first_rows, found, strict=True):
            if answer is None and text not in self.missing:
                column = f" of {quoted(cells.name)}" if cells.name else ""
                raise refusal(f"row {row}{column}", text)
        self.note_skipped(cells, found)
        return found

    def _note_markers_among(
        self, categories: Categories, cells: Cells, used: set[int | None]
    ) -> None:
        if cells.has_nulls:
            labels = enumerate(categories.labels or ())
            if lost := [label for i, label in labels if label in _PANDAS_NULLS and i not in used]:
                warn(
                    f"no value is {listing(lost)}, but some are null. pandas reads such words as "
                    "null: if it read this column, pass keep_default_na=False to read_csv"
                )
        if self.missing.keys:
            listed = (text for text in cells.texts if text and text in self.missing)
            if kept := [text for text in listed if text in categories]:
                warn(f"counted though listed as missing, since a category wins: {listing(kept)}")


def by_row(cells: Cells, found: Iterable[int | None], count: int) -> NDArray[np.signedinteger[Any]]:
    """Spread the category found for each text over the rows, in the narrowest type."""
    table = [-1 if index is None else index for index in found]
    return cells.spread(np.array(table, np.min_scalar_type(-count)))


def _doubt(place: str, text: str) -> InputError | None:
    if not is_doubtful(text):
        return None
    return InputError(
        f"{place} has {quoted(text)}, whose mark may be for thousands or for decimals; "
        "name the decimal mark, with --decimal . or --decimal ,"
    )


def _stranger(place: str, text: str, categories: Categories) -> InputError:
    readable = any(categories.find(text, mark) is not None for mark in MARKS)
    if readable and (doubt := _doubt(place, text)):
        return doubt
    remedy = "correct the row, declare the category, or list the value in --missing"
    if set(text) & set(",;|") and len(Splitter(categories)(text) or ()) > 1:
        remedy = SEVERAL
    return InputError(
        f"{place} has {quoted(text)}, which is not among the categories ({categories}); {remedy}"
    )
