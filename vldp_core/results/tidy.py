"""A questionnaire's results as one table, with a line for each figure of each segment."""

from collections.abc import Iterator, Sequence
from typing import Any

from vldp_core.results import documents
from vldp_core.results.differences import Difference
from vldp_core.results.documents import Entry

_FIGURES = ("value", "stderr", "low", "high", "reports")
_EXTRAS = ("consistent", "true")
_OF_SEGMENTS = ("respondents", "difference", "p", "clear")


def columns_of(document: Entry) -> list[str]:
    """Results that are not by group have no column for one."""
    rows = [row for q in document["questions"] for *_, row in documents.entries_in(q)]
    extras = [key for key in _EXTRAS if any(key in row for row in rows)]
    columns = [*documents.SUBJECT_COLUMNS, *_FIGURES, *extras]
    groups = _group_columns(document)
    return [*groups.values(), *columns, *_OF_SEGMENTS] if groups else columns


def records_of(document: Entry, differences: Sequence[Difference]) -> Iterator[dict[str, Any]]:
    """Yield everyone's figures, which have no group, and then each segment's."""
    columns = _group_columns(document)
    tests = {(*each.group.values(), each.subject): each for each in differences}
    for segment in (document, *document.get("by", ())):
        group = segment.get("group") or {}
        who = {columns[name]: label for name, label in group.items()}
        for question in segment["questions"]:
            shared = who | {"respondents": segment["respondents"], "reports": question["reports"]}
            for subject, value, row in documents.entries_in(question):
                test = tests.get((*group.values(), subject))
                judged = {key: getattr(test, key) for key in _OF_SEGMENTS[1:] if test}
                cells = documents.cells_of(subject, question)
                yield {**shared, **row, **cells, "value": value, **judged}
            if median := question.get("median"):
                cells = {"question": question["name"], "statistic": "median"}
                yield {**shared, **cells, "category": median["category"], "value": median["value"]}


def _group_columns(document: Entry) -> dict[str, str]:
    names = document["by"][0]["group"] if document.get("by") else ()
    return documents.group_columns(names, (*_FIGURES, *_EXTRAS, *_OF_SEGMENTS))
