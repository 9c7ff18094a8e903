"""Naor-Pinkas oblivious transfer: the collector unmasks one slot, unknown to the client.

The collector sends `A = a·G`, `B = b·G` and `C = (a·b − σ)·G`. Slot `i` gets the handle
`W = r·G + s·A` and the pad `r·B + s·(C + i·G)`, which is `b·W + s·(i − σ)·G`: known to the
collector where `i = σ`, and uniform everywhere else.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

from vldp_core.groups import Group


class ColumnOffer(NamedTuple):
    a: Any
    b: Any
    c: Any


def blind_slots(
    group: Group[Any], offers: Sequence[ColumnOffer], r: Sequence[int], s: Sequence[int]
) -> tuple[list[Any], list[Any]]:
    """Return the handle and the pad of every slot, column by column."""
    slots = len(r) // len(offers)
    handles, pads = [], []
    blindings = zip(r, s, strict=True)
    for a, b, shifted in offers:
        for slot in range(slots):
            if slot:
                shifted = group.add(shifted, group.generator)
            blinding = next(blindings)
            handles.append((blinding, (group.generator, a)))
            pads.append((blinding, (b, shifted)))
    sums = group.combine_many(handles + pads)
    return sums[: len(r)], sums[len(r) :]


def encode_multiples(group: Group[Any], logarithms: Sequence[int]) -> bytes:
    """Encode `logarithm·G` for each of the collector's secret logarithms."""
    sums = [((logarithm,), (group.generator,)) for logarithm in logarithms]
    return group.encode_many(group.combine_many(sums))


def read_outcomes(
    group: Group[Any], outcomes: dict[bytes, int], plaintexts: Sequence[Any]
) -> tuple[int, ...] | None:
    """Look up each unmasked slot, and return `None` if any holds something else."""
    draws = tuple(outcomes.get(group.encode(plaintext), -1) for plaintext in plaintexts)
    return None if -1 in draws else draws
