"""Answering a survey over HTTP, once."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from vldp_core.client.address import Address
from vldp_core.client.answer import Answer
from vldp_core.client.ledger import Ledger, State
from vldp_core.client.transport import Transport
from vldp_core.client.vetting import check_privacy, invited_survey, warn_of_timing
from vldp_core.errors import ProtocolError
from vldp_core.limits import MAX_TIMEOUT, check_positive
from vldp_core.network import routes
from vldp_core.network.invitations import Invitation
from vldp_core.surveys import Survey
from vldp_core.surveys.files import MAX_FILE_BYTES


@dataclass(frozen=True)
class Receipt:
    """An accepted answer. `total_epsilon` adds up all the answers to `collector`, a host name.

    If `resumed`, the answer was begun earlier, and holds the value that was given then.
    """

    survey: Survey
    collector: str
    total_epsilon: float
    resumed: bool


def respond(
    url: str,
    token: str,
    value: object | Callable[[Survey], object],
    *,
    state: State = None,
    max_epsilon: float = 5.0,
    budget: float | None = None,
    allow_http: bool = False,
    timeout: float = 60.0,
    backend: str | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> Receipt:
    """Answer the survey at `url` with the invitation `token`. Calling again is always safe.

    `value` is a category, or a function that picks one once the survey has passed its checks.
    `max_epsilon` limits this answer, and `budget` the total with this collector, as recorded in
    the ledger in the folder `state`. Each request is retried for `timeout` seconds. `notify` is
    told the true ε, and of any delay.

    Raise `ProtocolError` if either side refuses, and `UnavailableError` if time runs out.
    """
    check_positive("max_epsilon", max_epsilon)
    check_positive("timeout", timeout, MAX_TIMEOUT)
    if budget is not None:
        check_positive("budget", budget)
    address, invitation = Address.parse(url, allow_http), Invitation.parse(token.strip())
    ledger, transport = Ledger(state), Transport(address, timeout, notify)

    with closing(transport):
        survey = invited_survey(transport.get(routes.SURVEY, MAX_FILE_BYTES), invitation, backend)
        notify(
            f"{address.collector} asks for one of {len(survey.categories):,} categories: "
            f"{survey.mechanism}, {survey.protocol} protocol, true ε = {survey.true_epsilon:.3f}"
        )
        check_privacy(survey, max_epsilon)
        warn_of_timing(survey)
        protocol = survey.engine

        answer, fresh = ledger.find(survey.id), None
        if answer is None or _can_start_over(answer, survey, invitation):
            if invitation.expired:
                raise ProtocolError("the invitation has expired; ask for a new one")
            if callable(value):
                transport.close()  # A person takes longer than an idle connection lasts.
                value = value(survey)
            index = survey.categories.index(value)
            fresh = Answer.begin(survey, address.collector, invitation.participant, index)
            answer = ledger.swap(answer, fresh, budget)
        resumed = answer is not fresh

        while not _is_finished(answer, survey, invitation, address):
            sent = answer.sent(protocol)
            step = len(sent) - 1
            route, size = routes.MESSAGES.format(step=step), protocol.sizes[2 * step + 1]
            reply = transport.post(route, invitation.token, b"".join(sent), size)
            answer = ledger.swap(answer, answer.after(protocol, reply))
    return Receipt(survey, answer.collector, ledger.totals()[answer.collector], resumed)


def _can_start_over(answer: Answer, survey: Survey, invitation: Invitation) -> bool:
    """A new invitation may replace one that never got as far as an offer."""
    return (
        answer.survey_digest == survey.digest
        and answer.participant != invitation.participant
        and not answer.discloses(survey.engine)
    )


def _is_finished(answer: Answer, survey: Survey, invitation: Invitation, address: Address) -> bool:
    """Raise `ProtocolError` unless the recorded answer is the very one now asked for."""
    if answer.survey_digest != survey.digest:
        raise ProtocolError("the survey has changed since you answered it; it gets no new answer")
    if answer.participant != invitation.participant:
        advice = "it gets no second answer" if answer.accepted else "use that one to finish"
        raise ProtocolError(f"you answered this survey with another invitation; {advice}")
    if not answer.accepted and answer.collector != address.collector:
        raise ProtocolError(f"your answer was begun at {answer.collector}; finish it there")
    return bool(answer.accepted)
