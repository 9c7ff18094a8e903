"""Answering a survey or a questionnaire over HTTP, once in each of its waves."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime

from vldp_core.client import format_1, vetting
from vldp_core.client.address import Address
from vldp_core.client.given_answers import Answering, GivenAnswers
from vldp_core.client.introduction import Introduction
from vldp_core.client.invitation_state import InvitationState
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Wanted
from vldp_core.client.ledger_file import State
from vldp_core.client.pacing import lasting, prepare_showing
from vldp_core.client.transport import Transport
from vldp_core.client.visit import Visit
from vldp_core.client.vouchers import Vouchers, Wallet
from vldp_core.files import MAX_SURVEY_BYTES
from vldp_core.limits import MAX_RESPONDENT_BYTES, MAX_TIMEOUT, USUAL_MAX_EPSILON, check_positive
from vldp_core.network import routes
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import split_link
from vldp_core.questionnaires import Questionnaire
from vldp_core.surveys import Survey


@dataclass(frozen=True)
class Receipt:
    """An answer accepted at `url`. `total_epsilon` adds up all those to `collector`, a host name.

    If `resumed`, the answer was begun earlier, and holds the values that were given then.

    With waves, `accepted` is false if nothing was due. Otherwise `wave` is the one answered, from
    1. `next` is when the respondent's next wave opens, or `None` if there is none.

    `fact_epsilons` has the total on each of the survey's vouched facts, with all collectors.
    """

    survey: Survey | Questionnaire
    collector: str
    total_epsilon: float
    resumed: bool
    url: str = ""
    accepted: bool = True
    wave: int | None = None
    next: datetime | None = None
    fact_epsilons: dict[str, float] = field(default_factory=dict, hash=False)


def respond(
    url: str,
    token: str | None = None,
    value: object | Callable[[Survey], object] = None,
    *,
    answers: Answering = None,
    vouchers: Vouchers = None,
    language: str | None = None,
    state: State = None,
    max_epsilon: float = USUAL_MAX_EPSILON,
    budget: float | None = None,
    max_bytes: int = MAX_RESPONDENT_BYTES,
    allow_http: bool = False,
    timeout: float = 60.0,
    backend: str | None = None,
    notify: Callable[[str], None] = lambda _: None,
) -> Receipt:
    """Answer at `url` with the invitation `token`, or at a link. Calling again is always safe.

    `value` answers a lone question, and `answers` maps each question's name to its answer. Either
    may be a function, which is given the `Survey` or the `Questionnaire` once that has passed its
    checks. Choices are given in `language`, such as `"de"`, if the survey has that translation.

    `vouchers` answers the vouched questions. It is a token, the path of a file of tokens, or a list
    of either, and the collector picks which of their facts it asks for. Or it is a function, which
    is given each `Fact`. One that is damaged, foreign or mismatched raises `VoucherError`.

    `max_epsilon` limits the true ε of all the answers together. `budget` limits the total with this
    collector, as recorded in the ledger in the folder `state`. `max_bytes` limits the messages,
    both ways. Each request is retried for `timeout` seconds. `notify` is given lines for the
    respondent: the title, what the answers cost in ε, their groups, and any delay.

    With waves, call it as often as you like: it answers the open wave if that is due, and otherwise
    asks for no answer. `max_epsilon` then limits all the respondent's waves together.

    Raise `ProtocolError` if either side refuses, and `UnavailableError` if time runs out.
    """
    check_positive("max_epsilon", max_epsilon)
    check_positive("max_bytes", max_bytes)
    check_positive("timeout", timeout, MAX_TIMEOUT)
    if budget is not None:
        check_positive("budget", budget)
    if token is None:
        url, token = split_link(url)
    address, invitation = Address.parse(url, allow_http), Invitation.find(token)
    wallet = vouchers if vouchers is None or callable(vouchers) else Wallet.of(vouchers)
    given, ledger = GivenAnswers(value, answers, language, wallet, invitation.holder), Ledger(state)

    with closing(Transport(address, timeout, notify)) as transport:
        document = transport.get(routes.SURVEY, MAX_SURVEY_BYTES)
        questionnaire, key, wave = vetting.invited_questionnaire(document, invitation, backend)
        introduction = Introduction(questionnaire, invitation, address.collector, language)
        with lasting(prepare_showing(questionnaire)):
            for line in introduction.lines(with_questions=not given.needs_asking):
                notify(line)
        vetting.check_privacy(questionnaire, max_epsilon)
        vetting.check_size(questionnaire, max_bytes)
        vetting.warn_of_timing(questionnaire)

        for title, spent in _spent_on_facts(questionnaire, ledger).items():
            notify(f"you have already spent ε = {spent:.3f} on {title}, with all collectors")

        wanted = Wanted.to(questionnaire, key, address, invitation.participant)
        visit = Visit(wanted, wave, invitation, address, budget, ledger, transport, notify)
        answered = visit.answer(given)
        entry = visit.held() or wanted
        if answered and not entry.went_to(address):
            InvitationState.fetch(transport, invitation).check_counted(entry, address)
    sent = wanted.latest_wave(answered.entry) + 1 if answered and questionnaire.has_waves else None
    return Receipt(
        format_1.bare_survey(questionnaire) or questionnaire,
        entry.collector,
        ledger.totals().get(entry.collector, 0.0),
        resumed=bool(answered and answered.resumed),
        url=entry.place,
        accepted=answered is not None,
        wave=sent,
        next=visit.next(),
        fact_epsilons=_spent_on_facts(questionnaire, ledger),
    )


def _spent_on_facts(questionnaire: Questionnaire, ledger: Ledger) -> dict[str, float]:
    titles = {fact.title for fact in questionnaire.facts.values()}
    totals = ledger.fact_totals() if titles else {}
    return {title: spent for title, spent in totals.items() if title in titles}
