"""From a table to every row's answers, all checked before any cryptography."""

import os
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.questionnaires import Prompt, Questionnaire
from vldp_core.questionnaires.compiling import about
from vldp_core.questionnaires.kinds import Bins, Choices, Multiple, Range
from vldp_core.questionnaires.kinds.multiple import NO, NO_ANSWER
from vldp_core.sheets import Cells, Interpreter, Sheet, gather
from vldp_core.sheets.footers import may_be_answer
from vldp_core.sheets.frames import is_frame
from vldp_core.sheets.header import ColumnError, Name
from vldp_core.sheets.interpreting import Flags
from vldp_core.sheets.ticks import read_tick
from vldp_core.text import listing, quoted, warn
from vldp_core.trials.population import locate

Answers = Mapping[str, NDArray[Any]]
"""For each question that is put, an answer a row.

That is a category, with −1 where it is missing; for a range the clipped number, with NaN; and for a
multiple question a category for each choice.
"""


def read_answers(
    data: object, questionnaire: Questionnaire, limit: int | None, reader: Interpreter
) -> Answers:
    """Read a file or a data frame in one pass. A lone question may be given its column instead."""
    prompts = {prompt.name: prompt for prompt in questionnaire.prompts}
    columns = {name: _columns_of(prompt) for name, prompt in prompts.items()}
    if not (isinstance(data, Sheet | str | os.PathLike) or is_frame(data)):
        if len(prompts) > 1:
            raise InputError("several questions need a file or a data frame, not one column")
        data, column = locate(data)
        columns = {name: [column] for name in prompts}
    readers = {column: prompts[name] for name, each in columns.items() for column in each}
    several = [each[0] for name, each in columns.items() if _is_listed(prompts[name], each)]
    closed = [column for column, prompt in readers.items() if not _takes_totals(prompt)]

    def vet(column: Name, text: str, row: int) -> None:
        if isinstance(prompt := readers[column], Choices):
            with about(prompt.name):
                reader.vet(prompt.choices, text, row)

    try:
        cells = gather(data, list(readers), several=several, limit=limit, closed=closed, vet=vet)
    except ColumnError as error:
        with about(readers[error.name].name):
            raise InputError(
                f'{error} (set column = "…" in the file that you wrote, and run that file: '
                "a frozen survey.toml keeps no column)"
            ) from None
    if len(prompts) > 1:
        _warn_of_empty_rows(list(cells.values()))
    answers = {}
    for name, prompt in prompts.items():
        with about(name):
            answers[name] = _interpret(prompt, [cells[column] for column in columns[name]], reader)
    return answers


def _warn_of_empty_rows(columns: list[Cells]) -> None:
    empty = (cells.spread(np.array(cells.texts, object) == "") for cells in columns)
    if count := np.count_nonzero(reduce(np.logical_and, empty)):
        warn(
            f"every question is empty in {count:,} of the rows, which are taken as people who "
            "answered nothing; remove any that are notes or totals"
        )


def _columns_of(prompt: Prompt) -> Sequence[Name]:
    return prompt.column if isinstance(prompt.column, tuple) else [prompt.column or prompt.name]


def _is_listed(prompt: Prompt, columns: Sequence[Name]) -> bool:
    return isinstance(prompt, Multiple) and len(columns) == 1


def _takes_totals(prompt: Prompt) -> bool:
    return isinstance(prompt, Choices | Multiple) and may_be_answer(prompt.choices)


def _interpret(prompt: Prompt, cells: list[Cells], reader: Interpreter) -> NDArray[Any]:
    match prompt:
        case Multiple():
            return _ticks(prompt, cells, reader)
        case Range():
            return _clipped(prompt, reader.numbers(cells[0]))
        case Bins():
            return _binned(prompt, cells[0], reader.numbers(cells[0]))
        case Choices():
            return reader.indices(cells[0], prompt.choices)
    raise NotImplementedError(prompt.kind)


def _clipped(prompt: Range, numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    if outside := np.count_nonzero((numbers < prompt.low) | (numbers > prompt.high)):
        warn(
            f"question {quoted(prompt.name)}: {outside:,} of the numbers are outside its range, "
            "and count as the nearer end; list any code for no answer, such as -99, in --missing"
        )
    return np.clip(numbers, prompt.low, prompt.high)


def _binned(prompt: Bins, cells: Cells, numbers: NDArray[np.float64]) -> NDArray[np.float64]:
    if (outside := (numbers < prompt.edges[0]) | (numbers >= prompt.edges[-1])).any():
        code = cells.codes[outside.argmax()]
        raise InputError(
            f"row {cells.first_rows[code]} has {quoted(cells.texts[code])}, outside the bins "
            f"({prompt.covered}); correct the row, widen the bins, or list it in --missing"
        )
    return numbers


def _ticks(prompt: Multiple, columns: list[Cells], reader: Interpreter) -> NDArray[np.int8]:
    if len(columns) == 1:
        ticks, missing = _listed_ticks(prompt, columns[0], reader)
    else:
        each = enumerate(zip(prompt.choices, columns, strict=True), 1)
        marks = np.column_stack([_marks(number, *pair, reader) for number, pair in each])
        ticks, missing = marks > 0, marks.max(axis=1) < 0
    categories = ticks.astype(np.int8)
    categories[missing] = NO_ANSWER if prompt.optional else NO
    return categories


def _listed_ticks(prompt: Multiple, cells: Cells, reader: Interpreter) -> tuple[Flags, Flags]:
    """Read one column of lists, which may have been joined from a column for each choice."""
    headed = {prompt.choices.find(heading) for heading in cells.ticks}
    remedy = 'list a column for each choice, in their order, as in column = ["q2a", "q2b"]'
    try:
        ticks, missing = reader.ticks(cells, prompt.choices)
    except InputError as error:
        if None not in headed:
            raise
        raise InputError(
            f"{error}. Its columns are for {listing(cells.ticks)}: add any that is a choice, "
            f"or {remedy}"
        ) from None
    unheaded = (pair for pair in enumerate(prompt.choices) if pair[0] not in headed)
    if headed and (lost := [choice for i, choice in unheaded if not ticks[:, i].any()]):
        warn(
            f"question {quoted(prompt.name)}: no column is found for {listing(lost)}, so nobody "
            f"ticks that; {remedy}"
        )
    return ticks, missing


def _marks(number: int, choice: str, cells: Cells, reader: Interpreter) -> NDArray[np.int8]:
    """Read the column of one choice: 1 for a tick, 0 for a no, and −1 where it is missing."""
    meanings, marks = {choice: 1, "": 0, None: -1}, []
    for text, row in zip(cells.texts, cells.first_rows, strict=True):
        tick = read_tick(number, choice, text)
        if tick != choice and text in reader.missing:
            tick = None
        if tick not in meanings:
            raise InputError(
                f"row {row} of {quoted(cells.name)} has {quoted(text)}, which is neither a tick "
                "nor a no; write 1 or 0, or list the value in --missing"
            )
        marks.append(meanings[tick])
    return cells.spread(np.array(marks, np.int8))
