"""Reading the `questions` of results' JSON, which is all that saved results have."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any, NamedTuple

from vldp_core.presenting import Scale, Section

SUBJECT_COLUMNS = ("question", "statistic", "category", "by")
"""The columns of a CSV that say which figure a line has."""

TOO_FEW = "the least for which results are shown"
"""How the `reason` ends for a question that `min_reports` holds back."""

Entry = Mapping[str, Any]
"""An object of the JSON."""

Category = str | tuple["Category", ...] | None
"""A label, the labels that count as one answer, or a cross's pair of either."""


class Subject(NamedTuple):
    """Which figure of a survey is meant. `statistic` is `share`, `mean` or `answered`."""

    question: str
    statistic: str
    category: Category = None


class Measured(NamedTuple):
    """An estimate, and the number of reports behind it."""

    value: float
    stderr: float
    reports: int
    consistent: float | None = None
    true: float | None = None


def entries_in(question: Entry) -> Iterator[tuple[Subject, Any, Entry]]:
    """Yield each of a question's figures: what it is, its value or `None`, and its object."""
    name = question["name"]
    for row in question.get("estimates", ()):
        yield Subject(name, "share", _hashable(row["category"])), row["share"], row
    for row in question.get("means", ()):
        yield Subject(name, "mean", _hashable(row["category"])), row["value"], row
    for statistic in "mean", "answered":
        if row := question.get(statistic):
            yield Subject(name, statistic), row["value"], row


def figures_in(questions: Sequence[Entry]) -> dict[Subject, Measured]:
    """Return the figures that have an estimate."""
    return {
        subject: Measured(
            value,
            row["stderr"],
            row.get("reports", question["reports"]),
            row.get("consistent"),
            row.get("true"),
        )
        for question in questions
        for subject, value, row in entries_in(question)
        if value is not None
    }


def in_sections(questions: Sequence[Entry]) -> list[list[Entry]]:
    """Put together the rows of a grid that have one figure each, since they read best as a list."""

    def key(question: Entry) -> object:
        figures = [subject[1:] for subject in subjects_of(question)]
        if not question.get("grid") or is_text(question) or len(figures) != 1:
            return question["name"]
        return question["grid"], figures, scale_of(question)

    return [list(together) for _, together in groupby(questions, key)]


def empty_section(questions: Sequence[Entry]) -> Section:
    """Return the section for one of `in_sections`, with all but its figures and its notes."""
    first = questions[0]
    scale, subjects = scale_of(first), subjects_of(first)
    section = Section([], first["name"], title_of(first), scale=scale, ordered="median" in first)
    if len(questions) > 1:
        answer = f"the share who answered “{label_of(subjects[0], first)}”"
        return replace(
            section,
            name=first["grid"],
            title=first.get("heading", ""),
            basis=answer if scale.percent else "the mean",
            noun="statement",
            exclusive=False,
            ordered=True,
            row_names=[question["name"] for question in questions],
        )
    if "means" in first:
        return replace(section, noun="category", exclusive=False, ordered=True)
    if is_text(first):
        return replace(section, noun="string", exclusive=False)
    exclusive = len(subjects) > 1 and not takes_several(first)
    return replace(section, noun="answer" if scale.percent else "", exclusive=exclusive)


def subjects_of(question: Entry) -> list[Subject]:
    """List what a question is there to find out."""
    return [subject for subject, *_ in entries_in(question) if subject.statistic != "answered"]


def scale_of(question: Entry) -> Scale:
    if "estimates" in question or "report" in (crossed(question) or [{}])[0]:
        return Scale()
    low, high = question.get("range", (-math.inf, math.inf))
    return Scale(low, high, percent=False)


def is_held_back(question: Entry) -> bool:
    return bool(question.get("reason", "").endswith(TOO_FEW))


def is_text(question: Entry) -> bool:
    return "smallest" in question


def takes_several(question: Entry) -> bool:
    """Tell whether its shares are of separate ticks, each with its own reports."""
    return any("reports" in row for row in question.get("estimates", ())[:1])


def crossed(question: Entry) -> list[Entry]:
    """Return what is known of the two questions of a cross. One whose mean is taken is first."""
    return list(question.get("meaning", {}).get("cross", ()))


def crossed_names(question: Entry) -> list[str]:
    return [part["name"] for part in crossed(question)]


def wording_of(question: Entry) -> str:
    return str(question["text"] or " by ".join(crossed_names(question)) or question["name"])


def title_of(question: Entry) -> str:
    """Return the wording, after a grid's heading if there is one."""
    return f"{question.get('heading', '')} {wording_of(question)}".strip()


def labels_of(subject: Subject, question: Entry) -> list[str]:
    """Return the answer that a figure is for, or both of a cross-table's, or none."""
    category = subject.category
    is_pair = len(question.get("estimates", ())) > 1  # A lone share's list is of its choices.
    parts = category if is_pair and isinstance(category, tuple) else [category]
    return [_label(part) for part in parts if part is not None]


def label_of(subject: Subject, question: Entry) -> str:
    return " × ".join(labels_of(subject, question)) or subject.statistic


def cells_of(subject: Subject, question: Entry) -> dict[str, str | None]:
    """Fill the `SUBJECT_COLUMNS`."""
    cells = [*subject[:2], *labels_of(subject, question), None, None]
    return dict(zip(SUBJECT_COLUMNS, cells, strict=False))


def group_columns(names: Collection[str], others: Collection[str]) -> dict[str, str]:
    """Name a CSV's column for each group: its own name, unless another column has that."""
    taken, columns = {*SUBJECT_COLUMNS, *others}, dict[str, str]()
    for name in names:
        column = name
        while column in taken or (column != name and column in names):
            column = f"group_{column}"
        taken.add(columns.setdefault(name, column))
    return columns


def group_label(group: Mapping[str, str]) -> str:
    return ", ".join(group.values())


def _label(category: Category) -> str:
    return " or ".join(map(_label, category)) if isinstance(category, tuple) else str(category)


def _hashable(category: Any) -> Category:
    return tuple(map(_hashable, category)) if isinstance(category, list | tuple) else category
