"""What every attack reports, and what its fakes are vouched to be."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from vldp_core.errors import InputError
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Strategy
from vldp_core.results.one_question import Estimate
from vldp_core.surveys import Survey

_LIES = (Strategy, MaximalGain, RandomOutput)


@dataclass(frozen=True)
class AttackResults:
    """Everything is measured, but for the predictions and `bound`.

    A gain is per fake, which is per invitation, unless its name says per accepted report.
    For a questionnaire, `survey` is the item most attacked, `bound` is for the invitation with the
    best items, and `predicted` is `None` where theory gives only that bound.

    With honest users, `estimates` and `l1_error` have an entry for each scenario: `no_attack`,
    `attack`, `unverified` (the same attack under `plain`), and for the untargeted attack
    `input_only` (the fakes lie, and follow the protocol).
    """

    attack: str
    survey: Survey
    targets: list[str]
    fakes: int
    accepted: int
    refused: int
    withheld: int
    gain_per_fake: float
    stderr: float
    predicted: float | None
    bound: float | None
    l1_error: dict[str, float]
    estimates: dict[str, list[Estimate]]
    lower: bool = False
    gain_per_accepted: float | None = None
    stderr_per_accepted: float | None = None
    predicted_per_accepted: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        document = {"plan": self.survey.summary(), **vars(self)}
        del document["survey"]
        rows = {name: [row.to_dict() for row in rows] for name, rows in self.estimates.items()}
        return document | {"estimates": rows}


def truth_of_fakes(survey: Survey, kind: type[Strategy], others: Iterable[int]) -> int | None:
    """Return the category that the fakes are vouched to be in: the first possible of `others`."""
    if not survey.vouched:
        return None
    if kind not in _LIES:
        raise InputError(
            f"a voucher stops lies, and {kind.name} is about more than that; "
            "attack a vouched survey with ria, mga or rpa"
        )
    for category in others:
        if survey.vouched.numbers_of(category):
            return category
    raise InputError("every value of the fact is a target, so no fake has to lie; name fewer")
