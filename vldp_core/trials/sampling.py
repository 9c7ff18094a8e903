"""Which rows send which items. It has the law of `Questionnaire.asked` and `encode`, in bulk."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cache, partial, reduce
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire
from vldp_core.questionnaires.groupings import Segment
from vldp_core.questionnaires.parts import Part
from vldp_core.questionnaires.variables import Source, Variable, cell_count, cell_of
from vldp_core.results.counted import Counted
from vldp_core.results.ratios import Floats
from vldp_core.trials.answers import Answers, Given
from vldp_core.trials.exchanges import Crowd


class Draw(NamedTuple):
    """What one segment sends."""

    crowds: list[Crowd]
    """Those who send each item, and their cells."""
    hashed: Collection[int]
    """The items whose cells are hashes of a text."""
    known: Counted
    """All that is known before any report is made: everything but the tallies."""


def draw(questionnaire: Questionnaire, answers: Answers, random: Generator) -> dict[Segment, Draw]:
    draws = {segment: _draw(questionnaire, given, random) for segment, given in _parted(answers)}
    tables = (table for each in draws.values() for table in each.known.true.values())
    texts = (text for each in draws.values() for held in each.known.texts.values() for text in held)
    if not (any(table.any() for table in tables) or any(map(any, texts))):
        raise InputError("the data has no answers")
    return draws


def _parted(answers: Answers) -> Iterator[tuple[Segment, Given]]:
    if not answers.segments:
        yield (), answers.given
        return
    found, codes = np.unique(np.column_stack(answers.segments), axis=0, return_inverse=True)
    order, ends = np.argsort(codes.ravel(), kind="stable"), np.bincount(codes.ravel()).cumsum()
    for segment, rows in zip(found.tolist(), np.split(order, ends), strict=False):
        yield tuple(segment), {name: each[rows] for name, each in answers.given.items()}


def _draw(questionnaire: Questionnaire, answers: Given, random: Generator) -> Draw:
    columns, rows = _columns(questionnaire, answers), len(next(iter(answers.values())))
    names = [prompt.name for prompt in questionnaire.prompts if prompt.search]
    texts, hashed = {name: Counter(answers[name].tolist()) for name in names}, set()
    places = {v: _places(v, columns) for v in questionnaire.holders if v.question not in texts}
    levels = {variable: _rounded(each, random) for variable, each in places.items()}
    askings = (each for part in questionnaire.parts for each in _askings(rows, part, random))
    crowds, skipped, responded = [], {}, np.zeros(rows, np.bool_)
    for number, (scope, asked) in enumerate(zip(questionnaire.contents, askings, strict=True)):
        if scope[0].question in texts:  # Only those who are asked are worth hashing.
            place, sending = cache(partial(scope[0].place, questionnaire.digest)), asked
            cells = np.fromiter(map(place, answers[scope[0].question][asked]), np.int32)
            hashed.add(number)
        else:
            sending = reduce(np.logical_and, (levels[variable] >= 0 for variable in scope), asked)
            cells = cell_of(scope, {v: levels[v][sending].astype(np.int32) for v in scope})
        narrow = np.min_scalar_type(cell_count(scope))
        crowds.append(Crowd(questionnaire.items[number], cells.astype(narrow)))
        skipped[number] = int(np.count_nonzero(asked)) - len(cells)
        responded |= sending
    scopes = (query.scope for question in questionnaire.questions for query in question.queries)
    true = {scope: _true_table(scope, places) for scope in scopes if scope[0] in places}
    respondents = int(np.count_nonzero(responded))
    return Draw(crowds, hashed, Counted({}, respondents, lost=skipped, true=true, texts=texts))


def _askings(rows: int, part: Part, random: Generator) -> Iterator[NDArray[np.bool_]]:
    """Yield who is asked each item in turn: a row is, as often as it has places left to fill."""
    places, left = np.full(rows, part.ask, np.int32), sum(part.weights)
    is_sure = part.ask == len(part.weights)
    for weight in part.weights:
        drawn = 0 if is_sure else random.integers(left, size=rows, dtype=np.int32)
        asked = places * weight > drawn
        places, left = places - asked, left - weight
        yield asked


def _columns(questionnaire: Questionnaire, answers: Given) -> dict[Source, NDArray[Any]]:
    """Part the rows of ticks. A missing row ticks nothing, unless the question is optional."""
    columns = {}
    for prompt in questionnaire.prompts:
        given = answers[prompt.name]
        if given.ndim == 1:
            columns[prompt.name, 0] = given
        else:
            ticks = given if prompt.optional else np.maximum(given, 0)
            columns |= {(prompt.name, place): column for place, column in enumerate(ticks.T)}
    return columns


def _places(variable: Variable, columns: Mapping[Source, NDArray[Any]]) -> NDArray[Any]:
    """Return each row's place, or −1 if it has none. Rows that answer alike are worked out once."""
    own = [columns[source] for source in variable.sources]
    codes, count = _codes(own[0])
    for column in own[1:]:
        more, size = _codes(column)
        codes, count = _codes(codes.astype(np.int64) * size + more)
    examples = np.zeros(count, np.intp)
    examples[codes] = np.arange(len(codes))
    missing = reduce(np.logical_or, (_is_missing(column[examples]) for column in own))
    given = (column[examples[~missing]].tolist() for column in own)
    places = np.full(count, variable.levels if variable.optional else -1, np.float64)
    places[~missing] = list(map(variable.place, *given))
    is_whole = (places == places.round()).all()
    narrow = np.min_scalar_type(-variable.size - 1) if is_whole else np.float64
    return np.asarray(places.astype(narrow)[codes])


def _codes(column: NDArray[Any]) -> tuple[NDArray[Any], int]:
    """Number the values of a column, with equal numbers for equal values, and few left unused."""
    if column.dtype.kind in "iu" and (size := int(column.max(initial=0)) + 2) <= len(column):
        return column.astype(np.intp) + 1, size
    distinct, codes = np.unique(column, return_inverse=True)
    return codes, len(distinct)


def _is_missing(values: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(np.isnan(values) if values.dtype.kind == "f" else values < 0)


def _rounded(places: NDArray[Any], random: Generator) -> NDArray[Any]:
    if places.dtype.kind != "f":
        return places
    below, rest = np.divmod(places, 1)
    return np.asarray(below + (random.random(len(places)) < rest), np.int16)


def _true_table(scope: tuple[Variable, ...], places: Mapping[Variable, NDArray[Any]]) -> Floats:
    """Count the rows in each cell. One between two levels counts partly in each."""
    present = reduce(np.logical_and, (places[variable] >= 0 for variable in scope))
    table = np.zeros(cell_count(scope))
    for corner in product(*(_neighbours(places[variable][present]) for variable in scope)):
        levels, weights = zip(*corner, strict=True)
        cells = cell_of(scope, dict(zip(scope, levels, strict=True)))
        shares = [weight for weight in weights if weight is not None]
        table += np.bincount(cells, np.prod(shares, axis=0) if shares else None, len(table))
    return table.reshape([variable.size for variable in scope])


def _neighbours(places: NDArray[Any]) -> list[tuple[NDArray[np.intp], Floats | None]]:
    if places.dtype.kind != "f":
        return [(places.astype(np.intp), None)]
    rest = places % 1
    return [(np.floor(places).astype(np.intp), 1 - rest), (np.ceil(places).astype(np.intp), rest)]
