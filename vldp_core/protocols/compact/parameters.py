"""What both sides work out from the table and the group, before any message."""

from functools import cached_property, lru_cache
from itertools import accumulate
from typing import Any

from vldp_core.protocols.compact.relation import CompactRelation, relation_of
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.sigma.generators import Family
from vldp_core.protocols.sigma.relation import H
from vldp_core.protocols.wire import RECEIPT, Kind, Layout


class CompactParameters(SigmaProtocol):
    @cached_property
    def relation(self) -> CompactRelation:
        return relation_of(self.table)

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        table, relation = self.table, self.relation
        elements = relation.points - 1 + relation.equation_count + relation.degree
        return (
            Layout(Kind.PLEDGE, elements=1),
            Layout(Kind.OFFER, 1 + 2 * table.columns, digits=table.key_length, base=table.outcomes),
            Layout(Kind.REPORT, elements, scalars=relation.witnesses + 1),
            RECEIPT,
        )

    @cached_property
    def plaintexts(self) -> list[Any]:
        """`(y + 1)·H` for every outcome y."""
        return _plaintexts(self.family, self.table.outcomes)

    @cached_property
    def outcomes(self) -> dict[bytes, int]:
        return _outcomes(self.family, self.table.outcomes)


@lru_cache(maxsize=64)
def _plaintexts(family: Family, count: int) -> list[Any]:
    return list(accumulate(family.between(H, H + 1) * count, family.group.add))


@lru_cache(maxsize=64)
def _outcomes(family: Family, count: int) -> dict[bytes, int]:
    return {family.group.encode(element): y for y, element in enumerate(_plaintexts(family, count))}
