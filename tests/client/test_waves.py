import math
import random
from contextlib import suppress
from datetime import UTC, datetime

import pytest

from tests.client.support import alter_ledger, stall, stored
from tests.collector.harness import Site, in_waves
from tests.collector.relay import json_reply
from vldp import ProtocolError, UnavailableError, VldpWarning, collector, epsilon_spent, respond

ANSWERS = {"dark": "yes", "sync": "no"}


def never(_):
    raise AssertionError("an answer was asked for")


def opening(wave):
    return datetime.fromtimestamp(1000 + 100 * wave, UTC)


def spent():
    return sum(epsilon_spent().values())


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site", in_waves(), None)


def test_an_app_calls_at_every_start_and_answers_only_what_is_due(tmp_path, relay_to, open_wave):
    site = Site(tmp_path / "site", in_waves(count=5, each=2))
    relay, token = relay_to(site), site.invite()
    own = site.survey.waves_of(site.participant(token=token).name)
    for wave in range(-1, 7):
        open_wave(wave)
        coming = next((opening(later) for later in own if later > wave), None)
        if wave in own:
            receipt = respond(relay.url, token, answers=ANSWERS)
            assert (receipt.accepted, receipt.resumed) == (True, False)
            assert (receipt.wave, receipt.next) == (wave + 1, coming)
        relay.seen.clear()
        receipt = respond(relay.url, token, answers=never)
        assert (receipt.accepted, receipt.wave, receipt.next) == (False, None, coming)
        assert relay.heard_of_nobody
        paid = sum(each <= wave for each in own) * site.survey.wave_epsilon
        assert receipt.total_epsilon == pytest.approx(paid)
    assert collector.results(site.path, wave="all").respondents == 2


def test_the_total_is_checked_before_anything_else(site, relay, open_wave):
    for wave in -1, 0:
        open_wave(wave)
        with pytest.raises(ProtocolError, match="above the limit of 5"):
            respond(relay.url, site.invite(), answers=never)
    assert site.survey.wave_epsilon < 5
    assert relay.heard_of_nobody


