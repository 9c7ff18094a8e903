"""The client's side of the coin protocol."""

from typing import NamedTuple

from vldp_core.mechanisms import Key, Output
from vldp_core.mechanisms.statement import range_bits
from vldp_core.protocols.base import ClientSteps
from vldp_core.protocols.coin.parameters import CoinParameters
from vldp_core.protocols.coin.polynomial import DrawPolynomial
from vldp_core.protocols.sigma.prover import SigmaProver
from vldp_core.protocols.wire import pack_digits


class Toss(NamedTuple):
    """One column's output (y), and the bits that say where its slot lies."""

    draw: int
    truthful: int
    wrap: int
    offset: list[int]


class CoinProver(SigmaProver[CoinParameters]):
    def steps(self) -> ClientSteps:
        group, table, relation = self.group, self.table, self.protocol.relation

        rotations = self.entropy.below(table.slots, table.columns)  # ρ
        pledged = self.input_bits() + rotations
        pledge, pledge_blinding = self.pledge(pledged)
        offer = yield pledge

        key = offer.digits
        tosses = self.toss_all(rotations, offer.coins, key)
        later = self.helper_bits(key)
        for toss in tosses:
            later += [toss.truthful, toss.wrap, *toss.offset]
        (later_blinding,) = self.scalars(1)  # γ1
        commitment = group.encode(self.commit_other(later, later_blinding))
        output = Output(key, tuple(toss.draw for toss in tosses))
        draws = pack_digits(output.draws, table.outcomes)

        challenges = self.challenges(pledge, offer, commitment + draws)
        x = challenges.x()
        polynomial = DrawPolynomial(relation, table, offer.coins, output, x, group.order)
        witness = [*pledged, *later, pledge_blinding, later_blinding]
        yield commitment + self.prove(challenges, offer, polynomial, witness) + draws

    def helper_bits(self, key: Key) -> list[int]:
        return self.table.clear_helper_bits(self.value, key)

    def toss_all(self, rotations: list[int], coins: tuple[int, ...], key: Key) -> list[Toss]:
        return list(map(self.toss, rotations, coins, self.column_values(key)))

    def toss(self, rotation: int, coin: int, value: int) -> Toss:
        """Read the slot that a rotation and a coin pick, in a column that has this value."""
        table = self.table
        wrap, slot = divmod(rotation + coin, table.slots)
        draw, truthful = table.content(slot, value), int(slot in table.truth_run)
        run = (table.run_of(draw), table.truth_run)[truthful]
        offset = range_bits(slot - run.start, len(run), self.protocol.relation.offset_bits)
        return Toss(draw, truthful, wrap, offset)
