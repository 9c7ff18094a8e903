"""The collector's side of the coin protocol."""

from vldp_core.mechanisms import Output
from vldp_core.protocols.base import CollectorSteps, Submission
from vldp_core.protocols.batch import Claim
from vldp_core.protocols.coin.parameters import CoinParameters
from vldp_core.protocols.coin.polynomial import DrawPolynomial
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.sigma.challenges import Challenges
from vldp_core.protocols.sigma.verifier import weigh_equations
from vldp_core.protocols.wire import pack_digits


def collect(protocol: CoinParameters, context: bytes, entropy: Entropy) -> CollectorSteps:
    table, relation, group = protocol.table, protocol.relation, protocol.group

    pledge = yield b""
    # Whoever has seen one offer, before a database was restored, cannot fit a new pledge to it.
    entropy = entropy.tied_to(pledge.body)
    key = tuple(entropy.below(table.outcomes, table.key_length))
    coins = entropy.below(table.slots, table.columns)  # τ
    offer = pack_digits(coins, table.slots) + pack_digits(key, table.outcomes)
    report = yield offer

    output, size = Output(key, report.digits), group.element_size
    claimed = report.body[:size] + pack_digits(output.draws, table.outcomes)
    challenges = Challenges(protocol.name, group.order, context, pledge.body, offer, claimed)
    c = challenges.c(report.body[size : len(report.elements) * size])
    polynomial = DrawPolynomial(relation, table, coins, output, challenges.x(), group.order)
    terms = weigh_equations(relation, polynomial, c, report.scalars, group.order)
    claim = Claim(terms.points + terms.commitments, pledge.elements + report.elements, terms.bases)
    return Submission(claim, lambda: output)
