"""The compact protocol. docs/compact.md gives the equations and the reason for each."""

from functools import cached_property
from itertools import accumulate
from typing import Any

from vldp_core.protocols.base import CollectorSteps, Protocol
from vldp_core.protocols.compact.commitments import BitCommitter
from vldp_core.protocols.compact.prover import CompactProver
from vldp_core.protocols.compact.relation import FIRST_BIT_BASE, H, J, Relation
from vldp_core.protocols.compact.verifier import CompactVerifier
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.hashing import hashed_generator
from vldp_core.protocols.wire import RECEIPT, Kind, Layout

_PRECOMPUTED = 64
"""Tables for more generators than this would cost more memory than they save time."""


class Compact(Protocol):
    name = "compact"

    @cached_property
    def relation(self) -> Relation:
        return Relation(self.table)

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        table, relation = self.table, self.relation
        elements = relation.points - 1 + len(relation.equations) + relation.degree
        return (
            Layout(Kind.PLEDGE, elements=1),
            Layout(Kind.OFFER, 1 + 2 * table.columns, digits=table.key_length, base=table.outcomes),
            Layout(Kind.REPORT, elements, scalars=relation.witnesses + 1),
            RECEIPT,
        )

    @cached_property
    def generators(self) -> list[Any]:
        """G, H, J and every G_β."""
        names = ["H", "J", *(f"G{bit}" for bit in range(self.relation.bits))]
        hashed = [hashed_generator(self.group, f"compact/{name}") for name in names]
        precomputed = map(self.group.precompute, hashed[:_PRECOMPUTED])
        return [self.group.generator, *precomputed, *hashed[_PRECOMPUTED:]]

    @cached_property
    def input_committer(self) -> BitCommitter:
        bases = self.generators[FIRST_BIT_BASE:][: self.relation.input_bits]
        return BitCommitter(self.group, bases, self.generators[J])

    @cached_property
    def other_committer(self) -> BitCommitter:
        bases = self.generators[FIRST_BIT_BASE:][self.relation.input_bits :]
        return BitCommitter(self.group, bases, self.generators[J])

    @cached_property
    def plaintexts(self) -> list[Any]:
        """`(y + 1)·H` for every outcome y."""
        return list(accumulate([self.generators[H]] * self.table.outcomes, self.group.add))

    @cached_property
    def outcomes(self) -> dict[bytes, int]:
        return {self.group.encode(element): y for y, element in enumerate(self.plaintexts)}

    def prover(self, value: int, participant: bytes, entropy: Entropy) -> CompactProver:
        return CompactProver(self, value, participant, entropy)

    def collect(self, context: bytes, entropy: Entropy) -> CollectorSteps:
        return CompactVerifier(self, context, entropy).steps()
