"""From a column's cells to its answers: labels, lists of labels, numbers or texts."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.missing import Missing
from vldp_core.matching.numerals import MARKS, is_doubtful, parse_number, settle_mark
from vldp_core.matching.splitting import Splitter
from vldp_core.questionnaires import Prompt
from vldp_core.sheets.gathering import Cells
from vldp_core.text import check_choice, listing, quoted, warn
from vldp_core.trials.ticks import MISSING, TICKED, as_one, read_ticks

Answer = TypeVar("Answer")

SEVERAL = "a question of several choices needs a questionnaire (docs/guides/questionnaires.md)"
_CORRECT = "correct the row, or list the value in --missing"
_PANDAS_NULLS = {"NA", "N/A", "n/a", "None", "NULL", "null", "NaN", "nan", "#N/A", "<NA>"}


def choices_of(prompt: Prompt) -> Categories | None:
    return getattr(prompt, "choices", None)


class Interpreter:
    """Reads cells, given the `missing` markers and the `decimal` mark where the user set them."""

    def __init__(self, missing: str | Iterable[object] | None = None, decimal: str | None = None):
        self.missing = Missing.of(missing)
        self.decimal = None if decimal is None else check_choice("decimal mark", decimal, MARKS)

    def mark(self, cells: Cells) -> str | None:
        return self.decimal or settle_mark(cells.texts)

    def vet(self, categories: Categories, text: str, row: int) -> None:
        """Refuse a cell at once if nothing later in the file could make it an answer."""
        known = any(_find(categories, text, mark) is not None for mark in MARKS)
        if not known and text not in self.missing:
            raise _stranger(categories, f"row {row}", text)

    def answers(self, prompt: Any, about: str, columns: Sequence[Cells]) -> NDArray[Any]:
        """Return each row's answer to a `Prompt`, by its form. `about` begins a warning.

        A label is its index, or −1 if it is missing. A number is a float, or NaN. Labels are a 1 or
        a 0 for each choice, or −1 for each. A text is its padded bytes.
        """
        if prompt.form == "labels":
            return self._labels(prompt, about, columns)
        cells, choices = as_one(columns, self.missing), choices_of(prompt)
        if prompt.form == "text":
            return self._text(cells, prompt.read)
        if prompt.form == "label" and choices:
            return self._label(cells, choices)
        return self._number(cells, prompt.accept, about)

    def segments(self, labels: Categories, columns: Sequence[Cells]) -> NDArray[np.int16]:
        """Return each row's label in a grouping. None may be missing."""
        cells = as_one(columns, self.missing)
        mark = self.mark(cells)
        found = [_find(labels, text, mark) for text in cells.texts]
        if None in found:
            text = cells.texts[found.index(None)]
            raise InputError(
                f"row {cells.first_row(text)} has {quoted(text) if text else 'an empty cell'}, "
                f"and every row needs one of the labels {labels}"
            )
        return cells.spread(np.array(found, np.int16))

    def _label(self, cells: Cells, categories: Categories) -> NDArray[np.signedinteger[Any]]:
        mark = self.mark(cells)

        def read(text: str) -> int | None:
            index = _find(categories, text, mark)
            if index is None and text in cells.shown:
                return categories.find(cells.shown[text])
            return index

        found = self._read(cells, read, partial(_stranger, categories))
        self._note_markers_among(categories, cells, set(found))
        table = [-1 if index is None else index for index in found]
        return cells.spread(np.array(table, np.min_scalar_type(-len(categories))))

    def _labels(self, prompt: Any, about: str, columns: Sequence[Cells]) -> NDArray[np.int8]:
        """Read a column for each choice, or else one column of lists."""
        first, choices = columns[0], prompt.choices
        tick, none = getattr(prompt, "tick", None), getattr(prompt, "none", None)
        if first.column.heading:
            ticks = read_ticks(columns, choices, tick, self.missing, about)
        else:
            found = self._read(first, Splitter(choices), partial(_stranger, choices))
            table = np.zeros((len(found), len(choices)), np.int8)
            table[[indices is None for indices in found]] = MISSING
            for code, indices in enumerate(found):
                table[code, indices or []] = TICKED
            ticks = first.spread(table)
        if none is not None and (both := (ticks[:, none] > 0) & (ticks.sum(1) > 1)).any():
            raise InputError(
                f"row {first.first_row(both)} ticks {quoted(list(choices)[none])} and another "
                "choice, which it excludes; correct the row"
            )
        return ticks

    def _number(
        self, cells: Cells, accept: Callable[[float], float], about: str
    ) -> NDArray[np.float64]:
        mark = self.mark(cells)

        def read(text: str) -> float | None:
            doubted = mark is None and cells.semicolons and is_doubtful(text)
            number = None if doubted or text in self.missing else parse_number(text, mark)
            return None if number is None else float(number)

        def accepted(text: str, number: float | None) -> float | None:
            try:
                return None if number is None else accept(number)
            except InputError as error:
                place = f"row {cells.first_row(text)}"
                raise InputError(f"{place} has {quoted(text)}: {error}; {_CORRECT}") from None

        found = self._read(cells, read, _not_a_number)
        taken = list(map(accepted, cells.texts, found))
        if cells.shown:
            stored, shown = next(iter(cells.shown.items()))
            warn(
                f"{about}the cells have the format of a percentage, so {shown} is read as "
                f"{stored}; for a scale of 0 to 100, multiply them by 100 in the workbook"
            )
        counted = zip(found, taken, cells.uses(), strict=True)
        if clipped := sum(uses for number, kept, uses in counted if kept != number):
            warn(
                f"{about}{clipped:,} of the numbers are outside its range, and count as the "
                "nearer end; list any code for no answer, such as -99, in --missing"
            )
        return cells.spread(np.array(taken, np.float64))

    def _text(self, cells: Cells, read: Callable[[object], bytes]) -> NDArray[np.object_]:
        """A missing text is the empty one."""
        missing = [text in self.missing for text in cells.texts]
        note_skipped(cells, missing)
        texts = ("" if gone else text for text, gone in zip(cells.texts, missing, strict=True))
        return cells.spread(np.array(list(map(read, texts)), object))

    def _read(
        self,
        cells: Cells,
        read: Callable[[str], Answer | None],
        refusal: Callable[[str, str], InputError],
    ) -> list[Answer | None]:
        found = [read(text) if text else None for text in cells.texts]
        for text, answer in zip(cells.texts, found, strict=True):
            if answer is None and text not in self.missing:
                column = f" of {quoted(cells.column.name)}" if cells.column.name else ""
                raise refusal(f"row {cells.first_row(text)}{column}", cells.shown.get(text, text))
        note_skipped(cells, [answer is None for answer in found])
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


