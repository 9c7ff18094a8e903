"""The collector's side of the paper's protocol."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

from vldp_core.errors import ProtocolError
from vldp_core.mechanisms import Output
from vldp_core.protocols.base import CollectorSteps, Submission
from vldp_core.protocols.batch import Claim, draw_weights
from vldp_core.protocols.entropy import Entropy, SeededEntropy
from vldp_core.protocols.paper.parameters import PaperParameters
from vldp_core.protocols.transfer import encode_multiples, read_outcomes
from vldp_core.protocols.wire import Message, pack_digits

G, H = range(2)


class _Proofs(NamedTuple):
    """What the client answered, and the claim over every y and commitment that is built from it."""

    challenges: list[int]
    responses: list[int]
    claim: Claim


class PaperVerifier:
    def __init__(self, protocol: PaperParameters, entropy: Entropy) -> None:
        table, order = protocol.table, protocol.group.order
        self._protocol = protocol
        self._key = tuple(entropy.below(table.outcomes, table.key_length))
        self._choices = entropy.below(table.slots, table.columns)  # σ
        self._a = entropy.nonzero_scalars(order, table.columns)
        self._b = entropy.nonzero_scalars(order, table.columns)
        self._challenge_seed = entropy.read(32)

    def steps(self) -> CollectorSteps:
        protocol, group = self._protocol, self._protocol.group
        yield b""

        secrets = zip(self._a, self._b, self._choices, strict=True)
        logarithms = [n for a, b, choice in secrets for n in (a, b, (a * b - choice) % group.order)]
        key = pack_digits(self._key, protocol.table.outcomes)
        commitments = yield encode_multiples(group, logarithms) + key

        # Other commitments get other challenges, even from a collector rebuilt from its seed.
        entropy = SeededEntropy(self._challenge_seed + hashlib.sha256(commitments.body).digest())
        challenges = entropy.scalars(group.order, protocol.proofs)
        responses = yield protocol.codec.encode_scalars(challenges)

        elements = commitments.elements[protocol.cells :]
        claim = Claim([0] * len(elements), elements, shared=[0, 0])
        proofs = _Proofs(challenges, responses.scalars, claim)
        self.check_p1(proofs)
        self.check_p2(proofs)
        if protocol.has_p3:
            self.check_p3(proofs)
        claim.scalars[:] = [scalar % group.order for scalar in claim.scalars]
        return Submission(claim, lambda: self._open(commitments))

    def check_p1(self, proofs: _Proofs) -> None:
        for cell in range(self._protocol.cells):
            self._check_one_of(proofs, cell, [cell], self._protocol.plaintexts)

    def check_p2(self, proofs: _Proofs) -> None:
        protocol, size = self._protocol, self._protocol.table.slots
        for column in range(protocol.table.columns):
            cells = range(column * size, (column + 1) * size)
            self._check_one_of(proofs, protocol.cells + column, cells, protocol.column_sums)

    def check_p3(self, proofs: _Proofs) -> None:
        """Claim `Σ y = grand_total·G + h_sum·H`."""
        (weight,) = draw_weights(1)
        for cell in range(self._protocol.cells):
            proofs.claim.scalars[cell] += weight
        proofs.claim.shared[G] -= weight * self._protocol.grand_total
        proofs.claim.shared[H] -= weight * proofs.responses[-1]

    def check_split(self, parts: Sequence[int], challenge: int) -> None:
        """A client free to choose every branch's challenge could simulate them all."""
        if sum(parts) % self._protocol.group.order != challenge:
            raise ProtocolError("the branches of a proof do not add up to its challenge")

    def _check_one_of(
        self, proofs: _Proofs, number: int, cells: Sequence[int], candidates: Sequence[int]
    ) -> None:
        """Claim `commitment + c·(Σ y − candidate·G) = s·H` for every branch of one proof."""
        claim, size = proofs.claim, len(candidates)
        answer = proofs.responses[2 * size * number : 2 * size * (number + 1)]
        self.check_split(answer[:size], proofs.challenges[number])
        branches = zip(draw_weights(size), candidates, answer[:size], answer[size:], strict=True)
        first, on_slots = self._protocol.cells + size * number, 0
        for commitment, (weight, candidate, c, s) in enumerate(branches, first):
            claim.scalars[commitment] = weight
            on_slots += weight * c
            claim.shared[G] -= weight * c * candidate
            claim.shared[H] -= weight * s
        for cell in cells:
            claim.scalars[cell] += on_slots

    def _open(self, commitments: Message) -> Output | None:
        """Unmask the chosen slot of each column: `y − hash(b·w)·H = plaintext·G`."""
        protocol, group, elements = self._protocol, self._protocol.group, commitments.elements
        cells = [j * protocol.table.slots + choice for j, choice in enumerate(self._choices)]
        handles = zip(self._b, cells, strict=True)
        pads = group.combine_many([((b,), (elements[cell],)) for b, cell in handles])
        masks = group.combine_many(
            [((-blinding,), (protocol.generators[H],)) for blinding in protocol.blindings(pads)]
        )
        ciphertexts = [elements[protocol.cells + cell] for cell in cells]
        draws = read_outcomes(group, protocol.outcomes, list(map(group.add, ciphertexts, masks)))
        return None if draws is None else Output(self._key, draws)
