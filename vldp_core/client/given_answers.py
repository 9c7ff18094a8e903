"""From what a caller gives as its answers to a category or a voucher for every item."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from vldp_core.client.introduction import nearest_language
from vldp_core.client.pacing import lasting, prepare_reading, prepare_showing
from vldp_core.client.vouchers import Wallet
from vldp_core.errors import InputError
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import listing

ByName = Mapping[str, object]
Answering = ByName | Callable[[Questionnaire], ByName] | None


@dataclass(frozen=True)
class GivenAnswers:
    """The arguments `value`, `answers`, `language` and `vouchers` of `respond`."""

    value: object = field(repr=False)
    answers: Answering = field(repr=False)
    language: str | None = None
    wallet: Wallet = field(default_factory=Wallet)

    def __post_init__(self) -> None:
        if self.value is not None and self.answers is not None:
            raise InputError("give either a value or answers by name, not both")
        if not isinstance(self.language, str | None):
            raise InputError("language must be a tag, such as 'de' or 'pt-BR'")

    @property
    def needs_asking(self) -> bool:
        return callable(self.value) or callable(self.answers)

    def encode(self, questionnaire: Questionnaire) -> list[int | str]:
        """Return a category, or a voucher's token, for every item, in a fixed time.

        Every question is answered, whichever items will be sent.
        """
        seconds = prepare_reading(questionnaire)
        with lasting(seconds + prepare_showing(questionnaire) if self.needs_asking else 0):
            answers = self._by_name(questionnaire)
        vouchers = {
            name: self.wallet.voucher(fact, answers.get(name), questionnaire.backend)
            for name, fact in questionnaire.facts.items()
        }
        with lasting(seconds):
            language = nearest_language(questionnaire, self.language)
            cells = questionnaire.encode({**answers, **vouchers}, language)
            return [
                self.wallet.picked[item.vouched.fact].token if item.vouched else cell
                for item, cell in zip(questionnaire.items, cells, strict=True)
            ]

    def _by_name(self, questionnaire: Questionnaire) -> ByName:
        answers = self.answers(questionnaire) if callable(self.answers) else self.answers
        if self.answers is None:
            answers = self._lone_answer(questionnaire)
        if not isinstance(answers, Mapping):
            raise InputError("answers must map each question's name to its answer")
        return answers

    def _lone_answer(self, questionnaire: Questionnaire) -> ByName:
        if isinstance(self.value, Mapping):
            return self.value
        names = [prompt.name for prompt in questionnaire.prompts]
        if own := [name for name in names if name not in questionnaire.facts]:
            names = own
        elif self.value is None:
            return {}
        if callable(self.value) and (survey := questionnaire.single):
            return {names[0]: self.value(survey)}
        if len(names) > 1 or self.value is None or callable(self.value):
            raise InputError(
                f"give answers by name, with --answer NAME=VALUE or answers=, to {listing(names)}"
            )
        return {names[0]: self.value}
