"""What both sides work out from the table and the group, before any message."""

from functools import cached_property
from typing import Any

from vldp_core.errors import InputError
from vldp_core.groups import Group
from vldp_core.mechanisms import Table
from vldp_core.mechanisms.krr import RandomisedResponse
from vldp_core.protocols.base import Protocol
from vldp_core.protocols.hashing import hash_to_scalar, hashed_generator
from vldp_core.protocols.wire import RECEIPT, Kind, Layout


class PaperParameters(Protocol):
    """Slot `y = plaintext·G + blinding·H`, with three proofs about the plaintexts.

    P1  each slot holds one of `plaintexts`
    P2  each column sums to one of `column_sums`
    P3  with several columns, all slots together sum to `grand_total`
    """

    def __init__(self, group: Group[Any], table: Table, digest: bytes) -> None:
        super().__init__(group, table, digest)
        self.cells = table.columns * table.slots
        self.proofs = self.cells + table.columns
        self.has_p3 = table.columns > 1
        self.plaintexts = [0, 1]
        if isinstance(table, RandomisedResponse):
            radix = table.high + 1  # z
            if table.slots * radix ** (table.outcomes - 1) >= group.order:
                raise InputError(
                    f"the paper protocol cannot prove {table.mechanism} over {table.outcomes:,} "
                    "outcomes, as its sums would wrap around the group order; use protocol compact"
                )
            self.plaintexts = [radix**outcome for outcome in range(table.outcomes)]

    @cached_property
    def column_sums(self) -> list[int]:
        columns = map(self.table.column, range(self.table.outcomes))
        return [sum(self.plaintexts[content] for content in column) for column in columns]

    @property
    def grand_total(self) -> int:
        cold, hot = self.column_sums
        return hot + (self.table.columns - 1) * cold

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        table = self.table
        branches = self.proofs * table.outcomes
        return (
            Layout(Kind.HELLO),
            Layout(
                Kind.PAPER_OFFER, 3 * table.columns, digits=table.key_length, base=table.outcomes
            ),
            Layout(Kind.COMMITMENTS, elements=2 * self.cells + branches),
            Layout(Kind.CHALLENGES, scalars=self.proofs),
            Layout(Kind.RESPONSES, scalars=2 * branches + self.has_p3),
            RECEIPT,
        )

    @cached_property
    def generators(self) -> tuple[Any, Any]:
        """G and H."""
        return self.group.generator, self.group.precompute(hashed_generator(self.group, "paper/H"))

    @cached_property
    def outcomes(self) -> dict[bytes, int]:
        group = self.group
        elements = (group.multiply(plaintext, group.generator) for plaintext in self.plaintexts)
        return {group.encode(element): y for y, element in enumerate(elements)}

    def blindings(self, pads: list[Any]) -> list[int]:
        """Hash each pad to a scalar, where the paper uses the element itself as an exponent."""
        data, size = self.group.encode_many(pads), self.group.element_size
        return [
            hash_to_scalar(self.group.order, b"vldp/1/paper/blinding", data[start : start + size])
            for start in range(0, len(data), size)
        ]
