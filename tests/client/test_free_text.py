"""Free text, against a real collector."""

import sys
from types import SimpleNamespace

import pytest

from tests.collector.harness import Site
from vldp import plan_questionnaire
from vldp_core.client import respond
from vldp_core.network.invitations import NEVER, Invitation
from vldp_core.network.links import make_link


@pytest.fixture
def crashes(tmp_path, relay_to):
    survey = plan_questionnaire([{"name": "crash", "free_text": 2}], epsilon=10, protocol="coin")
    site = Site(tmp_path / "crashes", survey)
    relay = relay_to(site)

    def link(item):
        people = (number.to_bytes(16) for number in range(1000))
        signed = site.folder.signing_key, survey.digest
        person = next(each for each in people if list(survey.asked(each)) == [item])
        return make_link(relay.url, Invitation.issue(*signed, person, NEVER, format=2).token)

    return site, link


@pytest.mark.parametrize("text", ["", "\ud800", "Ж" * 10**6], ids=["empty", "surrogate", "huge"])
def test_any_text_is_accepted(crashes, text):
    site, link = crashes
    respond(link(1), answers={"crash": text}, max_epsilon=10)
    assert site.counts()[0] == 1


def test_a_terminal_takes_an_empty_line_and_results_take_candidates(crashes, cli, monkeypatch):
    site, link = crashes
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr("getpass.getpass", lambda *_: "")
    assert "first 2 bytes" in cli("respond", link(3), "--max-epsilon", "10").err
    (listed := site.path.with_name("list.txt")).write_text("OK\n")
    (found,) = cli("results", site.path, "--candidates", listed, "--json").json["questions"]
    assert (found["reports"], found["estimates"][0]["category"]) == (1, "ok")
    assert "No string was common enough" in cli("results", site.path).out
