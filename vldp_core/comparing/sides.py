"""One side of a comparison, from a survey's folder, saved JSON of any release, or Python."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from vldp_core.errors import InputError
from vldp_core.files import read_bytes
from vldp_core.presenting import Presentable
from vldp_core.results.documents import (
    Entry,
    Measured,
    Subject,
    crossed_names,
    figures_in,
    scale_of,
)
from vldp_core.results.one_question import with_questions

_MOST_BYTES = 2**28
_LARGEST = 1e18

Labels = frozenset[tuple[str, str]]
"""The name and the label of each group that a segment is in. Everyone is in the empty one."""


@dataclass(frozen=True)
class Side:
    """`lone` results are of one question, which has no name or wording of its own."""

    name: str
    respondents: int
    questions: Mapping[str, Entry]
    groups: Mapping[Labels, Mapping[str, str]]
    figures: Mapping[Labels, Mapping[Subject, Measured]]
    lone: bool
    weighted: bool
    population: bool
    simulated: bool

    def summary(self) -> dict[str, Any]:
        return {"name": self.name, "respondents": self.respondents}


def is_folder(source: object) -> bool:
    return isinstance(source, str | os.PathLike) and Path(source).is_dir()


def read_side(source: object, name: str, **options: Any) -> Side:
    """Read `source`, which is called `name` unless it is a path. A folder takes `options`."""
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        source = _served(Path(source), options) if is_folder(source) else _saved(Path(source))
    document = source.to_dict() if isinstance(source, Presentable) else source
    try:
        return _side(document, name)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        raise InputError(
            f"{name} does not hold a survey's results; save them with vldp results --json, "
            "or vldp run --json"
        ) from None


def _served(folder: Path, options: Mapping[str, Any]) -> Presentable:
    from vldp_core import collector

    return collector.results(folder, **options)


def _saved(path: Path) -> object:
    too_large = InputError(f"{path} is over {_MOST_BYTES >> 20} MiB, which no results are")
    data = read_bytes(path, _MOST_BYTES, too_large)
    try:
        return json.loads(data)  # It knows the UTF-16 that PowerShell saves.
    except (ValueError, RecursionError):
        raise InputError(
            f"{path} is not JSON, or is cut short; give a survey's folder, or results saved "
            "with --json"
        ) from None


def _side(document: Any, name: str) -> Side:
    lone = "questions" not in document
    document = with_questions(document) if lone else document
    questions = document["questions"]
    segments: list[Entry] = [{"group": {}, "questions": questions}, *document.get("by", ())]
    groups = {frozenset(segment["group"].items()): segment["group"] for segment in segments}
    figures = {frozenset(s["group"].items()): figures_in(s["questions"]) for s in segments}
    side = Side(
        name,
        document["respondents"],
        {question["name"]: question for question in questions},
        groups,
        figures,
        lone,
        *(bool(document.get(key)) for key in ("weights", "population", "simulated")),
    )
    _check(side, questions)
    return side


def _check(side: Side, questions: Sequence[Entry]) -> None:
    """Raise `ValueError` unless all that a comparison reads is of the right type."""
    texts = [text for group in side.groups for pair in group for text in pair]
    numbers: list[float] = []
    sizes: list[float] = [side.respondents]
    for question in questions:
        texts += [question["name"], question["kind"], question["text"], *crossed_names(question)]
        texts += [question.get("grid", ""), question.get("heading", "")]
        numbers += question.get("range", ())
    for figures in side.figures.values():
        numbers += [figure.value for figure in figures.values()]
        sizes += [figure.stderr for figure in figures.values()]
    if not (
        len(side.questions) == len(questions)
        and all(scale_of(question).length > 0 for question in questions)
        and all(isinstance(text, str) for text in texts)
        and all(abs(number) < _LARGEST for number in numbers)
        and all(0 <= size < _LARGEST for size in sizes)
    ):
        raise ValueError
