"""Survey format 2: one part with an item for each query, written and hashed in its own way."""

import hashlib
import struct
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import astuple
from typing import Any

from vldp_core.errors import InputError
from vldp_core.key_checks import Keys, read_table
from vldp_core.protocols.hashing import join_fields
from vldp_core.questionnaires.kinds import Question
from vldp_core.surveys import Survey

TABLE_KEYS = ("mechanism", "protocol", "table")

_HASHED: dict[str, Callable[[Any], Iterable[bytes]]] = {
    **dict.fromkeys(("kind", "name", "text"), lambda text: [text.encode()]),
    "optional": lambda optional: [bytes([optional])],
    "choices": lambda choices: (
        [choices.to_bytes(4)]
        if isinstance(choices, int)
        else [len(choices).to_bytes(4), *map(str.encode, choices)]
    ),
    "range": lambda ends: [struct.pack(">2d", *ends)],
    "levels": lambda levels: [levels.to_bytes(4)],
    "bins": lambda edges: [struct.pack(f">{len(edges)}d", *map(float, edges))],
    "cross": lambda names: map(str.encode, names),
}
"""Every key that a frozen question can have, in the order of the digest."""
_UNFROZEN_KEYS = ("multiple", "column", "tick")


def can_hold(entries: Iterable[Keys], questions: Iterable[Question]) -> bool:
    keys = {key for entry in entries for key in entry}
    crosses_a_mean = any(query.mean and query.cells for each in questions for query in each.queries)
    return keys <= {*_HASHED, *_UNFROZEN_KEYS} and not crosses_a_mean


def parts_of(data: Keys, questions: Sequence[Question]) -> list[dict[str, Any]]:
    """Return what format 3 would have as its `parts`."""
    if not can_hold(data["questions"], questions):
        raise InputError("its questions need survey format 3; plan it anew")
    numbers = {v: n for n, v in enumerate(v for each in questions for v in each.variables)}
    scopes = [[numbers[v] for v in query.scope] for each in questions for query in each.queries]
    if not isinstance(data["items"], list) or len(data["items"]) != len(scopes):
        raise InputError(f"items must list the {len(scopes):,} that the questions make")
    items = [
        {**read_table("item", item, TABLE_KEYS), "variables": scope, "weight": 1}
        for item, scope in zip(data["items"], scopes, strict=True)
    ]
    return [{"epsilon": data["epsilon"], "ask": data["ask"], "items": items}]


def written(document: Mapping[str, Any]) -> dict[str, Any]:
    """Invert `parts_of`."""
    (part,) = document["parts"]
    head = {key: document[key] for key in ("format", "id", "title", "intro", "epsilon")}
    items = [{key: item[key] for key in TABLE_KEYS} for item in part["items"]]
    rest = {"group": document["group"], "questions": document["questions"], "items": items}
    return head | {"ask": part["ask"]} | rest


def digest(document: Mapping[str, Any], items: Sequence[Survey]) -> bytes:
    description = join_fields(
        b"vldp/2/questionnaire",
        *(document[key].encode() for key in ("id", "title", "intro", "group")),
        struct.pack(">d", document["epsilon"]),
        document["ask"].to_bytes(4),
        join_fields(*map(_question_fields, document["questions"])),
        join_fields(*map(_item_fields, items)),
    )
    return hashlib.sha256(description).digest()


def _question_fields(keys: Keys) -> bytes:
    return join_fields(
        *(f for key, spell in _HASHED.items() if key in keys for f in spell(keys[key]))
    )


def _item_fields(item: Survey) -> bytes:
    table = b"".join(number.to_bytes(4) for number in astuple(item.table))
    return join_fields(item.protocol.encode(), item.mechanism.encode(), table)
