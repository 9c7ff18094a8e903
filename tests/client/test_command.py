"""`vldp respond`, and the ways in which it takes answers."""

import io
import json
import sys
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from tests.client.rogue import ANSWERS, QUESTIONS, staff_survey
from tests.client.support import stored
from tests.collector.harness import Site
from tests.collector.relay import http_reply
from vldp import plan_questionnaire
from vldp_core import client
from vldp_core.errors import InputError
from vldp_core.network.links import make_link
from vldp_core.surveys import Categories

FLAGS = ["health=poor", "visits=20", "age=30", "used=pills"]


@pytest.fixture
def colours(site, relay_to, tmp_path):
    """A link to a survey of one question."""
    survey = replace(site.survey, categories=Categories.of("red,grün,blue"))
    site = Site(tmp_path / "colours", survey)
    return make_link(relay_to(site).url, site.invite())


@pytest.fixture
def staff(rogue_for):
    """A questionnaire whose collector is away, so that the values stay in the ledger."""
    rogue, relay = rogue_for(staff_survey())
    relay.at("messages/0", lambda _: http_reply(503, b"", "Retry-After: 999"))
    link = make_link(relay.url, rogue.invite())
    return SimpleNamespace(link=link, relay=relay, encode=rogue.questionnaire.encode)


@pytest.fixture
def pipe(monkeypatch):
    return lambda data: monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


@pytest.fixture
def type_in(monkeypatch):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    return lambda *lines: monkeypatch.setattr("getpass.getpass", Mock(side_effect=lines))


def flags(pairs):
    return [f"--answer={pair}" for pair in pairs]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_value_comes_from_standard_input(cli, colours, pipe, encoding):
    pipe("Grün\r\n".encode(encoding))
    answered = cli("respond", colours)
    assert answered.out == "accepted; ε spent with localhost in all: 1.099\n"
    assert "grün" not in answered.err.lower()


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [(b"", "no value"), (b"gr\xfcn", "not UTF-8"), (b"1", "not one of"), (b"x" * 2**17, "64 KiB")],
    ids=range(4),
)
def test_unusable_standard_input(cli, colours, pipe, typed, complaint):
    pipe(typed)
    answered = cli("respond", colours, "--value", "-")
    assert answered.status == 2
    assert complaint in answered.err


def test_a_terminal_is_prompted_without_echo_until_the_answer_fits(cli, colours, type_in):
    type_in("purple", "3")
    answered = cli("respond", colours)
    assert answered.status == 0
    assert "  1. red\n  2. grün\n  3. blue\n" in answered.err
    assert "not one of" in answered.err
    assert "purple" not in answered.err


def test_a_refusal_has_status_1_and_says_so_in_json(cli, colours):
    answered = cli("respond", colours, "--value", "red", "--max-epsilon", 0.5, "--json")
    assert (answered.status, json.loads(answered.out)["accepted"]) == (1, False)


def test_every_way_to_give_the_invitation(cli, colours, monkeypatch):
    url, token = colours.split("/#")
    assert "no invitation" in cli("respond", url).error
    runs = [cli("respond", url, "--token", token, "--value", "red", "--json")]
    monkeypatch.setenv("VLDP_TOKEN", token)
    runs.append(cli("respond", url, "--json"))
    monkeypatch.setenv("VLDP_TOKEN", "stale")
    runs.append(cli("respond", make_link(url, token, "https://page.example/"), "--json"))
    assert [run.json["resumed"] for run in runs] == [False, True, True]
    assert runs[2].json["url"] == url.replace("127.0.0.1", "localhost")
    assert runs[2].json["url"] in runs[2].err


def test_a_terminal_shows_every_question_and_takes_numbers(cli, staff, type_in):
    type_in("", "many", "25", "17", "30", "", "2 1")
    shown = cli("respond", staff.link).err
    assert stored("value") == staff.encode(ANSWERS | {"health": None, "used": ["rest", "pills"]})
    for words in ("| Staff survey", "| Thank you.", "  2. pills", "[4/4]", "outside the bins"):
        assert words in shown
    assert all(question.get("text", "") in shown for question in QUESTIONS)


def test_someone_who_stops_at_a_question_has_sent_and_spent_nothing(cli, staff, type_in):
    type_in("1", "5", KeyboardInterrupt())
    assert cli("respond", staff.link).status == 130
    assert not staff.relay.messages
    assert client.epsilon_spent() == {}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_a_pipe_gives_a_line_for_each_question(cli, staff, pipe, encoding):
    pipe("\ufeff2\r\n20\u200a\n30\npills".encode(encoding))
    assert cli("respond", staff.link).status == 1
    assert stored("value") == staff.encode(ANSWERS)


def test_a_pipe_that_ends_early_sends_nothing(cli, staff, pipe):
    pipe(b"2\n20\n30\n")
    assert "'used': standard input has no line" in cli("respond", staff.link).err
    assert not staff.relay.messages


@pytest.mark.parametrize(
    ("pairs", "changes"),
    [
        ([*FLAGS, "used=rest"], {"used": ["rest", "pills"]}),
        ([*FLAGS[1:3], "used="], {"health": None, "used": []}),
    ],
)
def test_answers_by_name(cli, staff, pairs, changes):
    assert "| 3. age: How old are you?" in cli("respond", staff.link, *flags(pairs)).err
    assert stored("value") == staff.encode(ANSWERS | changes)
    staff.relay.mend()
    assert cli("respond", staff.link, "--json").json["resumed"]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (flags([*FLAGS, "private"]), "NAME=VALUE"),
        (flags([*FLAGS, "private=1"]), "unknown name"),
        (flags([*FLAGS, "health=private"]), "'health': it takes one answer"),
        (flags(FLAGS[:3]), "'used': it needs an answer"),
        (["--value", "private"], "--answer NAME=VALUE"),
        (["--value", "private", *flags(FLAGS)], "not both"),
    ],
)
def test_mistaken_answers_are_named_and_not_shown(cli, staff, arguments, complaint):
    answered = cli("respond", staff.link, *arguments)
    assert answered.status == 2
    assert complaint in answered.err
    assert "private" not in answered.err
    assert staff.relay.heard_of_nobody


def test_a_lone_question_in_words_takes_a_value(cli, rogue_for):
    question = {"name": "q", "text": "Up\u202edown?", "choices": ["yes", "no"]}
    rogue, relay = rogue_for(plan_questionnaire(questions=[question]))
    with pytest.raises(InputError, match="answers="):
        client.respond(relay.url, rogue.invite(), pytest.fail)
    answered = cli("respond", relay.url, "--token", rogue.invite(), "--value", "no")
    assert answered.status == 0
    assert "Up\\u202edown?" in answered.err


def test_a_link_is_found_whatever_a_mail_program_did_to_it(cli, colours):
    url, token = colours.split("/#")
    wrapped = f"{token[:70]} \n{token[70:]}".replace("_", "%5F")
    for link in (f"<{colours}>.", f"{colours}?utm_source=mail", f"{url}/%23{wrapped}/"):
        assert cli("respond", link, "--value", "red").status == 0
    assert cli("respond", url, "--token", f"({wrapped}).", "--json").json["resumed"]


def test_the_flag_beats_the_environments_backend(site, relay, cli, monkeypatch):
    words = "respond", relay.url, "--token", site.invite(), "--value", 0
    monkeypatch.setenv("VLDP_BACKEND", "nonesuch")
    assert "nonesuch" in cli(*words).err
    assert cli(*words, "--backend", "libsodium").status == 0
