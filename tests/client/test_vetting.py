"""What is checked before a value is read or an invitation shown."""

import json
import unicodedata
from dataclasses import replace

import pytest

from tests.collector.harness import Site
from tests.collector.relay import http_reply, json_reply
from vldp import Questionnaire, plan_questionnaire
from vldp_core.client import epsilon_spent, respond
from vldp_core.errors import InputError, ProtocolError, VldpWarning
from vldp_core.mechanisms import KRR
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import make_link


def test_the_limit_applies_to_the_true_epsilon(site, relay):
    notes = []
    with pytest.raises(ProtocolError, match=r"true ε is 1\.099"):
        respond(relay.url, site.invite(), pytest.fail, max_epsilon=1.098, notify=notes.append)
    assert relay.heard_of_nobody
    assert "true ε = 1.099" in notes[0]
    assert respond(relay.url, site.invite(), 0, max_epsilon=1.099).survey.epsilon == 2


def test_a_backend_that_is_not_constant_time_gets_a_warning(site, relay_to, tmp_path):
    slow = Site(tmp_path / "slow", replace(site.survey, group="secp256k1"))
    with pytest.warns(VldpWarning, match="ecdsa, which is not constant-time"):
        respond(relay_to(slow).url, slow.invite(), 0, backend="ecdsa")


def test_the_limit_is_5_by_default(site, relay_to, tmp_path):
    loose = Site(tmp_path / "loose", replace(site.survey, epsilon=6.0, table=KRR(3, 149, 1)))
    with pytest.raises(ProtocolError, match="above the limit of 5"):
        respond(relay_to(loose).url, loose.invite(), 0)


@pytest.mark.parametrize("name", ["max_epsilon", "budget", "max_bytes", "timeout"])
@pytest.mark.parametrize("number", [float("nan"), 0, "5"])
def test_a_limit_that_limits_nothing_is_refused(site, relay, name, number):
    with pytest.raises(InputError, match=f"{name} must be"):
        respond(relay.url, site.invite(), 0, **{name: number})


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"categories": ["a", "b", "c"]}, "for another survey"),
        ({"table": {"high": 7, "low": 1}}, "for another survey"),
        ({"table": {"high": 1000, "low": 1}}, "its table gives"),
        ({"table": {"high": 3, "low": 0}}, "unacceptable"),
        ({"format": 99}, "not '99'; upgrade"),
    ],
)
def test_a_swapped_survey_is_caught_before_the_value_is_read(site, relay, change, complaint):
    document = relay.http.get("/v1/survey").json()
    document["survey"] |= change
    relay.at("survey", lambda _: http_reply(200, json.dumps(document).encode()))
    with pytest.raises(ProtocolError, match=complaint):
        respond(relay.url, site.invite(), pytest.fail)
    assert relay.heard_of_nobody


@pytest.mark.parametrize(
    "body", [b"<html>", b"[]", b"{}", b"[" * 10**5, b"\xff", b"1" * 10**6], ids=len
)
def test_a_reply_that_is_no_survey(site, relay, body):
    relay.at("survey", lambda _: http_reply(200, body))
    with pytest.raises(ProtocolError, match="not a vldp survey"):
        respond(relay.url, site.invite(), 0)


def test_mistakes_are_caught_before_the_invitation_is_shown(site, relay):
    mistyped = replace(Invitation.parse(site.invite()), participant=bytes(16)).token
    with pytest.raises(ProtocolError, match="did not sign"):
        respond(relay.url, mistyped, 0)
    with pytest.raises(InputError, match="not one of") as caught:
        respond(relay.url, site.invite(), "private")
    assert "private" not in str(caught.value)
    assert relay.heard_of_nobody
    assert epsilon_spent() == {}


@pytest.mark.parametrize("filler", [b"{},", b"[],", b'"",', b"1e1,"], ids=bytes.decode)
def test_a_reply_with_too_many_parts_is_not_parsed(site, relay, monkeypatch, filler):
    body, token = b"[" + filler * 2**21 + b"0]", site.invite()
    relay.at("survey", lambda _: http_reply(200, body))
    monkeypatch.setattr(json, "loads", lambda *_, **__: pytest.fail("it was parsed"))
    with pytest.raises(ProtocolError, match="not a vldp survey"):
        respond(relay.url, token, 0)


def test_a_label_that_is_too_long_is_not_normalised(site, relay, monkeypatch):
    document, token, real = (
        relay.http.get("/v1/survey").json(),
        site.invite(),
        unicodedata.normalize,
    )
    document["survey"]["categories"] = ["a" + "\u0301\u0316" * 2**18, "b", "c"]
    relay.at("survey", lambda _: json_reply(200, **document))

    def normalize(form, text):
        assert len(text) < 2**16
        return real(form, text)

    monkeypatch.setattr(unicodedata, "normalize", normalize)
    with pytest.raises(ProtocolError, match="unacceptable"):
        respond(relay.url, token, 0)


def test_a_survey_of_too_many_bytes_is_refused_before_anything_is_asked(rogue_for):
    frozen = plan_questionnaire(
        [{"name": "many", "choices": 70, "multiple": True}], epsilon=4, ask="all"
    ).to_dict()
    wasteful = {"mechanism": "krr", "protocol": "compact", "table": {"high": 2048, "low": 2047}}
    rogue, relay = rogue_for(Questionnaire.from_dict(frozen | {"items": [wasteful] * 70}))
    with pytest.raises(ProtocolError, match=r"above the limit of 16,777,216.*--max-bytes"):
        respond(relay.url, rogue.invite(), answers=pytest.fail)
    assert relay.heard_of_nobody
    assert epsilon_spent() == {}


def test_the_limit_on_bytes_is_exact_and_can_be_set(cli, site, relay):
    size, link = sum(site.survey.engine.sizes), make_link(relay.url, site.invite())
    assert cli("respond", link, "--value", 0, "--max-bytes", size - 1).status == 1
    assert cli("respond", link, "--value", 0, "--max-bytes", size).status == 0
