"""The ledger's entry for an answer to a questionnaire, and why all its waves have only one."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from vldp_core.client.address import Address
from vldp_core.client.exchange import Exchange
from vldp_core.errors import ProtocolError
from vldp_core.questionnaires import Questionnaire


@dataclass(frozen=True)
class Entry:
    """Who answers what, and where. It has no `number` and no `items` until the ledger holds it.

    `collector` is a host name, and `collector_key` the key that signed the invitation. An answer
    from a ledger of format 1 has no key and no `url`.
    """

    survey_id: str
    survey_digest: bytes
    collector_key: bytes | None
    collector: str
    url: str | None
    participant: bytes
    number: int | None = None
    items: Mapping[int, Exchange] = field(default_factory=dict)

    @classmethod
    def to(cls, survey: Questionnaire, key: bytes, address: Address, participant: bytes) -> "Entry":
        return cls(survey.id, survey.digest, key, address.collector, address.url, participant)

    @property
    def place(self) -> str:
        """Where the answer went, as exactly as is known."""
        return self.url or self.collector

    @property
    def accepted(self) -> bool:
        return all(item.accepted for item in self.items.values())

    def went_to(self, address: Address) -> bool:
        return self.place in (address.url, address.collector)

    def lacks(self, asked: Sequence[int]) -> list[int]:
        return [item for item in asked if item not in self.items]

    def only(self, items: Iterable[int]) -> "Entry":
        return replace(self, items={n: self.items[n] for n in items if n in self.items})

    def is_rival_of(self, earlier: "Entry") -> bool:
        """Tell whether an answer with the same survey id is to the same collector.

        Anyone can copy an id, but not sign with another's key, nor serve at another's URL.
        """
        return earlier.collector_key in (None, self.collector_key) or earlier.url == self.url

    def continued(self, rivals: Sequence["Entry"], asked: Sequence[int]) -> "Entry":
        """Return the rival that is this very answer, or else this one, which may replace them all.

        Raise `ProtocolError` if going on could disclose a second draw.
        """
        if any(rival.survey_digest != self.survey_digest for rival in rivals):
            raise ProtocolError(
                "the survey has changed since you answered it; it gets no new answer"
            )
        binding = [one for one in rivals if any(item.disclosed for item in one.items.values())]
        for rival in binding or rivals:
            if rival.participant != self.participant:
                continue
            finished = rival.accepted and not rival.lacks(asked)
            if not finished and rival.collector != self.collector:
                raise ProtocolError(f"your answer was begun at {rival.place}; finish it there")
            return rival
        if binding:
            advice = "it gets no second answer" if binding[0].accepted else "use that one to finish"
            raise ProtocolError(
                f"you answered this survey with another invitation, at {binding[0].place}; "
                f"{advice}. Another person on this computer needs a ledger of their own: "
                "pass --state with a new folder"
            )
        return self
