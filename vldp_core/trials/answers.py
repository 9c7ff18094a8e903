"""From a file, a data frame or a column to every row's answers, checked before any noise."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.spelling import plain_key
from vldp_core.questionnaires import Prompt, Questionnaire
from vldp_core.questionnaires.waves import WAVE
from vldp_core.results.counted import labels_of
from vldp_core.sheets import Cells, Column, ColumnError, Sheet, Sought, gather
from vldp_core.sheets.body import TOTALS
from vldp_core.sheets.columns import Name, matches
from vldp_core.sheets.frames import is_frame
from vldp_core.text import quoted, warn
from vldp_core.trials.inferring import infer_categories
from vldp_core.trials.interpreting import Interpreter
from vldp_core.trials.ticks import as_one, read_ticks

Answers = Mapping[str, NDArray[Any]]
"""For each question that is put, an entry a row.

A label is its index, or −1 if it is missing. A number is a float, or NaN. Labels are a 1 or a 0 for
each choice, or −1 for each. A text is its padded bytes.
"""


class Reading(dict[str, NDArray[Any]]):
    """`Answers`, with each row's label in each grouping, and the name of the first column."""

    segments: list[NDArray[Any]]
    column: str


def read_answers(
    data: object, questionnaire: Questionnaire, limit: int | None, reader: Interpreter
) -> Reading:
    """Read a file or a data frame in one pass. A lone question may be given its column instead."""
    prompts, unnamed = questionnaire.prompts, questionnaire.format == 1
    wordings = Counter(plain_key(prompt.text) for prompt in prompts)
    fields = [_Field.of(prompt, wordings[plain_key(prompt.text)] == 1) for prompt in prompts]
    if unnamed:
        fields = [replace(field, about="") for field in fields]
    fields += [
        _Field(
            f"group {quoted(each.name)}: ", "label", each.labels, [Sought(each.name)], is_group=True
        )
        for each in questionnaire.groupings
    ]
    if questionnaire.waves.count > 1:
        waves = Categories(questionnaire.waves.count, tuple(labels_of(questionnaire)[WAVE]))
        fields.append(_Field("the waves: ", "label", waves, [Sought(WAVE)], is_group=True))
    is_table = not unnamed and (isinstance(data, Sheet | str | os.PathLike) or is_frame(data))
    if not is_table and (len(prompts) > 1 or (len(fields) > 1 and not isinstance(data, Column))):
        asked = (
            "several questions"
            if len(prompts) > 1
            else "groups"
            if questionnaire.groupings
            else "waves"
        )
        raise InputError(f"{asked} need a file or a data frame, not one column")
    gathered = (
        [[[data]]] if isinstance(data, Cells) else _gather(data, fields, is_table, limit, reader)
    )
    if len(prompts) > 1:
        _warn_of_empty_rows(
            [c for field in gathered[: len(prompts)] for some in field for c in some]
        )
    found = [field.read(each, reader) for field, each in zip(fields, gathered, strict=True)]
    reading = Reading(zip((prompt.name for prompt in prompts), found, strict=False))
    reading.segments, reading.column = found[len(prompts) :], gathered[0][0][0].column.name
    if questionnaire.has_waves and questionnaire.waves.count == 1:  # It needs no column.
        reading.segments.append(np.zeros(len(found[0]), np.int16))
    _check_header(data, reading.column, fields[0].choices)
    return reading


def read_categories(
    values: object, limit: int | None, reader: Interpreter
) -> tuple[Categories, Cells]:
    """Take the categories from a column. Its cells come too, for `read_answers`: it is used up."""
    source, name = _locate(values)
    (columns,) = gather(source, [Sought(name)], limit).values()
    categories, cells = infer_categories(as_one(columns, reader.missing), reader)
    _check_header(values, cells.column.name, categories)
    return categories, cells


