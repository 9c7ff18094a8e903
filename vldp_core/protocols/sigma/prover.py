"""The client's commitments and proof."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, TypeVar

from vldp_core.protocols.base import Prover
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.protocols.sigma.challenges import Challenges
from vldp_core.protocols.sigma.polynomial import Polynomial
from vldp_core.protocols.sigma.relation import Equation, H, J
from vldp_core.protocols.wire import Message

SomeSigmaProtocol = TypeVar("SomeSigmaProtocol", bound=SigmaProtocol)


class SigmaProver(Prover[SomeSigmaProtocol]):
    opening: list[int]
    """The pledged entries and then γ0, once the pledge is made."""

    def input_bits(self) -> list[int]:
        return self.table.input_bits(self.value)

    def pledge(self, entries: Sequence[int]) -> tuple[bytes, int]:
        """Return the pledge as it travels, and its blinding γ0."""
        (blinding,) = self.scalars(1)
        self.opening = [*entries, blinding]
        return self.group.encode(self.commit_input(entries, blinding)), blinding

    def commit_input(self, entries: Sequence[int], blinding: int) -> Any:
        """Return the pledge P0."""
        return self.protocol.input_committer.commit(entries, blinding)

    def commit_other(self, bits: Sequence[int], blinding: int) -> Any:
        """Return P1."""
        return self.protocol.other_committer.commit(bits, blinding)

    def challenges(self, pledge: bytes, offer: Message, claimed: bytes) -> Challenges:
        name, order = self.protocol.name, self.group.order
        return Challenges(name, order, self.context, pledge, offer.body, claimed)

    def bases(self, offer: Message) -> list[Any]:
        """Return the elements that the right sides of the equations refer to."""
        return [*self.protocol.generators, *offer.elements]

    def prove(
        self, challenges: Challenges, offer: Message, polynomial: Polynomial, witness: list[int]
    ) -> bytes:
        """Return every K, every E and the responses."""
        group, relation = self.group, self.protocol.relation
        bases = self.bases(offer)
        masks = self.scalars(relation.witnesses)
        blindings = self.scalars(relation.degree)  # δ
        coefficients = polynomial.lower_coefficients(witness, masks)

        sums = [self._right_side(equation, masks, bases) for equation in relation.equations]
        sums += [(pair, (bases[H], bases[J])) for pair in zip(coefficients, blindings, strict=True)]
        commitments = group.encode_many(group.combine_many(sums))

        c = challenges.c(commitments)
        responses = [c * secret + mask for secret, mask in zip(witness, masks, strict=True)]
        responses.append(sum(blinding * c**power for power, blinding in enumerate(blindings)))
        return commitments + self.protocol.codec.encode_scalars(responses)

    def _right_side(
        self, equation: Equation, masks: Sequence[int], bases: Sequence[Any]
    ) -> tuple[Sequence[int], Sequence[Any]]:
        scalars: dict[int, int] = defaultdict(int)
        for factor, witness, base in equation.right:
            scalars[base] += factor * masks[witness]
        return list(scalars.values()), [bases[base] for base in scalars]
