"""Budgets, grids, groups and languages, against a real collector."""

import io
import sys
from functools import cache
from types import SimpleNamespace

import pytest

from tests.client.support import stall, stored
from tests.collector.harness import Site
from tests.collector.relay import json_reply
from vldp import plan_questionnaire
from vldp_core import collector
from vldp_core.client import epsilon_spent, respond
from vldp_core.client.introduction import nearest_language
from vldp_core.errors import InputError, ProtocolError
from vldp_core.network.invitations import NEVER, Invitation
from vldp_core.network.links import make_link

QUESTIONS = [
    {
        "name": "work",
        "text": "Do you agree?",
        "choices": ["no", "yes"],
        "rows": {"tools": "I have tools.", "load": "My load is fair."},
    },
    {"name": "mood", "text": "Your mood?", "range": [0, 10], "step": 2, "levels": 6},
    {
        "name": "used",
        "text": "Used?",
        "choices": ["rest", "pills", "neither"],
        "multiple": True,
        "none": "neither",
    },
    {"name": "both", "cross": ["tools", "load"]},
    {"name": "ill", "text": "Ill?", "choices": ["no", "yes"], "epsilon": 1},
]
GERMAN = {
    **{"Staff": "Personal", "Do you agree?": "Stimmt das?", "no": "nein", "yes": "ja"},
    **{"I have tools.": "Ich habe Werkzeug.", "My load is fair.": "Die Last ist fair."},
    **{"Your mood?": "Ihre Laune?", "Used?": "Genutzt?", "Ill?": "Krank?", "Sales": "Verkauf"},
    **{"rest": "Ruhe", "pills": "Pillen", "neither": "weder noch"},
}
ANSWERS = {"tools": "yes", "load": "no", "mood": 4, "used": ["neither"], "ill": "yes"}
ANTWORTEN = {"tools": "ja", "load": "nein", "mood": 4, "used": ["weder noch"], "ill": "ja"}
PARTICIPANT = bytes(16)


@cache
def staff(ask="all", epsilon=4):
    return plan_questionnaire(
        QUESTIONS,
        title="Staff",
        epsilon=epsilon,
        ask=ask,
        protocol="coin",
        groups={"department": ["Sales", "Support"]},
        language="en",
        translations={"de": GERMAN},
    )


@pytest.fixture
def poll(tmp_path, relay_to):
    def make(survey=None):
        site = Site(tmp_path / "poll", survey or staff())

        def invite(segment=(0,), serial=0, format=2):
            signed = site.folder.signing_key, site.survey.digest, PARTICIPANT, NEVER
            return Invitation.issue(*signed, format=format, segment=segment, serial=serial).token

        return site, relay_to(site), invite

    return make


def cells(survey):
    encoded = survey.encode(ANSWERS)
    return [encoded[item] for item in survey.asked(PARTICIPANT)]


def told(relay, token, **options):
    notes = []
    respond(relay.url, token, notify=notes.append, **options)
    return notes


def test_the_limit_applies_to_the_total_even_above_ten(poll):
    site, relay, invite = poll(staff(epsilon=11))
    assert site.survey.true_epsilon > 10
    with pytest.raises(ProtocolError, match="above the limit of 10"):
        respond(relay.url, invite(), answers=pytest.fail, max_epsilon=10)
    assert relay.heard_of_nobody
    receipt = respond(relay.url, invite(), answers=ANSWERS, max_epsilon=float("inf"))
    assert receipt.total_epsilon == site.survey.true_epsilon


@pytest.mark.parametrize("ask", ["all", 1])
def test_a_respondent_is_told_each_cost_and_their_groups(poll, ask):
    site, relay, invite = poll(staff(ask))
    notes = "\n".join(told(relay, invite((1,)), answers=ANSWERS))
    costs = site.survey.answer_epsilons
    assert f"5 questions: true ε = {site.survey.true_epsilon:.3f} in all" in notes
    assert f"{costs['ill']:.3f} for question 5" in notes
    assert f"alone: {costs['tools']:.3f} for questions 1" in notes
    assert "related answers together tell more" in notes
    assert ("only some of your answers are sent" in notes) == (ask == 1)
    assert "'department' = 'Support'" in notes


