"""The client's side of the paper's protocol."""

from collections.abc import Sequence
from typing import Any

from vldp_core.mechanisms import Key
from vldp_core.protocols.base import ClientSteps, Prover
from vldp_core.protocols.paper.parameters import PaperParameters
from vldp_core.protocols.transfer import ColumnOffer, blind_slots
from vldp_core.protocols.wire import Message


class OneOfProof:
    """Shows that `plaintext·G + blinding·H` hides one of `candidates`, and not which.

    Every branch starts as a simulation from a random challenge and response. The true branch's
    commitment has no part in G, so it alone can be moved to another challenge afterwards.
    """

    def __init__(
        self, candidates: Sequence[int], plaintext: int, blinding: int, randomness: list[int]
    ) -> None:
        self._offsets = [candidate - plaintext for candidate in candidates]
        self._blinding = blinding
        self._challenges = randomness[: len(candidates)]
        self._responses = randomness[len(candidates) :]

    def commitments(self, order: int) -> list[tuple[int, int]]:
        """Return `s·H − c·(y − candidate·G)` for each branch, as scalars on G and H."""
        branches = zip(self._offsets, self._challenges, self._responses, strict=True)
        pad = 2 * order  # An offset's length, and so the time to multiply, would tell its slot.
        return [
            (c * (offset + pad) % order, (s - c * self._blinding) % order)
            for offset, c, s in branches
        ]

    def respond(self, challenge: int) -> list[int]:
        """Return the branches' challenges, which sum to `challenge`, then their responses."""
        true = min(range(len(self._offsets)), key=lambda branch: abs(self._offsets[branch]))
        shift = challenge - sum(self._challenges)
        self._challenges[true] += shift
        self._responses[true] += shift * self._blinding
        return self._challenges + self._responses


class PaperProver(Prover[PaperParameters]):
    def steps(self) -> ClientSteps:
        protocol, group, size = self.protocol, self.group, self.table.slots
        offer = yield b""

        contents = self.lay_out(offer.digits)
        handles, blindings = self.blind(offer, contents)
        slots = list(zip(self.plaintexts(contents), blindings, strict=True))
        proofs = [self._one_of(protocol.plaintexts, [slot]) for slot in slots]  # P1
        for start in range(0, len(slots), size):
            proofs.append(self._one_of(protocol.column_sums, slots[start : start + size]))  # P2
        pairs = slots + [pair for proof in proofs for pair in proof.commitments(group.order)]
        elements = group.combine_many([(pair, protocol.generators) for pair in pairs])
        challenges = yield group.encode_many(handles + elements)

        answers = zip(proofs, challenges.scalars, strict=True)
        responses = [scalar for proof, challenge in answers for scalar in proof.respond(challenge)]
        if protocol.has_p3:
            responses.append(sum(blindings))
        yield protocol.codec.encode_scalars(responses)

    def lay_out(self, key: Key) -> list[int]:
        """Return the contents of every slot, each column shuffled."""
        columns = map(self.table.column, self.column_values(key))
        return [content for column in columns for content in self.entropy.shuffled(column)]

    def plaintexts(self, contents: Sequence[int]) -> list[int]:
        return [self.protocol.plaintexts[content] for content in contents]

    def blind(self, offer: Message, contents: Sequence[int]) -> tuple[list[Any], list[int]]:
        """Return the handle and the blinding of every slot."""
        elements = offer.elements
        offers = [ColumnOffer(*elements[start : start + 3]) for start in range(0, len(elements), 3)]
        r, s = self.scalars(len(contents)), self.scalars(len(contents))
        handles, pads = blind_slots(self.group, offers, r, s)
        return handles, self.protocol.blindings(pads)

    def _one_of(self, candidates: Sequence[int], slots: Sequence[tuple[int, int]]) -> OneOfProof:
        plaintext, blinding = map(sum, zip(*slots, strict=True))
        return OneOfProof(candidates, plaintext, blinding, self.scalars(2 * len(candidates)))
