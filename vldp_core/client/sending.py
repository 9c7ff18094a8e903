"""Carrying an answer's items to the collector. Only what the ledger holds is ever sent."""

from dataclasses import dataclass
from http import HTTPStatus

from vldp_core.client import format_1
from vldp_core.client.address import Address
from vldp_core.client.exchange import DeadEndError, Exchange
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Entry, Wanted
from vldp_core.client.transport import Reply, Transport
from vldp_core.errors import ProtocolError
from vldp_core.questionnaires import Questionnaire

_FINAL = (400, 401, 403, 409)


@dataclass(frozen=True)
class Sender:
    """What happens here depends on the messages and replies alone, and never on a value."""

    wanted: Wanted
    entry: Entry
    token: str
    address: Address
    transport: Transport
    ledger: Ledger

    @property
    def questionnaire(self) -> Questionnaire:
        return self.wanted.questionnaire

    def finish(self) -> None:
        for item, exchange in self.entry.items.items():
            while not exchange.accepted:
                try:
                    following = self._step(item, exchange)
                except DeadEndError as error:
                    raise DeadEndError(f"{error}; {self._withdraw(item, exchange)}") from None
                exchange = self.ledger.swap(self.entry, item, exchange, following, self.address.url)

    def _step(self, item: int, exchange: Exchange) -> Exchange:
        protocol = self.questionnaire.item(item).engine
        reply = self._reply_to(item, exchange.split(protocol)) if exchange.frames else b""
        return exchange.after(protocol, self.entry.participant, reply)

    def _reply_to(self, item: int, frames: list[bytes]) -> bytes:
        reply = self._post(item, frames)
        if len(frames) > 1 and _has_forgotten(reply):
            reply = self._replay(item, frames)
        if reply.text("code") == "not_on_record" and reply.status in _FINAL:
            raise ProtocolError(
                f"{self.address.host} keeps losing the start of your answer ({reply.complaint}); "
                "it is safe to try again later"
            )
        if reply.status in _FINAL and reply.text("error"):
            raise DeadEndError(f"{self.address.host} refused the request: {reply.complaint}")
        return self.transport.body_of(reply)

    def _replay(self, item: int, frames: list[bytes]) -> Reply:
        """Resend every message to a collector that has lost some. Its replies must not change."""
        for end in range(1, len(frames), 2):
            reply = self._post(item, frames[:end])
            if reply.status != HTTPStatus.OK:
                return reply
            if reply.body != frames[end]:
                raise DeadEndError(
                    f"{self.address.host} has lost the start of your answer, and replies "
                    "differently to it; it gets no second report"
                )
        return self._post(item, frames)

    def _post(self, item: int, frames: list[bytes]) -> Reply:
        """Send the last of `frames`, with our earlier ones."""
        route = format_1.message_route(self.questionnaire).format(item=item, step=len(frames) // 2)
        size = self.questionnaire.item(item).engine.sizes[len(frames)]
        return self.transport.request(route, self.token, b"".join(frames[::2]), size)

    def _withdraw(self, item: int, exchange: Exchange) -> str:
        """Erase the wave's values, and say what is left."""
        if not self.ledger.withdraw(self.wanted, self.entry, item, exchange):
            return "what was sent stands, and no other invitation can replace it"
        if self.questionnaire.has_waves:
            return "nothing of this wave was disclosed, and no ε is spent on it"
        return "nothing was disclosed and no ε is spent, so a new invitation can start afresh"


def _has_forgotten(reply: Reply) -> bool:
    """A collector that gives no codes has one status for this and for a used invitation."""
    return reply.status == HTTPStatus.CONFLICT and reply.text("code") in (None, "not_on_record")
