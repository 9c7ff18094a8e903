"""The frozen description of a questionnaire, which clients and collectors must agree on."""

import hashlib
import math
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from vldp_core.errors import InputError
from vldp_core.limits import check_count
from vldp_core.mechanisms.epsilon import MIN_EPSILON, check_epsilon, epsilon_of, ratio_limit
from vldp_core.protocols.hashing import SPARE_BYTES, join_fields, split_integers
from vldp_core.questionnaires.compiling import about, check_keys, read_questions
from vldp_core.questionnaires.kinds import Choices, Prompt, Question
from vldp_core.questionnaires.wording import MAX_INTRO_LENGTH, MAX_TEXT_LENGTH, read_words
from vldp_core.surveys import Survey
from vldp_core.text import listing, quoted

FORMAT = 2
LONE_NAME = "answer"
"""The name of a question that stands alone, and was given none."""

_KEYS = ("format", "id", "title", "intro", "epsilon", "ask", "group", "questions", "items")
_ITEM_KEYS = ("mechanism", "protocol", "table")


@dataclass(frozen=True)
class Questionnaire:
    """Made by `plan_questionnaire`, or read with `from_dict`.

    A respondent is sent `ask` of the `items`, whose true ε never adds up to more than `epsilon`.
    `single` is the one-question survey that it stands for, if it came from one.
    """

    id: str
    title: str
    intro: str
    epsilon: float
    ask: int
    questions: tuple[Question, ...]
    items: tuple[Survey, ...] = field(repr=False)
    single: Survey | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.single:
            return
        if not isinstance(self.id, str) or not re.fullmatch(r"[\w.-]{1,64}", self.id, re.ASCII):
            raise InputError("an id is 1 to 64 letters, digits, dots, dashes or underscores")
        check_count("ask", self.ask, 1, len(self.items))
        if [len(item.categories) for item in self.items] != _sizes(self.questions):
            raise InputError("the items are not those of the questions")
        if self.ratio > ratio_limit(check_epsilon(self.epsilon)):
            raise InputError(
                f"the questionnaire says epsilon {self.epsilon:g}, "
                f"but its items add up to {self.true_epsilon:.4g}"
            )
        bound = (replace(item, id=self._item_id(number)) for number, item in enumerate(self.items))
        object.__setattr__(self, "items", tuple(bound))

    @classmethod
    def of(cls, survey: "Survey | Questionnaire") -> "Questionnaire":
        """Take a one-question survey as a questionnaire, with the same id and digest."""
        if isinstance(survey, Questionnaire):
            return survey
        question = Choices(name=LONE_NAME, choices=survey.categories)
        return cls(survey.id, "", "", survey.epsilon, 1, (question,), (survey,), survey)

    @property
    def format(self) -> int:
        return 1 if self.single else FORMAT

    @property
    def most_bytes(self) -> int:
        """What the messages of one respondent take, with the largest items that can be asked."""
        return sum(sorted(sum(item.engine.sizes) for item in self.items)[-self.ask :])

    @property
    def group(self) -> str:
        return self.items[0].group

    @property
    def backend(self) -> str | None:
        return self.items[0].backend

    @property
    def prompts(self) -> list[Prompt]:
        """The questions that are put to the respondent: all but the crosses."""
        return [question for question in self.questions if isinstance(question, Prompt)]

    def spans(self) -> Iterator[tuple[Question, range]]:
        """Yield each question with the numbers of its items."""
        start = 0
        for question in self.questions:
            yield question, range(start, start := start + question.item_count)

    @cached_property
    def ratio(self) -> Fraction:
        """e to the power of `true_epsilon`, exactly."""
        ratios = sorted((item.table.ratio for item in self.items), reverse=True)
        return math.prod(ratios[: self.ask], start=Fraction(1))

    @property
    def true_epsilon(self) -> float:
        """The most that any `ask` items add up to, worked out from their tables."""
        return epsilon_of(self.ratio)

    @cached_property
    def digest(self) -> bytes:
        """A hash of every word and table. Invitations and messages are bound to it."""
        if self.single:
            return self.single.digest
        description = join_fields(
            b"vldp/2/questionnaire",
            *(text.encode() for text in (self.id, self.title, self.intro, self.group)),
            struct.pack(">d", self.epsilon),
            self.ask.to_bytes(4),
            join_fields(*(question.description() for question in self.questions)),
            join_fields(*map(_item_description, self.items)),
        )
        return hashlib.sha256(description).digest()

    def _item_id(self, number: int) -> str:
        fields = join_fields(b"vldp/2/item", self.digest, number.to_bytes(4))
        return hashlib.sha256(fields).hexdigest()

    def asked(self, participant: bytes) -> Sequence[int]:
        """Return the numbers of a participant's items, ascending. Every set is equally likely."""
        count = len(self.items)
        if self.ask == count:
            return range(count)
        stream = hashlib.shake_256(join_fields(b"vldp/2/asked", self.digest, participant))
        draws = split_integers(stream.digest(SPARE_BYTES * self.ask), SPARE_BYTES)
        chosen: set[int] = set()
        for last, draw in enumerate(draws, count - self.ask):  # Floyd's sampling
            number = draw % (last + 1)
            chosen.add(last if number in chosen else number)
        return sorted(chosen)

    def encode(self, answers: Mapping[str, object]) -> list[int]:
        """Return a category index for every item. A range's is rounded at random, on each call.

        An optional question may be left out. No `InputError` holds an answer.
        """
        if self.single and LONE_NAME in answers:
            return [self.single.categories.index(answers[LONE_NAME])]
        prompts = {prompt.name: prompt for prompt in self.prompts}
        if any(name not in prompts for name in answers):
            raise InputError(f"an answer has an unknown name; the questions are {listing(prompts)}")
        read = {}
        for name, prompt in prompts.items():
            with about(name):
                if name not in answers and not prompt.optional:
                    raise InputError("it needs an answer")
                read[name] = prompt.read(answers.get(name))
        return [index for question in self.questions for index in question.encode(read)]

    def summary(self) -> dict[str, Any]:
        """Return the keys that open the JSON of a plan and of results."""
        shown = {key: getattr(self, key) for key in ("title", "epsilon", "true_epsilon", "ask")}
        return shown | {"items": len(self.items)}

    def to_dict(self) -> dict[str, Any]:
        """Describe the questionnaire in values that JSON and TOML can hold."""
        if self.single:
            return self.single.to_dict()
        items = map(Survey.to_dict, self.items)
        return {
            "format": FORMAT,
            **{key: getattr(self, key) for key in _KEYS[1:-2]},
            "questions": [question.to_dict() for question in self.questions],
            "items": [{key: item[key] for key in _ITEM_KEYS} for item in items],
        }

    @classmethod
    def from_dict(cls, data: object, *, backend: str | None = None) -> "Questionnaire":
        """Invert `to_dict`, trusting nothing in `data`.

        It gives only the tables. What an item means is worked out from its question.
        """
        if not isinstance(data, dict) or data.get("format") == 1:
            return cls.of(Survey.from_dict(data, backend=backend))
        if type(data.get("format")) is not int or data["format"] != FORMAT:
            raise InputError(
                f"this vldp reads survey formats 1 and {FORMAT}, "
                f"not {quoted(data.get('format'))}; upgrade it"
            )
        _check_exact_keys("questionnaire", data, _KEYS)
        title = read_words("title", data["title"], MAX_TEXT_LENGTH)
        intro = read_words("intro", data["intro"], MAX_INTRO_LENGTH, lines=True)
        questions = read_questions(data["questions"])
        written = [question.to_dict() for question in questions]
        if (title, intro, written) != (data["title"], data["intro"], data["questions"]):
            raise InputError(
                "the words or keys of a frozen questionnaire were edited; plan it anew"
            )
        sizes, epsilon = _sizes(questions), check_epsilon(data["epsilon"])
        if not isinstance(data["items"], list) or len(data["items"]) != len(sizes):
            raise InputError(f"items must list the {len(sizes):,} that the questions make")
        check_count("ask", data["ask"], 1, most_asked(epsilon, len(sizes)))
        shared = {"format": 1, "id": "0", "epsilon": epsilon / data["ask"], "group": data["group"]}
        items = []
        for size, item in zip(sizes, data["items"], strict=True):
            _check_exact_keys("item", item, _ITEM_KEYS)
            items.append(Survey.from_dict(item | shared | {"categories": size}, backend=backend))
        return cls(data["id"], title, intro, epsilon, data["ask"], questions, tuple(items))


def most_asked(epsilon: float, items: int) -> int:
    """Return the greatest `ask` that leaves each item the least ε that a survey may have."""
    return max(ask for ask in range(1, items + 1) if epsilon / ask >= MIN_EPSILON)


def _sizes(questions: Sequence[Question]) -> list[int]:
    return [question.size for question in questions for _ in range(question.item_count)]


def _item_description(item: Survey) -> bytes:
    table = b"".join(number.to_bytes(4) for number in astuple(item.table))
    return join_fields(item.protocol.encode(), item.mechanism.encode(), table)


def _check_exact_keys(what: str, data: object, keys: tuple[str, ...]) -> None:
    if missing := [key for key in keys if not isinstance(data, dict) or key not in data]:
        raise InputError(f"the {what} lacks {listing(missing)}")
    if isinstance(data, dict):
        check_keys(data, keys)
