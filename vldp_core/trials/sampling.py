"""Which rows send which items. It has the law of `Questionnaire.asked` and `encode`, in bulk."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from vldp_core.errors import InputError
from vldp_core.questionnaires import Question, Questionnaire
from vldp_core.questionnaires.kinds import Bins, Cross, Multiple, Range
from vldp_core.results.estimating import Truth
from vldp_core.sheets.cells import count_each
from vldp_core.trials.answers import Answers
from vldp_core.trials.population import Indices


@dataclass(frozen=True)
class Deal:
    """For each item, the categories sent, the truth, and how many rows had none to send."""

    sent: list[Indices]
    true: list[Truth]
    skipped: list[int]
    respondents: int


def deal(questionnaire: Questionnaire, answers: Answers, random: Generator) -> Deal:
    rows = len(next(iter(answers.values())))
    askings = _askings(rows, len(questionnaire.items), questionnaire.ask, random)
    sent, true, skipped, responded = [], [], [], np.zeros(rows, np.bool_)
    for question in questionnaire.questions:
        mean = _mean(answers[question.name]) if isinstance(question, Range) else None
        for held in _categories(question, answers, random):
            asked, present = next(askings), held >= 0
            narrow, sending = np.min_scalar_type(question.size), asked & present
            true.append(Truth(count_each(held[present].astype(narrow), question.size), mean))
            sent.append(held[sending].astype(narrow, copy=False))
            skipped.append(int(np.count_nonzero(asked)) - len(sent[-1]))
            responded |= sending
    if not any(any(truth.counts) for truth in true):
        raise InputError("the data has no answers")
    return Deal(sent, true, skipped, int(np.count_nonzero(responded)))


def _askings(rows: int, items: int, ask: int, random: Generator) -> Iterator[NDArray[np.bool_]]:
    """Yield who is asked each item in turn: a row is, as often as it has places left to fill."""
    places = np.full(rows, ask, np.uint8)
    for left in range(items, 0, -1):
        asked = places > (0 if ask == items else random.integers(left, size=rows, dtype=np.uint16))
        places -= asked
        yield asked


def _categories(question: Question, answers: Answers, random: Generator) -> list[NDArray[Any]]:
    """Return each row's category in each of a question's items, or −1 if it has none."""
    if isinstance(question, Multiple):
        ticks = answers[question.name]
        return list(np.where(ticks < 0, np.int8(2 * question.optional), ticks).T)
    if isinstance(question, Cross):
        axes = question.first, question.second
        first, second = (_categories(axis, answers, random)[0] for axis in axes)
        cells = question.cell(first.astype(np.int32), second)
        return [np.where((first < 0) | (second < 0), -1, cells)]
    held = answers[question.name]
    if isinstance(question, Bins):
        held = np.where(np.isnan(held), -1, np.searchsorted(question.edges, held, "right") - 1)
    if isinstance(question, Range):
        below, rest = np.divmod(np.nan_to_num(question.position(held), nan=-1), 1)
        held = (below + (random.random(len(held)) < rest)).astype(np.int16)
    return [np.where(held < 0, np.int32(question.size - 1), held) if question.silent else held]


def _mean(numbers: NDArray[np.float64]) -> float | None:
    return None if np.isnan(numbers).all() else float(np.nanmean(numbers))