@pytest.mark.parametrize("protocol", ["compact", "plain"])
def test_no_clock_spare_invitation_or_refusal_gets_more_than_the_waves_agreed(rogue_for, protocol):
    whole, draw = in_waves(count=6, each=2, protocol=protocol), random.Random(1)
    rogue, relay = rogue_for(whole)
    tricks = [b"", json_reply(403, error="no", code="too_late"), None, None, None]
    relay.meddle = lambda seen, honest: (
        trick if seen.body and (trick := draw.choice(tricks)) is not None else honest()
    )
    for visit in range(90):
        rogue.now = 1000 + 100 * (visit // 15 + draw.choice([-1, 0, 0, 1]))
        with suppress(ProtocolError, UnavailableError):
            respond(relay.url, rogue.invite(draw.randrange(4)), answers=ANSWERS, timeout=0.1)
        disclosed = rogue.disclosures(relay.messages)
        assert spent() >= len(disclosed) * whole.items[0].true_epsilon - 1e-9
        assert spent() <= whole.true_epsilon + 1e-9
    assert all(len(reports) == 1 for reports in disclosed.values())
    assert len({participant for participant, *_ in disclosed}) == 1
    assert 1 <= len({whole.wave_of(item) for _, item, _ in disclosed}) <= 2


def test_stalled_pledges_cannot_be_saved_up(rogue_for):
    whole = in_waves(epsilon=1)
    rogue, relay = rogue_for(whole)
    refusal = json_reply(403, error="over", code="too_late")
    for wave in 0, 2, 3:
        rogue.now = 1000 + 100 * wave
        relay.meddle = lambda seen, honest, wave=wave: (
            honest() if not seen.body else b"" if f"/{2 * wave}/m" in seen.path else refusal
        )
        with pytest.raises(UnavailableError):
            respond(relay.url, rogue.invite(), answers=ANSWERS)
        assert (stored("item"), spent()) == ([2 * wave, 2 * wave + 1], whole.wave_epsilon)
    relay.mend()
    for wave in range(3):
        rogue.now = 1000 + 100 * wave
        assert not respond(relay.url, rogue.invite(), answers=never).accepted
    rogue.now = 1000 + 100 * 9
    assert respond(relay.url, rogue.invite(), answers=never).total_epsilon == 0
    assert not stored("item")
    assert not rogue.disclosures(relay.messages)


@pytest.mark.parametrize(("first", "second"), [(0, 1), (1, 0)])
def test_two_runs_that_are_told_different_times_keep_one_undisclosed_wave(rogue_for, first, second):
    rogue, relay = rogue_for(in_waves(epsilon=1))

    def overtaken(_):
        rogue.now = 1000 + 100 * second
        stall(relay, rogue.invite(), 0, answers=ANSWERS)
        relay.at("messages/0", lambda _: b"")
        return ANSWERS

    rogue.now = 1000 + 100 * first
    with pytest.raises(UnavailableError if first else ProtocolError):
        respond(relay.url, rogue.invite(), answers=overtaken)
    assert stored("item") == [2, 3]


def test_an_interrupted_wave_is_finished_before_the_next(site, relay, open_wave):
    token = site.invite()
    open_wave(0)
    stall(relay, token, 1, answers=ANSWERS, max_epsilon=8)
    open_wave(1)
    receipt = respond(relay.url, token, answers=ANSWERS, max_epsilon=8)
    assert (receipt.wave, receipt.resumed, stored("accepted")) == (2, False, [1] * 4)
    assert collector.results(site.path, wave=1).counts()["accepted"] == 2


def test_a_later_wave_may_go_to_another_port_but_not_to_another_host(
    site, relay, relay_to, open_wave
):
    token, moved = site.invite(), relay_to(site)
    open_wave(0)
    first = respond(relay.url, token, answers=ANSWERS, max_epsilon=8)
    open_wave(1)
    with pytest.warns(VldpWarning, match=f"went to {first.url},"):
        assert respond(moved.url, token, answers=ANSWERS, max_epsilon=8).wave == 2
    alter_ledger("UPDATE answers SET collector = 'survey.example', url = 'https://survey.example'")
    open_wave(2)
    moved.seen.clear()
    with pytest.raises(ProtocolError, match=r"begun at https://survey\.example"):
        respond(moved.url, token, answers=never, max_epsilon=8)
    assert moved.heard_of_nobody
    assert collector.results(site.path, wave="all").respondents == 2


def test_a_wave_is_caught_up_at_another_port_when_nothing_else_is_due(
    tmp_path, relay_to, open_wave
):
    site = Site(tmp_path / "site", in_waves(count=5, each=1))
    relay, moved, token = relay_to(site), relay_to(site), site.invite()
    (own,) = site.survey.waves_of(site.participant(token=token).name)
    open_wave(own)
    stall(relay, token, 1, item=own * len(site.survey.items) + 1, answers=ANSWERS)
    open_wave(own + 1)
    with pytest.warns(VldpWarning, match="your answer went to"):
        receipt = respond(moved.url, token, answers=never)
    assert (receipt.accepted, receipt.wave) == (True, own + 1)


def test_a_wave_that_was_left_too_long_costs_only_what_it_disclosed(site, relay, open_wave):
    token, whole = site.invite(), site.survey
    open_wave(0)
    stall(relay, token, 1, answers=ANSWERS, max_epsilon=8)
    open_wave(2)
    owed = math.fsum([whole.items[0].true_epsilon, whole.wave_epsilon])
    with pytest.raises(ProtocolError, match="above the budget"):
        respond(relay.url, token, answers=never, max_epsilon=8, budget=owed - 0.01)
    receipt = respond(relay.url, token, answers=ANSWERS, max_epsilon=8, budget=owed)
    assert (receipt.wave, receipt.total_epsilon, stored("item")) == (3, owed, [0, 4, 5])


def test_a_wave_that_was_left_too_long_keeps_no_true_answer(rogue_for):
    whole = in_waves(count=1, protocol="paper")
    rogue, relay = rogue_for(whole)
    rogue.now = 1000
    stall(relay, rogue.invite(), 1, answers=ANSWERS)
    assert stored("value") == [1, 0]
    rogue.now = 1200
    assert not respond(relay.url, rogue.invite(), answers=never).accepted
    assert (stored("value"), stored("tape"), stored("disclosed")) == ([None], [None], [1])
    rogue.now, said = 1100, []
    assert not respond(relay.url, rogue.invite(), answers=never, notify=said.append).accepted
    assert "wave 1 could not be finished: your answer was cut off" in said[-1]
    assert not any(seen.path.endswith("messages/2") for seen in relay.seen)
    assert spent() == whole.items[0].true_epsilon


def test_a_dead_end_in_the_last_wave_keeps_no_true_answer_beside_the_next(rogue_for):
    rogue, relay = rogue_for(in_waves(count=2, epsilon=2, protocol="paper"))
    rogue.now = 1000
    stall(relay, rogue.invite(), 1, answers=ANSWERS)
    rogue.now = 1100
    relay.at("items/0/messages/1", lambda _: json_reply(403, error="over", code="too_late"))
    assert respond(relay.url, rogue.invite(), answers=ANSWERS).wave == 2
    assert stored("item") == [0, 2, 3]
    assert stored("value") == stored("tape") == [None] * 3


@pytest.mark.parametrize("now", [None, True, "1000", 1000.5, -1, 10**400])
def test_a_time_that_is_none_is_refused(rogue_for, now):
    rogue, relay = rogue_for(in_waves(epsilon=1))
    rogue.now = now
    with pytest.raises(ProtocolError, match="what time it is"):
        respond(relay.url, rogue.invite(), answers=never)
    assert not epsilon_spent()


def test_the_command_says_what_was_due_and_what_is_next(site, relay, open_wave, cli):
    command = "respond", relay.url, "--token", site.invite(), "--max-epsilon", 8
    open_wave(0)
    first = cli(*command, "--answer", "dark=yes", "--answer", "sync=no")
    assert "it asks in 4 waves of 100s, from 1970-01-01T00:16:40Z, at ε = " in first.err
    assert first.out.startswith("wave 1 accepted")
    again = cli(*command, "--json").json
    assert (again["accepted"], again["wave"], again["next"]) == (
        False,
        None,
        "1970-01-01T00:18:20Z",
    )
    collector.close(site.path)
    open_wave(1)
    assert cli(*command).out.splitlines()[1] == "you have no further wave"
