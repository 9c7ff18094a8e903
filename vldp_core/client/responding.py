"""Answering a survey or a questionnaire over HTTP, once in each of its waves.

`respond` fetches the survey, vets it and introduces it. A `_Visit` then takes the answers, stores
them in the ledger, and has a `Sender` carry them from there to the collector.
"""

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from vldp_core.client import vetting
from vldp_core.client.address import Address
from vldp_core.client.exchange import DeadEndError
from vldp_core.client.given_answers import Answering, GivenAnswers
from vldp_core.client.introduction import introduce
from vldp_core.client.invitation_state import InvitationState
from vldp_core.client.ledger import Ledger, epsilon_spent
from vldp_core.client.ledger_entry import Entry
from vldp_core.client.ledger_file import State, locate
from vldp_core.client.pacing import lasting, prepare_showing
from vldp_core.client.sending import Sender
from vldp_core.client.transport import Transport
from vldp_core.client.vouchers import GivenVouchers, Wallet
from vldp_core.errors import ProtocolError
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
    vouchers: GivenVouchers = None,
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
    given = GivenAnswers(value, answers, language, Wallet(vouchers, invitation.holder))
    path = locate(state)

    with closing(Transport(address, timeout, notify)) as transport:
        document = transport.get(routes.SURVEY, MAX_SURVEY_BYTES)
        questionnaire, key, wave = vetting.invited_questionnaire(document, invitation, backend)
        with lasting(prepare_showing(questionnaire)):
            for line in introduce(
                questionnaire, invitation, address.collector, language, not given.needs_asking
            ):
                notify(line)
        vetting.check_privacy(questionnaire, max_epsilon)
        vetting.check_size(questionnaire, max_bytes)
        vetting.warn_of_timing(questionnaire)
        for title, spent in _spent_on_facts(questionnaire, path).items():
            notify(f"you have already spent ε = {spent:.3f} on {title}, with all collectors")

        wanted = Entry.to(questionnaire, key, address, invitation.participant)
        ledger = Ledger(path, questionnaire, wanted, budget)
        return _Visit(questionnaire, wave, invitation, ledger, transport, notify).answer(given)


@dataclass
class _Visit:
    """All that follows the vetting. No limit rests on the open `wave` being the true one."""

    questionnaire: Questionnaire
    wave: int
    invitation: Invitation
    ledger: Ledger
    transport: Transport
    notify: Callable[[str], None]
    is_closed: bool = False

    def answer(self, given: GivenAnswers) -> Receipt:
        """Send what is due. The receipt is for the latest wave that was carried through."""
        whole, ledger, address = self.questionnaire, self.ledger, self.transport.address
        sender = Sender(whole, self.invitation.token, self.transport, ledger)
        asked = whole.asked(self.invitation.participant, self.wave)

        sent = self._settle_earlier_wave(sender) if whole.has_waves else None
        resumed = sent is not None
        if self._is_due(asked) and (recorded := self._record(given, asked)):
            sent, resumed = recorded
            sender.send(sent)

        held = ledger.find()
        if sent and not held.went_to(address):
            InvitationState.fetch(self.transport, self.invitation).check_counted(held, address)
        return Receipt(
            whole.single or whole,
            held.collector,
            epsilon_spent(ledger.path.parent).get(held.collector, 0.0),
            resumed,
            url=held.place,
            accepted=sent is not None,
            wave=ledger.latest_wave(sent) + 1 if sent and whole.has_waves else None,
            next=self._next_opening(held),
            fact_epsilons=_spent_on_facts(whole, ledger.path),
        )

    def _settle_earlier_wave(self, sender: Sender) -> Entry | None:
        """Finish and return the wave before the open one. It is too late for any older one."""
        held = self.ledger.find()
        latest = self.ledger.latest_wave(held)
        entry = held.only(self.questionnaire.asked(self.invitation.participant, latest))
        if latest >= self.wave or entry.accepted:
            return None
        if latest < self.wave - 1:
            self.ledger.abandon(entry)
            return None
        try:
            sender.send(entry)
        except DeadEndError as error:
            self.notify(f"wave {latest + 1} could not be finished: {error}")
            return None
        return entry

    def _is_due(self, asked: Sequence[int]) -> bool:
        """A survey without waves always is, so that a second call gets the same receipt."""
        if not self.questionnaire.has_waves:
            return True
        held = self.ledger.find()
        is_done = held.only(asked).accepted and not held.lacks(asked)
        return not is_done and self.wave >= self.ledger.latest_wave(held)

    def _record(self, given: GivenAnswers, asked: Sequence[int]) -> tuple[Entry, bool] | None:
        """Return the ledger's answer, with a value for each item asked, and whether it is older.

        Return `None` if the collector takes no answer in this wave.
        """
        whole, held = self.questionnaire, self.ledger.find(asked)
        if not held.lacks(asked):
            return held.only(asked), True

        if given.wallet.needs_asking:
            self.transport.close()
        # A mistake in vouchers or answers at hand is caught before the collector learns who calls.
        given.wallet.pick_all(whole)
        values = None if given.needs_asking else given.encode(whole)
        state = InvitationState.fetch(self.transport, self.invitation)
        self.is_closed = state.name == "closed"
        if whole.has_waves and (self.is_closed or state.is_waiting):
            return None
        at_once = len(whole.item(asked[0]).engine.sizes) == 2
        if obstacle := state.obstacle(discloses_at_once=at_once):
            held = self.ledger.find(asked).only(asked)  # A rival may have begun.
            if not held.lacks(asked):
                return held, True
            if not (held.items and state.name == "begun"):
                raise ProtocolError(obstacle)
        for earlier in self.ledger.namesakes():
            self.notify(
                f"you answered a survey with this id at {earlier.place}, but this collector "
                "has another key; an answer here spends ε anew"
            )
        if values is None:
            self.transport.close()  # A person takes longer than an idle connection lasts.
            values = given.encode(whole)
        return self.ledger.reserve({item: values[item % len(values)] for item in asked})

    def _next_opening(self, held: Entry) -> datetime | None:
        """Return when the participant's next wave opens. Without waves, the only one is open."""
        whole, past = self.questionnaire, max(self.wave, self.ledger.latest_wave(held))
        coming = (wave for wave in whole.waves_of(self.invitation.participant) if wave > past)
        return None if self.is_closed else next(map(whole.waves.opens, coming), None)


def _spent_on_facts(questionnaire: Questionnaire, path: Path) -> dict[str, float]:
    titles = {fact.title for fact in questionnaire.facts.values()}
    totals = epsilon_spent(path.parent, by="fact") if titles else {}
    return {title: spent for title, spent in totals.items() if title in titles}
