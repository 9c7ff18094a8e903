"""The frozen description of a questionnaire, which clients and collectors must agree on."""

import hashlib
import secrets
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, asdict, dataclass, field, fields, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from vldp_core.errors import InputError
from vldp_core.facts import Fact
from vldp_core.key_checks import about
from vldp_core.mechanisms.epsilon import epsilon_of
from vldp_core.protocols.hashing import join_fields
from vldp_core.questionnaires import format_2
from vldp_core.questionnaires.accounting import Accounts
from vldp_core.questionnaires.frozen import digest_of, read_frozen
from vldp_core.questionnaires.groupings import Grouping
from vldp_core.questionnaires.kinds import Prompt, Question
from vldp_core.questionnaires.kinds.choices import Choices
from vldp_core.questionnaires.parts import Part
from vldp_core.questionnaires.searches import Search
from vldp_core.questionnaires.translations import Originals, Translation
from vldp_core.questionnaires.variables import (
    DIGEST,
    Query,
    Source,
    Variable,
    cell_count,
    cell_of,
    holders_of,
    holding,
)
from vldp_core.questionnaires.waves import ONCE, Waves
from vldp_core.surveys import Survey
from vldp_core.surveys.survey import check_id
from vldp_core.text import check_choice, listing

LONE_NAME = "answer"
"""The name of a question that stands alone, and was given none."""


