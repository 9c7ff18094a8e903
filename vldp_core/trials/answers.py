"""From a file, a data frame or a column to every row's answers, checked before any noise."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.spelling import as_text
from vldp_core.questionnaires import Prompt, Questionnaire
from vldp_core.sheets import Cells, Column, ColumnError, Sheet, Sought, gather
from vldp_core.sheets.body import TOTALS
from vldp_core.sheets.columns import Name, matches
from vldp_core.sheets.frames import is_frame
from vldp_core.text import quoted, warn
from vldp_core.trials.interpreting import Interpreter
from vldp_core.trials.ticks import as_one, read_ticks

Answers = Mapping[str, NDArray[Any]]
"""For each question that is put, and each grouping, an entry a row.

A label is its index, or −1 if it is missing. A number is a float, or NaN. Labels are a 1 or a 0 for
each choice, or −1 for each.
"""


@dataclass(frozen=True)
class Field:
    """What is read for one question or grouping. `about` begins every message about it."""

    name: str
    about: str
    form: str
    choices: Categories | None
    column: str | tuple[str, ...] | None = None
    wordings: Sequence[str] = ()
    tick: str | None = None
    accept: Callable[[float], float] = float

    @classmethod
    def of(cls, prompt: Prompt) -> "Field":
        return cls(
            prompt.name,
            f"question {quoted(prompt.name)}: ",
            prompt.form,
            getattr(prompt, "choices", None),
            prompt.column,
            [as_text(prompt.text)] if prompt.text and not prompt.column else [],
            getattr(prompt, "tick", None),
            getattr(prompt, "accept", float),
        )

    @contextmanager
    def named(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.about}{error}") from None

    def sought(self, reader: Interpreter, given: Name | None = None) -> list[Sought]:
        """Say which columns to gather. One that is `given` stands for the field's own."""
        choices = self.choices
        totals = choices is not None and any(word in choices for word in TOTALS)
        if given is None and isinstance(self.column, tuple):
            return [Sought(name, takes_totals=totals) for name in self.column]

        def vet(text: str, row: int) -> None:
            if choices and self.form == "label":
                with self.named():
                    reader.vet(choices, text, row)

        several = choices if self.form == "labels" else None
        if given is not None:
            return [Sought(given, (), several, totals, vet)]
        return [Sought(str(self.column or self.name), self.wordings, several, totals, vet)]

    def read(self, gathered: Sequence[Sequence[Cells]], reader: Interpreter) -> NDArray[Any]:
        """Turn the columns that were gathered for each of `sought` into answers."""
        columns, choices = gathered[0], self.choices
        with self.named():
            if self.form == "number" or choices is None:
                return reader.number(as_one(columns, reader.missing), self.accept, self.about)
            if self.form == "label":
                return reader.label(as_one(columns, reader.missing), choices)
            if len(gathered) > 1:
                columns = [
                    replace(cells, column=cells.column._replace(heading=choice, number=number))
                    for number, (choice, (cells, *_)) in enumerate(
                        zip(choices, gathered, strict=True), 1
                    )
                ]
            if columns[0].column.heading:
                return read_ticks(columns, choices, self.tick, reader.missing, self.about)
            return reader.labels(columns[0], choices)


def read_answers(
    data: object, questionnaire: Questionnaire, limit: int | None, reader: Interpreter
) -> Answers:
    """Read a file or a data frame in one pass. A lone question may be given its column instead."""
    return read_fields(data, list(map(Field.of, questionnaire.prompts)), limit, reader)[0]


def read_fields(
    data: object, fields: Sequence[Field], limit: int | None, reader: Interpreter
) -> tuple[Answers, str]:
    """Return the answers, and the name of the first column. `data` may be `Cells` already."""
    if isinstance(data, Sheet | str | os.PathLike) or is_frame(data):
        gathered = _gather_table(data, fields, limit, reader)
    elif len(fields) > 1:
        raise InputError("several questions need a file or a data frame, not one column")
    else:
        gathered = [
            [[data] if isinstance(data, Cells) else gather_column(data, fields[0], limit, reader)]
        ]
    answers = {f.name: f.read(each, reader) for f, each in zip(fields, gathered, strict=True)}
    return answers, gathered[0][0][0].column.name


def _gather_table(
    data: object, fields: Sequence[Field], limit: int | None, reader: Interpreter
) -> list[list[list[Cells]]]:
    sought = [field.sought(reader) for field in fields]
    try:
        found = gather(data, [each for some in sought for each in some], limit)
    except ColumnError as error:
        field = next(f for f, some in zip(fields, sought, strict=True) if error.sought in some)
        raise InputError(
            f'{field.about}{error} (set column = "…" in the file that you wrote, and run that '
            "file: a frozen survey.toml keeps no column)"
        ) from None
    if len(fields) > 1:
        _warn_of_empty_rows([cells for columns in found.values() for cells in columns])
    return [[found[each] for each in some] for some in sought]


def _warn_of_empty_rows(columns: list[Cells]) -> None:
    empty = (cells.spread(np.array(cells.texts, object) == "") for cells in columns)
    if count := np.count_nonzero(reduce(np.logical_and, empty)):
        warn(
            f"every question is empty in {count:,} of the rows, which are taken as people who "
            "answered nothing; remove any that are notes or totals"
        )


def gather_column(
    values: object, field: Field | None, limit: int | None, reader: Interpreter
) -> list[Cells]:
    """Gather one column of a file, or any iterable. Without a `field`, any value is an answer."""
    title = getattr(values, "name", None)
    alone = {title if isinstance(title, str) else "": values}
    source, name = (values.source, values.name) if isinstance(values, Column) else (alone, 1)
    (sought,) = field.sought(reader, name) if field else [Sought(name)]
    columns = gather(source, [sought], limit)[sought]
    header = columns[0].column.name
    if isinstance(values, Column) and header and not matches([header], str(name)):
        answered = header in (field.choices or ()) if field else matches(columns[0].texts, header)
        if answered:
            warn(
                f"the header {quoted(header)} is also an answer, and is not counted; "
                "if the file has no header row, add one"
            )
    return columns
