"""Carrying an answer's items to the collector. Only what the ledger holds is ever sent."""

from dataclasses import dataclass
from http import HTTPStatus

from vldp_core.client.address import Address
from vldp_core.client.answer import Answer
from vldp_core.client.exchange import Exchange
from vldp_core.client.ledger import Ledger
from vldp_core.client.replies import Reply
from vldp_core.client.transport import Transport
from vldp_core.errors import ProtocolError
from vldp_core.network import routes
from vldp_core.questionnaires import Questionnaire

_FINAL = (400, 401, 403, 409)


@dataclass(frozen=True)
class Delivery:
    """What happens here depends on the messages and replies alone, and never on a value."""

    questionnaire: Questionnaire
    answer: Answer
    token: str
    address: Address
    transport: Transport
    ledger: Ledger

    def finish(self) -> None:
        for item, exchange in self.answer.items.items():
            protocol = self.questionnaire.items[item].engine
            while not exchange.accepted:
                reply = self._reply_to(item, exchange) if exchange.frames else b""
                following = exchange.after(protocol, self.answer.participant, reply)
                exchange = self.ledger.swap(
                    self.answer, item, exchange, following, self.address.url
                )

    def _reply_to(self, item: int, exchange: Exchange) -> bytes:
        frames = exchange.split(self.questionnaire.items[item].engine)
        reply = self._post(item, frames)
        if len(frames) > 1 and _has_forgotten(reply):
            reply = self._replay(item, frames)
        if reply.text("code") == "not_on_record" and reply.status in _FINAL:
            raise ProtocolError(
                f"{self.address.host} keeps losing the start of your answer ({reply.complaint}); "
                "it is safe to try again later"
            )
        if reply.status in _FINAL and reply.text("error"):
            raise self._give_up(item, exchange, reply)
        return self.transport.body_of(reply)

    def _replay(self, item: int, frames: list[bytes]) -> Reply:
        """Resend every message to a collector that has lost some. Its replies must not change."""
        for end in range(1, len(frames), 2):
            reply = self._post(item, frames[:end])
            if reply.status != HTTPStatus.OK:
                return reply
            if reply.body != frames[end]:
                raise ProtocolError(
                    f"{self.address.host} has lost the start of your answer, and replies "
                    "differently to it; it gets no second report"
                )
        return self._post(item, frames)

    def _post(self, item: int, frames: list[bytes]) -> Reply:
        """Send the last of `frames`, with our earlier ones."""
        pattern = routes.MESSAGES if self.questionnaire.single else routes.ITEM_MESSAGES
        route = pattern.format(item=item, step=len(frames) // 2)
        size = self.questionnaire.items[item].engine.sizes[len(frames)]
        return self.transport.request(route, self.token, b"".join(frames[::2]), size)

    def _give_up(self, item: int, exchange: Exchange, reply: Reply) -> ProtocolError:
        """The collector itself has refused for good, so no value need wait in the ledger."""
        costs = [survey.true_epsilon for survey in self.questionnaire.items]
        if self.ledger.withdraw(self.answer, item, exchange, costs):
            outcome = (
                "nothing was disclosed and no ε is spent, so a new invitation can start afresh"
            )
        else:
            outcome = "what was sent stands, and no other invitation can replace it"
        return ProtocolError(
            f"{self.address.host} refused the request: {reply.complaint}; {outcome}"
        )


def _has_forgotten(reply: Reply) -> bool:
    """A collector that gives no codes has one status for this and for a used invitation."""
    return reply.status == HTTPStatus.CONFLICT and reply.text("code") in (None, "not_on_record")
