"""Carrying an answer's items to the collector. Only what the ledger holds is ever sent."""

from dataclasses import dataclass
from http import HTTPStatus

from vldp_core.client.exchange import DeadEndError, Exchange
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Entry
from vldp_core.client.transport import Reply, Transport
from vldp_core.errors import ProtocolError
from vldp_core.network import routes
from vldp_core.questionnaires import Questionnaire

_FINAL = (400, 401, 403, 409)


@dataclass(frozen=True)
class Sender:
    """What happens here depends on the messages and replies alone, and never on a value."""

    questionnaire: Questionnaire
    token: str
    transport: Transport
    ledger: Ledger

    def send(self, entry: Entry) -> None:
        """Take each item to its receipt. At a dead end, erase the values and raise."""
        for item, exchange in entry.items.items():
            protocol = self.questionnaire.item(item).engine
            while not exchange.accepted:
                try:
                    reply = self._reply_to(item, exchange) if exchange.frames else b""
                    following = exchange.after(protocol, entry.participant, reply)
                except DeadEndError as error:
                    outcome = self._withdraw(entry, item, exchange, error.for_good)
                    raise DeadEndError(f"{error}; {outcome}") from None
                exchange = self.ledger.swap(entry, item, exchange, following)

    def _reply_to(self, item: int, exchange: Exchange) -> bytes:
        frames = exchange.split(self.questionnaire.item(item).engine)
        host, reply = self.transport.address.host, self._post(item, frames)
        if len(frames) > 1 and _has_forgotten(reply):
            reply = self._replay(item, frames)
        if reply.text("code") == "not_on_record" and reply.status in _FINAL:
            raise ProtocolError(
                f"{host} keeps losing the start of your answer ({reply.complaint}); "
                "it is safe to try again later"
            )
        if reply.status in _FINAL and reply.text("error"):
            for_good = reply.status == HTTPStatus.CONFLICT or reply.text("code") == "too_late"
            raise DeadEndError(f"{host} refused the request: {reply.complaint}", for_good)
        return self.transport.body_of(reply)

    def _replay(self, item: int, frames: list[bytes]) -> Reply:
        """Resend every message to a collector that has lost some. Its replies must not change."""
        for end in range(1, len(frames), 2):
            reply = self._post(item, frames[:end])
            if reply.status != HTTPStatus.OK:
                return reply
            if reply.body != frames[end]:
                raise DeadEndError(
                    f"{self.transport.address.host} has lost the start of your answer, and "
                    "replies differently to it; it gets no second report"
                )
        return self._post(item, frames)

    def _post(self, item: int, frames: list[bytes]) -> Reply:
        """Send the last of `frames`, with our earlier ones. The oldest collectors name no item."""
        pattern = routes.MESSAGES if self.questionnaire.single else routes.ITEM_MESSAGES
        route = pattern.format(item=item, step=len(frames) // 2)
        size = self.questionnaire.item(item).engine.sizes[len(frames)]
        return self.transport.request(route, self.token, b"".join(frames[::2]), size)

    def _withdraw(self, entry: Entry, item: int, exchange: Exchange, for_good: bool) -> str:
        """Erase the wave's values, and say what is left."""
        if not self.ledger.withdraw(entry, item, exchange, for_good):
            return "what was sent stands, and no other invitation can replace it"
        if self.questionnaire.has_waves:
            return "nothing of this wave was disclosed, and no ε is spent on it"
        return "nothing was disclosed and no ε is spent, so a new invitation can start afresh"


def _has_forgotten(reply: Reply) -> bool:
    """A collector that gives no codes has one status for this and for a used invitation."""
    return reply.status == HTTPStatus.CONFLICT and reply.text("code") in (None, "not_on_record")