@dataclass(frozen=True)
class Questionnaire:
    """Questions under one budget. Made by `plan_questionnaire`, or read with `from_dict`.

    A respondent sends `ask` of the `items`, whose true ε never adds up to more than `epsilon`,
    in each wave that they take part in.
    `single` is the one-question survey that it stands for, if it came from one.
    """

    __match_args__ = ("id", "title", "intro", "epsilon", "ask", "questions", "items", "single")

    id: str
    title: str
    intro: str
    epsilon: float
    ask: int = field(init=False)
    questions: tuple[Question, ...]
    items: tuple[Survey, ...] = field(repr=False)
    single: Survey | None = field(init=False, default=None, repr=False)
    _: KW_ONLY
    format: int
    """The survey format that it is frozen in."""
    scopes: tuple[tuple[int, ...], ...] = field(repr=False)
    """The numbers of each item's variables. Internal."""
    parts: tuple[Part, ...] = field(repr=False)
    """Internal."""
    groupings: tuple[Grouping, ...] = ()
    """Internal."""
    language: str = ""
    """That of its questions, if it states one."""
    translations: tuple[Translation, ...] = field(default=(), repr=False)
    """Internal."""
    waves: Waves = field(default=ONCE, repr=False)
    """`summary` gives them as the frozen form does. Internal."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "ask", sum(part.ask for part in self.parts))
        if self.format == 1:  # It is its own item, with an identity of its own.
            object.__setattr__(self, "single", self.items[0])
            return
        check_id(self.id)
        if [len(item.categories) for item in self.items] != list(map(cell_count, self.contents)):
            raise InputError("the items are not those of the questions")
        self.waves.check(self.epsilon, len(self.items))
        self.accounts.check(self.epsilon)
        object.__setattr__(self, "items", tuple(map(self._bound_item, range(len(self.items)))))

    def __getstate__(self) -> dict[str, Any]:
        """Variables hold functions, which cannot be pickled."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @classmethod
    def of(cls, survey: "Survey | Questionnaire") -> "Questionnaire":
        """Take a one-question survey as a questionnaire, with the same id and digest."""
        if isinstance(survey, Questionnaire):
            return survey
        questions = (Choices(name=LONE_NAME, choices=survey.categories),)
        design: dict[str, Any] = {"scopes": ((0,),), "parts": (Part(survey.epsilon, 1, 0, (1,)),)}
        return cls(survey.id, "", "", survey.epsilon, questions, (survey,), format=1, **design)

    @property
    def group(self) -> str:
        return self.items[0].group

    @property
    def backend(self) -> str | None:
        return self.items[0].backend

    @property
    def has_waves(self) -> bool:
        """Whether it states `waves`. If not, it has one wave, which is always open."""
        return self.waves != ONCE

    @property
    def prompts(self) -> list[Prompt]:
        """The questions that are put to the respondent: all but scores and crosses."""
        return [question for question in self.questions if isinstance(question, Prompt)]

    @cached_property
    def facts(self) -> dict[str, Fact]:
        """The fact of each vouched question, by the question's name."""
        return {each.question: each.vouching.fact for each in self.variables if each.vouching}

    @property
    def searches(self) -> dict[str, Search]:
        """That of each question that reports texts, by its name. Internal."""
        return {each.name: each.search for each in self.questions if each.search and each.reported}

    @property
    def most_bytes(self) -> int:
        """What a respondent's messages take in a wave, with the largest items that can be asked."""
        sizes = [sum(item.engine.sizes) for item in self.items]
        return sum(sum(sorted(sizes[n] for n in part.numbers)[-part.ask :]) for part in self.parts)

    # What is sent.

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        """Those of all the questions, sent or not. Internal."""
        return tuple(variable for question in self.questions for variable in question.variables)

    @cached_property
    def contents(self) -> list[tuple[Variable, ...]]:
        """The variables of each item. Internal."""
        return [tuple(self.variables[number] for number in scope) for scope in self.scopes]

    @cached_property
    def holders(self) -> dict[Variable, list[int]]:
        """The numbers of the items that hold each variable that is sent. Internal."""
        return holders_of(self.contents)

    def holding(self, *queries: Query) -> list[int]:
        """Return the numbers of the items that hold all the variables of a query. Internal."""
        return holding(self.holders, queries)

    def items_of(self, search: Search) -> list[int]:
        """Return the number of the item that holds each of its variables. Internal."""
        return [self.holders[variable][0] for variable in search.variables]

    @cached_property
    def chances(self) -> list[float]:
        """How likely a respondent is to be asked each item. Internal."""
        return [chance for part in self.parts for chance in part.chances]

    def part_of(self, item: int) -> Part:
        """Internal."""
        return next(part for part in self.parts if item in part.numbers)

    def spans(self) -> Iterator[tuple[Question, Sequence[int]]]:
        """Yield each question with the numbers of its items. In format 3, questions share them."""
        start = 0
        for question in self.questions:
            own = range(start, start := start + len(question.queries))
            yield question, own if self.format < 3 else self.holding(*question.queries)

    def waves_of(self, participant: bytes) -> Sequence[int]:
        """Return the waves that a participant takes part in, from 0 and ascending."""
        return self.waves.picked(join_fields(b"vldp/3/waves", self.digest, participant))

    def asked(self, participant: bytes, wave: int = 0) -> Sequence[int]:
        """Return the numbers of a participant's items in a wave, ascending. There may be none."""
        first = wave * len(self.items)
        if wave not in self.waves_of(participant):
            return ()
        if self.ask == len(self.items):
            return range(first, first + self.ask)
        if self.format == 2:
            return self.parts[0].asked(join_fields(b"vldp/2/asked", self.digest, participant))
        return [
            first + item
            for number, part in enumerate(self.parts, wave * len(self.parts))
            for item in part.asked(
                join_fields(b"vldp/3/asked", self.digest, participant, number.to_bytes(4))
            )
        ]

    def item(self, number: int) -> Survey:
        """Return an item of any wave. `items` has the first wave's, and the numbers run on."""
        return self.items[number] if number < len(self.items) else self._later_item(number)

    @cached_property
    def _later_item(self) -> Callable[[int], Survey]:
        """An item keeps its engine, so those of the waves in use are kept."""
        items = self.items
        return lru_cache(3 * len(items))(
            lambda number: replace(items[number % len(items)], id=self._item_id(number))
        )

    def wave_of(self, item: int) -> int:
        """Internal."""
        return item // len(self.items)

    def encode(self, answers: Mapping[str, object], language: str | None = None) -> list[int]:
        """Return a category index for every item. Numbers are rounded at random, on each call.

        An optional question may be left out. Choices are in `language`, by default the
        questionnaire's own. No `InputError` holds an answer.
        """
        prompts = {prompt.name: prompt for prompt in self.prompts_in(language)}
        if any(name not in prompts for name in answers):
            raise InputError(f"an answer has an unknown name; the questions are {listing(prompts)}")
        given: dict[Source, object] = {DIGEST: self.digest}
        for name, prompt in prompts.items():
            with about(name):
                if name not in answers and not prompt.optional:
                    raise InputError("it needs an answer")
                numbers = prompt.numbers(prompt.read(answers.get(name)))
            given |= {(name, place): number for place, number in enumerate(numbers)}
        random = secrets.SystemRandom().random
        levels = {variable: variable.level(given, random()) for variable in self.holders}
        return [cell_of(variables, levels) for variables in self.contents]

    # What it costs in privacy.

    @cached_property
    def accounts(self) -> Accounts:
        """Internal."""
        ratios = [item.table.ratio for item in self.items]
        return Accounts(self.questions, self.parts, ratios, self.holders)

    @property
    def wave_epsilon(self) -> float:
        """The most that a respondent's items add up to in one wave."""
        return epsilon_of(self.accounts.ratio)

    @cached_property
    def ratio(self) -> Fraction:
        """e to the power of `true_epsilon`, exactly."""
        return self.accounts.ratio**self.waves.each

    @property
    def true_epsilon(self) -> float:
        """The most that one respondent's items add up to over all waves, from their tables."""
        return epsilon_of(self.ratio)

    @cached_property
    def answer_ratios(self) -> dict[str, Fraction]:
        """e to the power of each of `answer_epsilons`, exactly. Internal."""
        each = self.waves.each
        return {name: ratio**each for name, ratio in self.accounts.answer_ratios().items()}

    @property
    def answer_epsilons(self) -> dict[str, float]:
        """The true ε of each answer by itself. Related answers together tell more."""
        return {name: epsilon_of(ratio) for name, ratio in self.answer_ratios.items()}

    # Its words in other languages.

    @property
    def languages(self) -> list[str]:
        """Its own language if it states one, then those of its translations."""
        return [self.language, *(t.language for t in self.translations)] if self.language else []

    def words(self, language: str | None = None) -> dict[str, str]:
        """Map each text that a respondent reads to that text in `language`."""
        texts = Originals(self.title, self.intro, self.prompts, self.groupings).texts
        known = {self.language: texts} | {t.language: list(t.texts) for t in self.translations}
        chosen = check_choice("language", language, self.languages) if language else self.language
        return dict(zip(texts, known[chosen], strict=True))

    def prompts_in(self, language: str | None) -> list[Prompt]:
        """Return the `prompts`, translated. Each language's are made once. Internal."""
        if not language or language == self.language:
            return self.prompts
        if language not in self._translated_prompts:
            words = self.words(language)
            self._translated_prompts[language] = [p.translated(words) for p in self.prompts]
        return self._translated_prompts[language]

    @cached_property
    def _translated_prompts(self) -> dict[str, list[Prompt]]:
        return {}

    # Its frozen form.

    @cached_property
    def digest(self) -> bytes:
        """A hash of every word and table. Invitations and messages are bound to it."""
        if self.format == 1:
            return self.items[0].digest
        document = self.to_dict()
        return format_2.digest(document, self.items) if self.format == 2 else digest_of(document)

    def _bound_item(self, number: int) -> Survey:
        first = self.contents[number][0]
        with about(first.question):
            return replace(self.items[number], id=self._item_id(number), vouched=first.vouching)

    def _item_id(self, number: int) -> str:
        described = join_fields(b"vldp/2/item", self.digest, number.to_bytes(4))
        return hashlib.sha256(described).hexdigest()

    def summary(self) -> dict[str, Any]:
        """Return the keys that open the JSON of a plan and of results."""
        shown = {key: getattr(self, key) for key in ("title", "epsilon", "true_epsilon", "ask")}
        waves = {"waves": asdict(self.waves)} if self.has_waves else {}
        return shown | {"items": len(self.items)} | waves

    def to_dict(self) -> dict[str, Any]:
        """Describe the questionnaire in values that JSON and TOML can hold."""
        if self.format == 1:
            return self.items[0].to_dict()
        keys = ("format", "id", "title", "intro", "epsilon", "group")
        document = {key: getattr(self, key) for key in keys}
        optional = {
            "language": self.language,
            "waves": self.has_waves and asdict(self.waves),
            "groups": [grouping.to_dict() for grouping in self.groupings],
            "translations": [translation.to_dict() for translation in self.translations],
        }
        document |= {key: value for key, value in optional.items() if value}
        document["questions"] = [question.to_dict() for question in self.questions]
        document["parts"] = list(map(self._frozen_part, self.parts))
        return format_2.written(document) if self.format == 2 else document

    def _frozen_part(self, part: Part) -> dict[str, Any]:
        items = []
        for number, weight in zip(part.numbers, part.weights, strict=True):
            item = replace(self.items[number], vouched=None).to_dict()
            table = {key: item[key] for key in format_2.TABLE_KEYS}
            items.append({"variables": list(self.scopes[number]), "weight": weight, **table})
        return {"epsilon": part.epsilon, "ask": part.ask, "items": items}

    @classmethod
    def from_dict(cls, data: object, *, backend: str | None = None) -> "Questionnaire":
        """Invert `to_dict`, trusting nothing in `data`."""
        if not isinstance(data, dict) or data.get("format") == 1:
            return cls.of(Survey.from_dict(data, backend=backend))
        found = cls(**read_frozen(data, backend))
        if found.to_dict() != data:
            raise InputError(
                "the words or keys of a frozen questionnaire were edited; plan it anew"
            )
        return found
