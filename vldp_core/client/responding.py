"""Answering a survey or a questionnaire over HTTP, once."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from vldp_core.client import format_1, vetting
from vldp_core.client.address import Address
from vldp_core.client.given_answers import Answering, GivenAnswers
from vldp_core.client.introduction import Introduction
from vldp_core.client.invitation_state import InvitationState
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Entry
from vldp_core.client.ledger_file import State
from vldp_core.client.pacing import lasting, prepare_showing
from vldp_core.client.sending import Sender
from vldp_core.client.transport import Transport
from vldp_core.client.vouchers import Vouchers, Wallet
from vldp_core.errors import ProtocolError
from vldp_core.limits import MAX_RESPONDENT_BYTES, MAX_TIMEOUT, check_positive
from vldp_core.network import routes
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import split_link
from vldp_core.questionnaires import Questionnaire
from vldp_core.surveys import Survey
from vldp_core.surveys.files import MAX_FILE_BYTES


@dataclass(frozen=True)
class Receipt:
    """An answer accepted at `url`. `total_epsilon` adds up all those to `collector`, a host name.

    If `resumed`, the answer was begun earlier, and holds the values that were given then.
    """

    survey: Survey | Questionnaire
    collector: str
    total_epsilon: float
    resumed: bool
    url: str = ""


def respond(
    url: str,
    token: str | None = None,
    value: object | Callable[[Survey], object] = None,
    *,
    answers: Answering = None,
    vouchers: Vouchers = None,
    language: str | None = None,
    state: State = None,
    max_epsilon: float = 5.0,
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
        document = transport.get(routes.SURVEY, MAX_FILE_BYTES)
        questionnaire, key = vetting.invited_questionnaire(document, invitation, backend)
        introduction = Introduction(questionnaire, invitation, address.collector, language)
        with lasting(prepare_showing(questionnaire)):
            for line in introduction.lines(with_questions=not given.needs_asking):
                notify(line)
        vetting.check_privacy(questionnaire, max_epsilon)
        vetting.check_size(questionnaire, max_bytes)
        vetting.warn_of_timing(questionnaire)

        spent = ledger.fact_totals() if questionnaire.facts else {}
        for title in dict.fromkeys(fact.title for fact in questionnaire.facts.values()):
            notify(f"you have spent ε = {spent.get(title, 0):.3f} on {title}, with all collectors")

        wanted = Entry.to(questionnaire, key, address, invitation.participant)
        visit = _Visit(questionnaire, invitation, wanted, budget, ledger, transport, notify)
        entry, resumed = visit.record(given)
        Sender(questionnaire, entry, invitation.token, address, transport, ledger).finish()
        entry = ledger.find(wanted, list(entry.items), None) or entry
        if not entry.went_to(address):
            InvitationState.fetch(transport, invitation).check_counted(entry, address)
    survey = format_1.bare_survey(questionnaire) or questionnaire
    total = ledger.totals()[entry.collector]
    return Receipt(survey, entry.collector, total, resumed, entry.place)


@dataclass(frozen=True)
class _Visit:
    """Everything between vetting a questionnaire and sending its first message."""

    questionnaire: Questionnaire
    invitation: Invitation
    wanted: Entry
    budget: float | None
    ledger: Ledger
    transport: Transport
    notify: Callable[[str], None]

    def record(self, given: GivenAnswers) -> tuple[Entry, bool]:
        """Return the ledger's answer, with a value for every item, and whether it is older."""
        asked = self.questionnaire.asked(self.invitation.participant)
        held = self.ledger.find(self.wanted, asked, self.budget)
        if held and not held.lacks(asked):
            return held, True

        if callable(given.wallet):
            self.transport.close()
        given.take_vouchers(self.questionnaire)
        # A mistake in answers at hand is caught before the collector learns who is calling.
        values = None if given.needs_asking else given.encode(self.questionnaire)
        state = InvitationState.fetch(self.transport, self.invitation)
        at_once = len(self.questionnaire.items[asked[0]].engine.sizes) == 2
        if obstacle := state.obstacle(discloses_at_once=at_once):
            held = self.ledger.find(self.wanted, asked, self.budget)  # A rival may have begun.
            if held and not held.lacks(asked):
                return held, True
            if not (held and state.name == "begun"):
                raise ProtocolError(obstacle)
        self._mention_namesakes()
        if values is None:
            self.transport.close()  # A person takes longer than an idle connection lasts.
            values = given.encode(self.questionnaire)
        return self.ledger.reserve(self.wanted, {item: values[item] for item in asked}, self.budget)

    def _mention_namesakes(self) -> None:
        for earlier in self.ledger.entries(self.wanted.survey_id):
            if not self.wanted.is_rival_of(earlier):
                self.notify(
                    f"you answered a survey with this id at {earlier.place}, but this collector "
                    "has another key; an answer here spends ε anew"
                )
