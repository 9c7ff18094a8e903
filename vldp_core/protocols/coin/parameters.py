"""What both sides work out from the table and the group, before any message."""

from functools import cached_property

from vldp_core.protocols.coin.relation import CoinRelation, relation_of
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.wire import RECEIPT, Kind, Layout


class CoinParameters(SigmaProtocol):
    @cached_property
    def relation(self) -> CoinRelation:
        return relation_of(self.table)

    @cached_property
    def layouts(self) -> tuple[Layout, ...]:
        table, relation = self.table, self.relation
        columns, outcomes = table.columns, table.outcomes
        return (
            Layout(Kind.COIN_PLEDGE, elements=1),
            Layout(
                Kind.COIN_OFFER,
                coins=columns,
                slots=table.slots,
                digits=table.key_length,
                base=outcomes,
            ),
            # P1, K1, K2, E0 and E1; the responses; the outputs.
            Layout(Kind.COIN_REPORT, 5, relation.witnesses + 1, digits=columns, base=outcomes),
            RECEIPT,
        )
