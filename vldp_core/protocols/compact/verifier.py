"""The collector's side of the compact protocol."""

from operator import mul

from vldp_core.mechanisms import Output
from vldp_core.protocols.base import CollectorSteps, Submission
from vldp_core.protocols.batch import Claim
from vldp_core.protocols.compact.parameters import CompactParameters
from vldp_core.protocols.compact.polynomial import TablePolynomial
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.sigma.challenges import Challenges
from vldp_core.protocols.sigma.relation import G
from vldp_core.protocols.sigma.verifier import weigh_equations
from vldp_core.protocols.transfer import encode_multiples, read_outcomes
from vldp_core.protocols.wire import Message, pack_digits


class CompactVerifier:
    def __init__(self, protocol: CompactParameters, context: bytes, entropy: Entropy) -> None:
        table, order = protocol.table, protocol.group.order
        self._protocol = protocol
        self._context = context
        self._key = tuple(entropy.below(table.outcomes, table.key_length))
        self._choices = entropy.below(table.slots, table.columns)  # σ
        self._b, *a = entropy.nonzero_scalars(order, 1 + table.columns)
        c = [(a_j * self._b - choice) % order for a_j, choice in zip(a, self._choices, strict=True)]
        self._logarithms = [self._b, *a, *c]

    def steps(self) -> CollectorSteps:
        group, table = self._protocol.group, self._protocol.table
        pledge = yield b""
        offer = encode_multiples(group, self._logarithms) + pack_digits(self._key, table.outcomes)
        report = yield offer
        return Submission(self._claim(pledge, offer, report), lambda: self._open(report))

    def _claim(self, pledge: Message, offer: bytes, report: Message) -> Claim:
        protocol, relation = self._protocol, self._protocol.relation
        order, size = protocol.group.order, protocol.group.element_size

        table = report.body[: (relation.points - 1) * size]
        challenges = Challenges(protocol.name, order, self._context, pledge.body, offer, table)
        c = challenges.c(report.body[len(table) : len(report.elements) * size])
        polynomial = TablePolynomial(relation, protocol.table, self._key, challenges.x(), order)
        on_points, on_commitments, on_bases = weigh_equations(
            relation, polynomial, c, report.scalars, order, offered=len(self._logarithms)
        )
        slot_weights = [1, 1, *polynomial.powers[: relation.cells] * 2]
        on_points = [product % order for product in map(mul, on_points, slot_weights)]

        # The offer's elements are known multiples of G, so their terms join G's, which is secret.
        on_bases[G] += sum(map(mul, on_bases[relation.generators :], self._logarithms))
        return Claim(
            scalars=on_points + on_commitments,
            elements=pledge.elements + report.elements,
            shared=on_bases[: relation.generators],
        )

    def _open(self, report: Message) -> Output | None:
        """Unmask the chosen slot of each column: `Y − b·W = (y + 1)·H`."""
        group, relation = self._protocol.group, self._protocol.relation
        cells = [1 + j * relation.slots + choice for j, choice in enumerate(self._choices)]
        unmask = (group.order - self._b,)
        pads = group.combine_many([(unmask, (report.elements[cell],)) for cell in cells])
        ciphertexts = [report.elements[relation.cells + cell] for cell in cells]
        plaintexts = list(map(group.add, ciphertexts, pads))
        draws = read_outcomes(group, self._protocol.outcomes, plaintexts)
        return None if draws is None else Output(self._key, draws)
