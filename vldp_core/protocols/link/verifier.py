"""The collector's side of the link. The session compares the holder with the invitation's."""

from vldp_core.errors import ProtocolError, StateError
from vldp_core.protocols.base import CollectorSteps, Submission
from vldp_core.protocols.batch import Claim
from vldp_core.protocols.entropy import Entropy
from vldp_core.protocols.link.parameters import LinkParameters
from vldp_core.protocols.link.voucher import HOLDER_SIZE, SIGNATURE_SIZE, is_signed, statement
from vldp_core.protocols.sigma.verifier import weigh_equations
from vldp_core.protocols.wire import Message

_PROOF_AT = HOLDER_SIZE + SIGNATURE_SIZE


def collect(protocol: LinkParameters, context: bytes, entropy: Entropy) -> CollectorSteps:
    steps = protocol.inner.collect(context, entropy)
    pledge = yield next(steps)
    report = yield steps.send(pledge)

    link = report.body[-protocol.layouts[2].tail :]
    claim = _claim(protocol, context, pledge, link)
    try:
        steps.send(report)
    except StopIteration as end:
        own, open_report, _ = end.value
        return Submission(own.joined(claim), open_report, holder=link[:HOLDER_SIZE])
    raise StateError("the protocol has more steps than layouts")


def _claim(protocol: LinkParameters, context: bytes, pledge: Message, link: bytes) -> Claim:
    relation, size = protocol.relation, protocol.group.element_size
    holder, signature = link[:HOLDER_SIZE], link[HOLDER_SIZE:_PROOF_AT]
    proof = protocol.codec.decode(protocol.proof_layout, link[_PROOF_AT:])
    signed = statement(protocol.fact, holder, proof.body[:size])
    if not is_signed(protocol.issuer, signed, signature):
        raise ProtocolError("the voucher is not signed by the issuer of this question's fact")

    shown, helpers = link[: _PROOF_AT + size], proof.body[size : 2 * size]
    challenges = protocol.challenges(context, pledge.body, shown, helpers)
    c = challenges.c(proof.body[2 * size : len(proof.elements) * size])
    polynomial = protocol.polynomial(challenges.x())
    terms = weigh_equations(relation, polynomial, c, proof.scalars, protocol.group.order, offered=2)

    # H_v and J_v are no part of the protocol's generators, so they go with the report's elements.
    v, q, *commitments = proof.elements
    return Claim(
        scalars=terms.points + terms.commitments + terms.bases[relation.generators :],
        elements=[*pledge.elements, q, v, *commitments, *protocol.bases[relation.generators :]],
        shared=terms.bases[: relation.generators],
    )
