"""The client's side of the compact protocol."""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple

from vldp_core.mechanisms import Key
from vldp_core.mechanisms.statement import binary_digits
from vldp_core.protocols.base import ClientSteps
from vldp_core.protocols.compact.parameters import CompactParameters
from vldp_core.protocols.compact.polynomial import TablePolynomial
from vldp_core.protocols.sigma.prover import SigmaProver
from vldp_core.protocols.transfer import ColumnOffer, blind_slots
from vldp_core.protocols.wire import Message


class Slots(NamedTuple):
    """What each slot holds (μ) and how it is blinded, column by column."""

    contents: list[int]
    r: list[int]
    s: list[int]


class CompactProver(SigmaProver[CompactParameters]):
    def steps(self) -> ClientSteps:
        group, relation = self.group, self.protocol.relation

        input_bits = self.input_bits()
        pledge, pledge_blinding = self.pledge(input_bits)
        offer = yield pledge

        key = offer.digits
        rotations = self.entropy.below(relation.slots, relation.columns)  # ρ
        other_bits = self.helper_bits(key) + self.rotation_bits(rotations)
        bits = input_bits + other_bits
        (other_blinding,) = self.scalars(1)  # γ1
        contents = self.lay_out(bits, rotations)
        slots = Slots(contents, self.scalars(relation.cells), self.scalars(relation.cells))
        handles, ciphertexts = self.encrypt(offer, slots)
        other = self.commit_other(other_bits, other_blinding)
        table = group.encode_many([other, *handles, *ciphertexts])

        challenges = self.challenges(pledge, offer, table)
        polynomial = TablePolynomial(relation, self.table, key, challenges.x(), group.order)
        witness = [*bits, pledge_blinding, other_blinding, *self.weigh(slots, polynomial.powers)]
        yield table + self.prove(challenges, offer, polynomial, witness)

    def helper_bits(self, key: Key) -> list[int]:
        return self.table.helper_bits(self.value, key)

    def rotation_bits(self, rotations: Sequence[int]) -> list[int]:
        digits = self.protocol.relation.rotation_digits
        return [bit for rotation in rotations for bit in binary_digits(rotation, digits)]

    def lay_out(self, bits: Sequence[int], rotations: Sequence[int]) -> list[int]:
        """Return the contents of every slot."""
        contents = []
        for value, rotation in zip(self.table.statement.values, rotations, strict=True):
            column = self.table.column(value.at(bits))
            contents += column[rotation:] + column[:rotation]
        return contents

    def encrypt(self, offer: Message, slots: Slots) -> tuple[list[Any], list[Any]]:
        """Return every W and every Y."""
        b, *rest = offer.elements
        columns = self.table.columns
        offers = [ColumnOffer(a, b, c) for a, c in zip(rest[:columns], rest[columns:], strict=True)]
        handles, pads = blind_slots(self.group, offers, slots.r, slots.s)
        plaintexts = map(self.plaintext, slots.contents)
        return handles, list(map(self.group.add, pads, plaintexts))

    def plaintext(self, content: int) -> Any:
        """Return `(μ + 1)·H`."""
        return self.protocol.plaintexts[content]

    def weigh(self, slots: Slots, weights: Sequence[int]) -> list[int]:
        """Return the witnesses R, R', R'' (with several columns), every S_j, every T_j, and M."""
        size, columns = self.table.slots, range(self.table.columns)
        r, s = list(map(mul, weights, slots.r)), list(map(mul, weights, slots.s))
        r_columns = [r[j * size : (j + 1) * size] for j in columns]
        s_columns = [s[j * size : (j + 1) * size] for j in columns]
        sums = [
            sum(r),
            sum(map(_by_position, r_columns)),
            *([_by_position(list(map(sum, r_columns)))] if len(columns) > 1 else []),
            *map(sum, s_columns),
            *map(_by_position, s_columns),
            sum(map(mul, weights, (content + 1 for content in slots.contents))),
        ]
        return [total % self.group.order for total in sums]


def _by_position(terms: Sequence[int]) -> int:
    return sum(position * term for position, term in enumerate(terms))
