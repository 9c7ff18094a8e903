"""From what a caller gives as its answers to a category or a voucher for every item."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from vldp_core.client.format_1 import bare_survey
from vldp_core.client.introduction import nearest_language
from vldp_core.client.pacing import lasting, prepare_reading, prepare_showing
from vldp_core.client.vouchers import Shown, Wallet
from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher
from vldp_core.questionnaires import Questionnaire
from vldp_core.surveys import Survey
from vldp_core.text import listing, quoted, warn

Answers = Mapping[str, object]
Answering = Answers | Callable[[Questionnaire], Answers] | None


@dataclass(frozen=True)
class GivenAnswers:
    """The arguments `value`, `answers`, `language` and `vouchers` of `respond`, for one holder."""

    value: object = field(repr=False)
    answers: Answering = field(repr=False)
    language: str | None = None
    wallet: Wallet | Callable[[Fact], object] | None = field(default=None, repr=False)
    holder: bytes = field(default=b"", repr=False)
    _vouchers: dict[Fact, Voucher] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        if self.value is not None and self.answers is not None:
            raise InputError("give either a value or answers by name, not both")
        if not isinstance(self.language, str | None):
            raise InputError("language must be a tag, such as 'de' or 'pt-BR'")

    @property
    def needs_asking(self) -> bool:
        return callable(self.value) or callable(self.answers)

    def take_vouchers(self, questionnaire: Questionnaire) -> None:
        """Check the wallet's voucher for every fact, whichever items will be sent."""
        if self.wallet and not questionnaire.facts:
            warn("this survey asks for no voucher, so none is shown")
        for fact in questionnaire.facts.values():
            if self.wallet and fact not in self._vouchers:
                named = Wallet.of(self.wallet(fact)) if callable(self.wallet) else self.wallet
                self._vouchers[fact] = named.pick(fact, self.holder, questionnaire.backend)

    def encode(self, questionnaire: Questionnaire) -> list[int | Shown]:
        """Take an answer to every question, whichever items will be sent, in a fixed time."""
        seconds = prepare_reading(questionnaire)
        with lasting(seconds + prepare_showing(questionnaire) if self.needs_asking else 0):
            answers = self._by_name(questionnaire)
        vouchers = {
            name: self._voucher(fact, answers.get(name), questionnaire.backend)
            for name, fact in questionnaire.facts.items()
        }
        with lasting(seconds):
            language = nearest_language(questionnaire, self.language)
            cells = questionnaire.encode({**answers, **vouchers}, language)
            return list(map(self._value, questionnaire.items, cells))

    def _value(self, item: Survey, cell: int) -> int | Shown:
        if not item.vouched:
            return cell
        return Shown(self._vouchers[item.vouched.fact].token, item.vouched.fact, item.true_epsilon)

    def _voucher(self, fact: Fact, answer: object, backend: str | None) -> Voucher:
        """A vouched question's answer, if it is given one, must be a voucher's token."""
        is_token = isinstance(answer, str) and "vldpv" in answer
        if answer is not None and not is_token:
            raise InputError(
                f"{quoted(fact.name)} is vouched for by its issuer, so you cannot state it; "
                "give your voucher, with --voucher"
            )
        if is_token or fact not in self._vouchers:
            named = Wallet(tuple(Voucher.find_all(str(answer))) if is_token else ())
            self._vouchers[fact] = named.pick(fact, self.holder, backend)
        return self._vouchers[fact]

    def _by_name(self, questionnaire: Questionnaire) -> Answers:
        answers = self.answers(questionnaire) if callable(self.answers) else self.answers
        if self.answers is None:
            answers = self._lone_answer(questionnaire)
        if not isinstance(answers, Mapping):
            raise InputError("answers must map each question's name to its answer")
        return answers

    def _lone_answer(self, questionnaire: Questionnaire) -> Answers:
        if isinstance(self.value, Mapping):
            return self.value
        names = [prompt.name for prompt in questionnaire.prompts]
        if own := [name for name in names if name not in questionnaire.facts]:
            names = own
        elif self.value is None:
            return {}
        if callable(self.value) and (survey := bare_survey(questionnaire)):
            return {names[0]: self.value(survey)}
        if len(names) > 1 or self.value is None or callable(self.value):
            raise InputError(
                f"give answers by name, with --answer NAME=VALUE or answers=, to {listing(names)}"
            )
        return {names[0]: self.value}
