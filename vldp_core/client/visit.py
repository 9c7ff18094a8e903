"""One call on a collector, after its survey has been vetted: what is due, and answering that."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from vldp_core.client.address import Address
from vldp_core.client.exchange import DeadEndError
from vldp_core.client.given_answers import GivenAnswers
from vldp_core.client.invitation_state import InvitationState
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Entry, Wanted
from vldp_core.client.sending import Sender
from vldp_core.client.transport import Transport
from vldp_core.errors import ProtocolError
from vldp_core.network.invitations import Invitation
from vldp_core.questionnaires import Questionnaire


class Answered(NamedTuple):
    """The items of one wave, and whether some were given on an earlier visit."""

    entry: Entry
    resumed: bool


@dataclass
class Visit:
    """`wave` is the one that the collector says is open. No limit rests on its being so."""

    wanted: Wanted
    wave: int
    invitation: Invitation
    address: Address
    budget: float | None
    ledger: Ledger
    transport: Transport
    notify: Callable[[str], None]
    _is_closed: bool = field(default=False, init=False)

    @property
    def questionnaire(self) -> Questionnaire:
        return self.wanted.questionnaire

    def answer(self, given: GivenAnswers) -> Answered | None:
        """Return the latest wave that was carried through, or `None` if nothing was due."""
        earlier = self._settle_earlier_wave() if self.questionnaire.has_waves else None
        answered = self._record(given) if self._is_due() else None
        if answered:
            self._send(answered.entry)
        return answered or earlier

    def held(self) -> Entry | None:
        return self.ledger.find(self.wanted, (), None)

    def next(self) -> datetime | None:
        """Return when the participant's next wave opens."""
        whole = self.questionnaire
        if self._is_closed or not whole.has_waves:
            return None
        past = max(self.wave, self.wanted.latest_wave(self.held()))
        coming = (wave for wave in whole.waves_of(self.invitation.participant) if wave > past)
        return next(map(whole.waves.opens, coming), None)

    @property
    def _asked(self) -> Sequence[int]:
        return self.questionnaire.asked(self.invitation.participant, self.wave)

    def _send(self, entry: Entry) -> None:
        token = self.invitation.token
        Sender(self.wanted, entry, token, self.address, self.transport, self.ledger).finish()

    def _settle_earlier_wave(self) -> Answered | None:
        """Finish the wave before the open one. One that is older can no longer be finished."""
        held = self.held()
        latest = self.wanted.latest_wave(held)
        if held is None or latest >= self.wave:
            return None
        entry = held.only(self.questionnaire.asked(self.invitation.participant, latest))
        if entry.accepted:
            return None
        if latest < self.wave - 1:
            self.ledger.abandon(self.wanted, held, latest + 1)
            return None
        try:
            self._send(entry)
        except DeadEndError as error:
            self.notify(f"wave {latest + 1} could not be finished: {error}")
            return None
        return Answered(entry, resumed=True)

    def _is_due(self) -> bool:
        """A survey without waves always is, so that a second call gets the same receipt."""
        if not self.questionnaire.has_waves:
            return True
        held, asked = self.held(), self._asked
        if not asked or self.wave < self.wanted.latest_wave(held):
            return False
        return not held or bool(held.lacks(asked)) or not held.only(asked).accepted

    def _record(self, given: GivenAnswers) -> Answered | None:
        """Return the ledger's answer in the open wave, with a value for every item."""
        asked, whole = self._asked, self.questionnaire
        held = self.ledger.find(self.wanted, asked, self.budget)
        if held and not held.lacks(asked):
            return Answered(held.only(asked), resumed=True)

        if callable(given.wallet):
            self.transport.close()
        given.take_vouchers(self.questionnaire)
        # A mistake in answers at hand is caught before the collector learns who is calling.
        values = None if given.needs_asking else given.encode(self.questionnaire)
        state = InvitationState.fetch(self.transport, self.invitation)
        self._is_closed = state.name == "closed"
        if whole.has_waves and (self._is_closed or state.is_waiting):
            return None
        at_once = len(whole.item(asked[0]).engine.sizes) == 2
        if obstacle := state.obstacle(discloses_at_once=at_once):
            held = self.ledger.find(self.wanted, asked, self.budget)  # A rival may have begun.
            if held and not held.lacks(asked):
                return Answered(held.only(asked), resumed=True)
            if not (held and held.only(asked).items and state.name == "begun"):
                raise ProtocolError(obstacle)
        self._mention_namesakes()
        if values is None:
            self.transport.close()  # A person takes longer than an idle connection lasts.
            values = given.encode(self.questionnaire)
        own = {item: values[item % len(values)] for item in asked}
        return Answered(*self.ledger.reserve(self.wanted, own, self.budget))

    def _mention_namesakes(self) -> None:
        for earlier in self.ledger.entries(self.wanted.survey_id):
            if not self.wanted.is_rival_of(earlier):
                self.notify(
                    f"you answered a survey with this id at {earlier.place}, but this collector "
                    "has another key; an answer here spends ε anew"
                )
