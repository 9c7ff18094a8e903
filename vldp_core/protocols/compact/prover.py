"""The client's side of the compact protocol."""

from collections import defaultdict
from collections.abc import Sequence
from operator import mul
from typing import TYPE_CHECKING, Any, NamedTuple

from vldp_core.mechanisms import Key
from vldp_core.mechanisms.statement import binary_digits
from vldp_core.protocols.base import ClientSteps, Prover
from vldp_core.protocols.compact import challenges
from vldp_core.protocols.compact.polynomial import TablePolynomial
from vldp_core.protocols.compact.relation import Equation, H, J
from vldp_core.protocols.transfer import ColumnOffer, blind_slots
from vldp_core.protocols.wire import Message

if TYPE_CHECKING:
    from vldp_core.protocols.compact import Compact  # noqa: F401 (the base class names it)


class Slots(NamedTuple):
    """What each slot holds (μ) and how it is blinded, column by column."""

    contents: list[int]
    r: list[int]
    s: list[int]


class CompactProver(Prover["Compact"]):
    def steps(self) -> ClientSteps:
        group, relation = self.group, self.protocol.relation

        input_bits = self.input_bits()
        (pledge_blinding,) = self.scalars(1)  # γ0
        pledge = group.encode(self.commit_input(input_bits, pledge_blinding))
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

        transcript = (self.context, pledge, offer.body, table)
        x = challenges.slot_challenge(group.order, *transcript)
        polynomial = TablePolynomial(relation, self.table, key, x, group.order)
        witness = [*bits, pledge_blinding, other_blinding, *self.weigh(slots, polynomial.powers)]
        yield table + self.prove(transcript, offer, polynomial, witness)

    def input_bits(self) -> list[int]:
        return self.table.input_bits(self.value)

    def helper_bits(self, key: Key) -> list[int]:
        return self.table.helper_bits(self.value, key)

    def rotation_bits(self, rotations: Sequence[int]) -> list[int]:
        digits = self.protocol.relation.rotation_digits
        return [bit for rotation in rotations for bit in binary_digits(rotation, digits)]

    def commit_input(self, bits: Sequence[int], blinding: int) -> Any:
        """Return the pledge P0."""
        return self.protocol.input_committer.commit(bits, blinding)

    def commit_other(self, bits: Sequence[int], blinding: int) -> Any:
        """Return P1."""
        return self.protocol.other_committer.commit(bits, blinding)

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

    def prove(
        self,
        transcript: tuple[bytes, bytes, bytes, bytes],
        offer: Message,
        polynomial: TablePolynomial,
        witness: list[int],
    ) -> bytes:
        """Return every K, every E and the responses."""
        group, relation = self.group, self.protocol.relation
        bases = [*self.protocol.generators, *offer.elements]
        masks = self.scalars(relation.witnesses)
        blindings = self.scalars(relation.degree)  # δ
        coefficients = polynomial.lower_coefficients(witness, masks)

        sums = [self._right_side(equation, masks, bases) for equation in relation.equations]
        sums += [(pair, (bases[H], bases[J])) for pair in zip(coefficients, blindings, strict=True)]
        commitments = group.encode_many(group.combine_many(sums))

        c = challenges.proof_challenge(group.order, *transcript, commitments)
        responses = [c * secret + mask for secret, mask in zip(witness, masks, strict=True)]
        responses.append(sum(blinding * c**power for power, blinding in enumerate(blindings)))
        return commitments + self.protocol.codec.encode_scalars(responses)

    def _right_side(
        self, equation: Equation, masks: Sequence[int], bases: Sequence[Any]
    ) -> tuple[Sequence[int], Sequence[Any]]:
        scalars: dict[int, int] = defaultdict(int)
        for factor, witness, base in equation.right:
            scalars[base] = (scalars[base] + factor * masks[witness]) % self.group.order
        return list(scalars.values()), [bases[base] for base in scalars]


def _by_position(terms: Sequence[int]) -> int:
    return sum(position * term for position, term in enumerate(terms))
