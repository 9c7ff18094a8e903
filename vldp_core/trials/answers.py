"""From a file, a data frame or a column to every row's answers, checked before any noise.

Each question seeks its columns, one pass gathers their cells, and an `Interpreter` reads those.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.matching.categories import Categories
from vldp_core.matching.spelling import plain_key
from vldp_core.questionnaires import Prompt, Questionnaire
from vldp_core.questionnaires.waves import WAVE
from vldp_core.sheets.columns import ColumnError, Name, Sought, matches
from vldp_core.sheets.data_rows import TOTALS
from vldp_core.sheets.gathering import Cells, gather
from vldp_core.sheets.reading import Column, is_table
from vldp_core.text import quoted, warn
from vldp_core.trials.inferring import infer_categories
from vldp_core.trials.interpreting import Interpreter, choices_of
from vldp_core.trials.ticks import as_one

Given = Mapping[str, NDArray[Any]]
"""The answers to each question that is put, as `Interpreter.answers` has them."""

_SET_COLUMN = (
    ' (set column = "…" in the file that you wrote, and run that file: '
    "a frozen survey.toml keeps no column)"
)


@dataclass(frozen=True)
class Answers:
    """Each array has an entry for each row."""

    given: Given
    segments: Sequence[NDArray[Any]]
    """For each grouping and then for the waves, a label's index."""
    column: str
    """The name of the first question's column."""


@dataclass(frozen=True)
class _Field:
    """What is read for one question or grouping. `about` begins every error about it."""

    about: str
    sought: Sought
    read: Callable[[Sequence[Cells]], NDArray[Any]]
    remedy: str = ""
    """For a column that is not found."""


def read_answers(
    data: object, questionnaire: Questionnaire, limit: int | None, reader: Interpreter
) -> Answers:
    """Read a file or a data frame in one pass. A lone question may be given its column instead."""
    prompts = questionnaire.prompts
    is_named = questionnaire.single is None  # A one-question survey's question has no name.
    if is_named and is_table(data):
        source, fields = data, list(_questions(prompts, reader))
    else:
        _check_one_column(data, questionnaire)
        source, name = _locate(data)
        fields = [_question(prompts[0], Sought(name), reader, is_named)]
    fields += _groupings(questionnaire, reader)
    columns = [[data]] if isinstance(data, Cells) else _gather(source, fields, limit)
    if len(prompts) > 1:
        _warn_of_empty_rows([cells for each in columns[: len(prompts)] for cells in each])
    found = []
    for field, each in zip(fields, columns, strict=True):
        with _prefixed(field.about):
            found.append(field.read(each))
    if questionnaire.has_waves and questionnaire.waves.count == 1:  # It needs no column.
        found.append(np.zeros(len(found[0]), np.int16))
    header = columns[0][0].column.name
    _check_header(data, header, choices_of(prompts[0]))
    given = {prompt.name: each for prompt, each in zip(prompts, found, strict=False)}
    return Answers(given, found[len(prompts) :], header)


def read_categories(
    values: object, limit: int | None, reader: Interpreter
) -> tuple[Categories, Cells]:
    """Take the categories from a column. Its cells come too, for `read_answers`: it is used up."""
    source, name = _locate(values)
    (columns,) = gather(source, [Sought(name)], limit).values()
    categories, cells = infer_categories(as_one(columns, reader.missing), reader)
    _check_header(values, cells.column.name, categories)
    return categories, cells


def _questions(prompts: Sequence[Prompt], reader: Interpreter) -> Iterator[_Field]:
    """A text that two questions share finds a column only together with its grid's."""
    uses = Counter(plain_key(prompt.text) for prompt in prompts)
    for prompt in prompts:
        wording, grids = "", [prompt.heading, prompt.grid]
        if uses[plain_key(prompt.text)] == 1:
            wording, grids = prompt.text, [*grids, ""]
        rows = (prompt.wording, prompt.name) if prompt.grid else ()
        endings = list(product(grids, rows))
        sought = Sought(prompt.column) if prompt.column else Sought(prompt.name, wording, endings)
        yield replace(_question(prompt, sought, reader), remedy=_SET_COLUMN)


def _question(prompt: Prompt, sought: Sought, reader: Interpreter, is_named: bool = True) -> _Field:
    """Add to what is `sought` what its cells may be."""
    about, choices = f"question {quoted(prompt.name)}: " if is_named else "", choices_of(prompt)

    def vet(text: str, row: int) -> None:
        if choices and prompt.form == "label":
            with _prefixed(about):
                reader.vet(choices, text, row)

    several = choices if prompt.form == "labels" else None
    totals = prompt.form == "text" or _has_total(choices)
    sought = replace(sought, several=several, takes_totals=totals, vet=vet)
    return _Field(about, sought, partial(reader.answers, prompt, about))


def _groupings(questionnaire: Questionnaire, reader: Interpreter) -> Iterator[_Field]:
    named = [(f"group {quoted(g.name)}: ", g.name, g.labels) for g in questionnaire.groupings]
    if (waves := questionnaire.waves.count) > 1:
        named.append(("the waves: ", WAVE, Categories.of(range(1, waves + 1))))
    for about, name, labels in named:
        sought = Sought(name, takes_totals=_has_total(labels))
        yield _Field(about, sought, partial(reader.segments, labels))


def _has_total(choices: Categories | None) -> bool:
    return any(word in (choices or ()) for word in TOTALS)


def _gather(source: object, fields: Sequence[_Field], limit: int | None) -> list[list[Cells]]:
    try:
        return list(gather(source, [field.sought for field in fields], limit).values())
    except ColumnError as error:
        field = next(field for field in fields if field.sought is error.sought)
        raise InputError(f"{field.about}{error}{field.remedy}") from None


@contextmanager
def _prefixed(about: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{about}{error}") from None


def _locate(values: object) -> tuple[object, Name]:
    """Return a table that holds one column of values, and the column's place in it."""
    if isinstance(values, Column):
        return values.source, values.name
    name = getattr(values, "name", None)
    return {name if isinstance(name, str) else "": values}, 1


def _check_one_column(values: object, questionnaire: Questionnaire) -> None:
    """Groups and waves can be read beside a column only if it is a file's."""
    remedy, is_alone = "need a file or a data frame, not one column", not isinstance(values, Column)
    if len(questionnaire.prompts) > 1:
        raise InputError(f"several questions {remedy}")
    if is_alone and (questionnaire.groupings or questionnaire.waves.count > 1):
        raise InputError(f"{'groups' if questionnaire.groupings else 'waves'} {remedy}")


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
