"""What the collector says of an invitation. Asking spends nothing."""

import time
from dataclasses import dataclass
from http import HTTPStatus

from vldp_core.client.address import Address
from vldp_core.client.ledger_entry import Entry
from vldp_core.client.transport import Reply, Transport
from vldp_core.errors import ProtocolError
from vldp_core.network import routes
from vldp_core.network.invitations import NEVER, Invitation
from vldp_core.text import warn

_MAX_REPLY_BYTES = 2**20
_ELSEWHERE = "from another device or ledger"
_OBSTACLES = {
    "expired": "the invitation has expired; ask for a new one",
    "revoked": "the invitation has been revoked; ask for a new one",
    "closed": "the survey is closed, and takes no more answers",
    "used": f"the invitation has been used, {_ELSEWHERE}; if not by you, ask for a new one",
    "begun": f"an answer was begun with this invitation, {_ELSEWHERE}; finish it there",
}


@dataclass(frozen=True)
class InvitationState:
    """`name` is `None` if the collector lacks the route, or gives a state that we do not know."""

    invitation: Invitation
    reply: Reply

    @classmethod
    def fetch(cls, transport: Transport, invitation: Invitation) -> "InvitationState":
        reply = transport.request(routes.INVITATION, invitation.token, None, _MAX_REPLY_BYTES)
        return cls(invitation, reply)

    @property
    def name(self) -> str | None:
        state = self.reply.text("state") if self.reply.status == HTTPStatus.OK else None
        return state if state == "open" or state in _OBSTACLES else None

    @property
    def is_waiting(self) -> bool:
        return self.reply.status == HTTPStatus.OK and self.reply.text("state") == "waiting"

    def obstacle(self, discloses_at_once: bool) -> str | None:
        """Say why a new answer would be refused. The collector's clock decides on expiry.

        Ours stands in only if it gives neither state nor date, and trying would cost the answer.
        """
        if self.name:
            return _OBSTACLES.get(self.name)
        if self.reply.status == HTTPStatus.UNAUTHORIZED and self.reply.text("error"):
            return f"the collector does not take the invitation: {self.reply.complaint}"
        now = self.reply.date or (time.time() if discloses_at_once else 0)
        return _OBSTACLES["expired"] if NEVER != self.invitation.expires <= now else None

    def check_counted(self, entry: Entry, address: Address) -> None:
        """Warn or refuse, for an answer that was accepted at another URL than this.

        Anyone can serve a copy of a survey, say accepted, and then use the invitation itself.
        """
        went = f"your answer went to {entry.place}, not to {address.url}"
        if self.name != "used" and (self.name or entry.collector != address.collector):
            raise ProtocolError(
                f"{went}, which does not confirm it; it gets no second answer. "
                "Tell whoever invited you"
            )
        warn(f"{went}; it counts only if they are one collector")