@pytest.mark.parametrize(
    "fields", [{"segment": (2,)}, {"segment": ()}, {"segment": (), "format": 1}]
)
def test_an_invitation_whose_groups_do_not_fit_is_never_shown(poll, fields):
    _, relay, invite = poll()
    with pytest.raises(ProtocolError, match="ask for a new one"):
        respond(relay.url, invite(**fields), answers=pytest.fail)
    assert relay.heard_of_nobody


def test_nothing_sent_or_fetched_depends_on_the_language(poll, tmp_path, monkeypatch):
    site, relay, invite = poll()
    views, first = set(), site.survey.asked(PARTICIPANT)[0]
    for language, answers in ((None, ANSWERS), ("DE_at", ANTWORTEN), ("fr", ANSWERS)):
        monkeypatch.setenv("VLDP_STATE", str(tmp_path / str(language)))
        relay.seen.clear()
        notes = []
        stall(
            relay, invite(), 0, item=first, answers=answers, language=language, notify=notes.append
        )
        assert stored("value") == cells(site.survey)
        assert ("| Personal" in notes) == ("'Verkauf'" in str(notes)) == (answers is ANTWORTEN)
        assert ("no translation into 'fr'" in str(notes)) == (language == "fr")
        views.add(frozenset((*seen[:2], len(seen.body)) for seen in relay.seen))
    assert len(views) == 1


def test_answers_are_read_in_one_language(poll):
    _, relay, invite = poll()
    with pytest.raises(InputError, match="'nein', 'ja'"):
        respond(relay.url, invite(), answers=ANSWERS, language="de")


@pytest.mark.parametrize(
    ("wanted", "found"), [("pt-pt", "pt-PT"), ("pt", "pt-BR"), ("en-GB", "en"), ("e", None)]
)
def test_the_nearest_language_is_taken(wanted, found):
    assert nearest_language(SimpleNamespace(languages=["en", "pt-BR", "pt-PT"]), wanted) == found


def test_a_terminal_shows_a_grid_steps_and_none_in_german(cli, poll, monkeypatch):
    site, relay, invite = poll()
    typed = iter(["Ja", "1", "3", "44", "4", "1, 3", "none", "2"])
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr("getpass.getpass", lambda *_: next(typed))
    relay.at("messages/0", lambda _: json_reply(404))
    shown = cli("respond", make_link(relay.url, invite()), "--language", "de").err
    assert stored("value") == cells(site.survey)
    assert shown.count("Stimmt das?\n") == 1
    assert "[2/5] Die Last ist fair.\n  1. nein  2. ja\n" in shown
    for words in ("in steps of 2", "between two steps", "outside the range", "or 3 alone"):
        assert words in shown
    assert "'weder noch' excludes" in shown


def test_a_pipe_takes_translated_answers(cli, poll, monkeypatch):
    site, relay, invite = poll()
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"ja\n1\n4\nRuhe, 2\nja\n")))
    assert cli("respond", make_link(relay.url, invite()), "--language", "de").status == 0
    assert site.counts() == (site.survey.ask, 0, 0)


@pytest.mark.parametrize(("ask", "step"), [("all", 0), (1, 1)])
def test_a_corrected_link_finishes_joined_items_in_every_part(poll, ask, step):
    site, relay, invite = poll(staff(ask))
    asked = site.survey.asked(PARTICIPANT)
    assert len(site.survey.parts) == 2
    assert any(len(scope) > 1 for scope in site.survey.scopes)
    stall(relay, invite(), step, heard=True, item=asked[0], answers=ANSWERS)
    assert stored("value")[step:] == cells(site.survey)[step:]
    stall(relay, invite((1,)), step, heard=True, item=asked[-1], answers=pytest.fail)
    assert respond(relay.url, invite((1,)), answers=pytest.fail).resumed
    assert respond(relay.url, invite(), answers=pytest.fail).resumed
    assert len({(seen.path, seen.body) for seen in relay.messages}) == 2 * len(asked)
    assert site.counts() == (len(asked), 0, 0)
    assert epsilon_spent() == {"localhost": site.survey.true_epsilon}


def test_a_reissued_link_sends_the_answer_that_the_revoked_one_stored(poll):
    site, relay, invite = poll()
    stall(relay, invite(), 0, item=0, answers=ANSWERS)
    collector.revoke(site.path, invite())
    assert respond(relay.url, invite(serial=1), answers=pytest.fail).resumed
    assert site.counts() == (site.survey.ask, 0, 0)