def note_skipped(cells: Cells, skipped: Iterable[bool]) -> None:
    """Say which markers were read as missing."""
    texts = zip(cells.texts, skipped, strict=True)
    if codes := [code for code, (text, skip) in enumerate(texts) if text and skip]:
        uses = cells.uses()
        each = ", ".join(f"{quoted(cells.texts[code])} ({uses[code]:,})" for code in codes[:20])
        column = f" in {quoted(cells.column.name)}" if cells.column.name else ""
        warn(
            f"read as missing{column}: {each}. To count one as an answer, "
            "declare it as a category, or list the others in --missing"
        )


def _find(categories: Categories, text: str, mark: str | None) -> int | None:
    """A label may have been declared with the apostrophe that a CSV file's cell is read without."""
    index = categories.find(text, mark)
    return categories.find("'" + text) if index is None and text else index


def _doubt(place: str, text: str) -> InputError | None:
    if not is_doubtful(text):
        return None
    return InputError(
        f"{place} has {quoted(text)}, whose mark may be for thousands or for decimals; "
        "name the decimal mark, with --decimal . or --decimal ,"
    )


def _not_a_number(place: str, text: str) -> InputError:
    return _doubt(place, text) or InputError(
        f"{place} has {quoted(text)}, which is not a number; {_CORRECT}"
    )


def _stranger(categories: Categories, place: str, text: str) -> InputError:
    readable = any(categories.find(text, mark) is not None for mark in MARKS)
    if readable and (doubt := _doubt(place, text)):
        return doubt
    remedy = "correct the row, declare the category, or list the value in --missing"
    if set(text) & set(",;|") and len(Splitter(categories)(text) or ()) > 1:
        remedy = SEVERAL
    return InputError(
        f"{place} has {quoted(text)}, which is not among the categories ({categories}); {remedy}"
    )