@dataclass(frozen=True)
class _Field:
    """What is read for one question or grouping. `about` begins every message about it."""

    about: str
    form: str
    choices: Categories | None
    columns: Sequence[Sought]
    is_group: bool = False
    tick: str | None = None
    none: int | None = None
    accept: Callable[[float], float] = float
    padded: Callable[[object], bytes] | None = None

    @classmethod
    def of(cls, prompt: Prompt, worded_alone: bool) -> "_Field":
        """A text that two questions share finds a column only together with its grid's."""
        if isinstance(prompt.column, tuple):
            columns = list(map(Sought, prompt.column))
        elif prompt.column:
            columns = [Sought(prompt.column)]
        else:
            grids = [prompt.heading, prompt.grid, *[""] * worded_alone] if prompt.grid else []
            endings = [(grid, row) for grid in grids for row in (prompt.wording, prompt.name)]
            columns = [Sought(prompt.name, prompt.text * worded_alone, endings)]
        own = {
            key: getattr(prompt, key) for key in ("tick", "none", "accept") if hasattr(prompt, key)
        }
        own |= {"padded": prompt.read} if prompt.form == "text" else {}
        choices = getattr(prompt, "choices", None)
        return cls(f"question {quoted(prompt.name)}: ", prompt.form, choices, columns, **own)

    @contextmanager
    def _named(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.about}{error}") from None

    def sought(self, reader: Interpreter) -> list[Sought]:
        """Say which columns to gather, and what their cells may be."""
        choices = self.choices

        def vet(text: str, row: int) -> None:
            if choices and self.form == "label" and not self.is_group:
                with self._named():
                    reader.vet(choices, text, row)

        totals = bool(self.padded or (choices and any(word in choices for word in TOTALS)))
        several = choices if self.form == "labels" and len(self.columns) == 1 else None
        return [
            replace(each, several=several, takes_totals=totals, vet=vet) for each in self.columns
        ]

    def read(self, gathered: Sequence[Sequence[Cells]], reader: Interpreter) -> NDArray[Any]:
        """Turn the columns that were gathered for each of `sought` into answers."""
        with self._named():
            if self.choices is not None and self.form == "labels":
                return self._labels(gathered, self.choices, reader)
            cells = as_one(gathered[0], reader.missing)
            if self.padded:
                return reader.text(cells, self.padded)
            if self.choices is None or self.form == "number":
                return reader.number(cells, self.accept, self.about)
            return (reader.segment if self.is_group else reader.label)(cells, self.choices)

    def _labels(
        self, gathered: Sequence[Sequence[Cells]], choices: Categories, reader: Interpreter
    ) -> NDArray[np.int8]:
        columns, labels = gathered[0], list(choices)
        if len(gathered) > 1:
            columns = [
                replace(cells, column=cells.column._replace(heading=labels[i], number=i + 1))
                for i, (cells, *_) in enumerate(gathered)
            ]
        if columns[0].column.heading:
            ticks = read_ticks(columns, choices, self.tick, reader.missing, self.about)
        else:
            ticks = reader.labels(columns[0], choices)
        if self.none is not None and (both := (ticks[:, self.none] > 0) & (ticks.sum(1) > 1)).any():
            raise InputError(
                f"row {columns[0].first_row(both)} ticks {quoted(labels[self.none])} and another "
                "choice, which it excludes; correct the row"
            )
        return ticks


def _gather(
    data: object, fields: Sequence[_Field], is_table: bool, limit: int | None, reader: Interpreter
) -> list[list[list[Cells]]]:
    """Return, for each field and each thing that it seeks, the columns that were found."""
    if not is_table:
        data, name = _locate(data)
        fields = [replace(fields[0], columns=[Sought(name)]), *fields[1:]]
    sought = [field.sought(reader) for field in fields]
    try:
        found = gather(data, [each for some in sought for each in some], limit)
    except ColumnError as error:
        field = next(f for f, some in zip(fields, sought, strict=True) if error.sought in some)
        remedy = (
            ' (set column = "…" in the file that you wrote, and run that file: '
            "a frozen survey.toml keeps no column)"
        )
        is_settable = is_table and not field.is_group
        raise InputError(f"{field.about}{error}{remedy if is_settable else ''}") from None
    return [[found[each] for each in some] for some in sought]


def _locate(values: object) -> tuple[object, Name]:
    """Return a table that holds one column of values, and the column's place in it."""
    if isinstance(values, Column):
        return values.source, values.name
    name = getattr(values, "name", None)
    return {name if isinstance(name, str) else "": values}, 1


def _check_header(values: object, header: str, choices: Categories | None) -> None:
    unasked = isinstance(values, Column) and not matches([header], str(values.name))
    if unasked and choices and header in choices:
        warn(
            f"the header {quoted(header)} is also an answer, and is not counted; "
            "if the file has no header row, add one"
        )


def _warn_of_empty_rows(columns: list[Cells]) -> None:
    empty = (cells.spread(np.array(cells.texts, object) == "") for cells in columns)
    if count := np.count_nonzero(reduce(np.logical_and, empty)):
        warn(
            f"every question is empty in {count:,} of the rows, which are taken as people who "
            "answered nothing; remove any that are notes or totals"
        )
