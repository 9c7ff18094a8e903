"""The time between requests tells nothing of an answer. Work is counted here, and never timed."""

import sys
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import pytest

import vldp
from tests.support import CASES, small_survey
from vldp_core.client import pacing, respond
from vldp_core.client.given_answers import GivenAnswers
from vldp_core.errors import InputError
from vldp_core.protocols import ClientSession, SeededEntropy, run_to_report
from vldp_core.questionnaires import Questionnaire

LABELS = ["4", "5.0", "it’s", "yes, often"]
SPELLINGS = ["4", 4, "5", "5,0", "IT'S", "yes, often", "stranger", "", None]
TICKS = [[], LABELS, "4; 5", "5 it's", "yes, often, 4", "none", "4, stranger"]
TYPED = ["Yes, often", "1", "2.", "1, 2", "it's", "none", "99999", ""]


@contextmanager
def counting():
    """Count the lines of vldp that run."""
    count, before = SimpleNamespace(lines=0), sys.gettrace()

    def trace(frame, event, _):
        count.lines += event == "line"
        return trace if frame.f_globals.get("__name__", "").startswith("vldp_core") else None

    sys.settrace(trace)
    try:
        yield count
    finally:
        sys.settrace(before)


def frozen(labels, size, **keys):
    choices = [*labels, *(f"label {number}, or so" for number in range(size))]
    question = {"name": "q", "choices": choices, "optional": True, **keys}
    return vldp.plan_questionnaire([question], epsilon=1, ask=1).to_dict()


def extra_lines(document, answers, give):
    """Return how many more lines each answer takes than the first, in a survey just fetched."""
    counts = []
    for answer in [answers[0], *answers]:
        questionnaire = Questionnaire.from_dict(document)
        with counting() as count, suppress(InputError):
            GivenAnswers(None, give(answer)).encode(questionnaire)
        counts.append(count.lines)
    return [count - counts[1] for count in counts[1:]]


def named(answer):
    return {"q": answer}


def typed(line):
    return lambda questionnaire: {"q": questionnaire.prompts[0].parse(line)}


@pytest.mark.parametrize(
    ("labels", "answers", "give", "keys"),
    [
        (LABELS, SPELLINGS, named, {}),
        (LABELS, TYPED, typed, {}),
        (LABELS[2:], TYPED, typed, {}),
        (LABELS, TICKS, named, {"multiple": True}),
        (LABELS[2:], TYPED, typed, {"multiple": True}),
    ],
    ids=["named", "typed", "numbered", "named ticks", "numbered ticks"],
)
def test_what_an_answer_costs_does_not_grow_with_the_survey(labels, answers, give, keys):
    documents = [frozen(labels, size, **keys) for size in (2, 8)]
    fitting = [answer for answer in answers if fits(documents[0], give(answer))]
    assert len(fitting) > 2
    for alike in fitting, [answer for answer in answers if answer not in fitting]:
        small, large = (extra_lines(document, alike, give) for document in documents)
        assert small == large


def fits(document, answers):
    with suppress(InputError):
        return bool(GivenAnswers(None, answers).encode(Questionnaire.from_dict(document)))
    return False


def test_a_client_without_http_prepares_the_labels_for_every_value():
    def extra(size):
        document, counts = vldp.plan([*LABELS, *range(10, size)]).to_dict(), []
        for value in ("4", "4", "5", "IT'S"):
            categories = vldp.Survey.from_dict(document).categories
            with counting() as count:
                categories.index(value)
            counts.append(count.lines)
        return [count - counts[1] for count in counts[1:]]

    assert extra(20) == extra(200)


@pytest.mark.parametrize("give", [named, lambda answer: lambda _: named(answer)])
def test_reading_ends_at_the_same_moment_whatever_is_read(rogue_for, tmp_path, monkeypatch, give):
    """On this clock, each line of vldp takes a microsecond."""
    rogue, relay = rogue_for(Questionnaire.from_dict(frozen(LABELS, 10, multiple=True)))
    encode, lengths = GivenAnswers.encode, set()

    def clocked(*arguments):
        pauses = []
        with counting() as count:
            clock = SimpleNamespace(
                sleep=pauses.append, monotonic=lambda: count.lines / 1e6 + sum(pauses)
            )
            monkeypatch.setattr(pacing, "time", clock)
            try:
                return encode(*arguments)
            finally:
                lengths.add(round(clock.monotonic() * 1e6))

    monkeypatch.setattr(GivenAnswers, "encode", clocked)
    for number, answer in enumerate(TICKS):
        with suppress(InputError):
            respond(relay.url, rogue.invite(), answers=give(answer), state=tmp_path / str(number))
    assert max(lengths) - min(lengths) < 5


@pytest.mark.parametrize(("protocol", "mechanism"), CASES)
def test_a_prover_runs_as_many_lines_for_every_value(protocol, mechanism):
    survey, counts = small_survey(protocol, mechanism), []
    for value in [0, *range(len(survey.categories))]:
        client = ClientSession(survey.engine.prover(value, b"", SeededEntropy(b"client")))
        collector = survey.collector(seed=bytes(32))
        with counting() as count:
            run_to_report(client, collector)
        counts.append(count.lines)
    assert len(set(counts[1:])) == 1


def test_no_language_costs_more_as_the_survey_grows():
    def extra(size):
        choices = [f"label {number}" for number in range(size)]
        german = {text: f"{text} de" for text in ("q", *choices)}
        options = {"language": "en", "translations": {"de": german}}
        document = vldp.plan_questionnaire([{"name": "q", "choices": choices}], **options).to_dict()
        counts = []
        for language, answer in ((None, "label 1"), (None, "label 1"), ("de", "label 1 de")):
            questionnaire = Questionnaire.from_dict(document)
            with counting() as count:
                GivenAnswers(answer, None, language).encode(questionnaire)
            counts.append(count.lines)
        return counts[2] - counts[1]

    assert extra(10) == extra(40)
