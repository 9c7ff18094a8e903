"""What an organiser knows of each person already, such as their department."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import about, read_list, read_table
from vldp_core.matching.categories import Categories
from vldp_core.questionnaires.wording import read_labels, read_name

MAX_GROUPINGS = 8
MAX_LABELS = 1024

Segment = tuple[int, ...]
"""The people who have one label in each grouping, as the places of those labels."""


@dataclass(frozen=True)
class Grouping:
    """One of a questionnaire's `groups`. Each person has one of its labels."""

    name: str
    labels: Categories

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "labels": list(self.labels)}


def read_groupings(entries: object) -> tuple[Grouping, ...]:
    """Read the frozen list, or a file's table from each name to its labels."""
    if isinstance(entries, Mapping):
        entries = [{"name": name, "labels": labels} for name, labels in entries.items()]
    elif not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise InputError(
            'groups is for people: under [groups], write department = ["Sales", "Support"]. '
            "The key for the curve is group"
        )
    found: dict[str, Grouping] = {}
    for number, entry in enumerate(read_list("groups", entries, MAX_GROUPINGS), 1):
        keys = read_table("group", entry, ("name", "labels"))
        with about(number, "group"):
            name = read_name("group", keys["name"], found)
        with about(name, "group"):
            labels = keys["labels"]
            if not isinstance(labels, list | tuple) or not 2 <= len(labels) <= MAX_LABELS:
                raise InputError(
                    f'it must list 2 to {MAX_LABELS:,} labels, such as ["Sales", "Support"]; a key '
                    "for the whole survey goes above [groups]"
                )
            found[name] = Grouping(name, read_labels("labels", list(labels)))
    return tuple(found.values())
