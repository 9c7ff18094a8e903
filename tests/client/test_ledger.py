"""The ledger's file: where it is, what it holds, and what is done when it is damaged."""

import os

import pytest

from tests.client.support import alter_ledger, ledger_path, stall, stored
from tests.support import LN_3
from vldp_core.client import epsilon_spent, respond
from vldp_core.errors import InputError, ProtocolError, VldpWarning
from vldp_core.mechanisms import KRR


@pytest.fixture
def home(monkeypatch, tmp_path):
    monkeypatch.delenv("VLDP_STATE")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path)
    return tmp_path / "home"


def test_secrets_leave_the_ledger_as_soon_as_they_can(new_site, relay_to):
    site = new_site(table=KRR(3, 150, 50))  # Its report fills whole pages, which are then freed.
    relay, token = relay_to(site), site.invite()
    stall(relay, token, 0)
    (tape,) = stored("tape")
    assert tape in ledger_path().read_bytes()
    stall(relay, token, 1)
    assert stored("value") == stored("tape") == [None]
    respond(relay.url, token, 2)
    (content,) = (path.read_bytes() for path in ledger_path().parent.iterdir())
    for secret in (tape, relay.bodies(1)[0][-64:], token.encode()):
        assert secret not in content


def test_without_a_usable_ledger_nothing_is_sent(site, relay, tmp_path):
    (tmp_path / "ledger.sqlite").write_text("damaged " * 100)
    for state in (tmp_path, tmp_path / "ledger.sqlite"):
        with pytest.raises(InputError, match="cannot use the ledger"):
            respond(relay.url, site.invite(), 0, state=state)
    assert relay.heard_of_nobody


def test_the_ledger_is_private_and_a_newer_one_is_refused(site, relay):
    token, path = site.invite(), ledger_path()
    respond(relay.url, token, 0)
    assert [path.stat().st_mode & 0o777, path.parent.stat().st_mode & 0o777] == [0o600, 0o700]
    path.chmod(0o644)
    alter_ledger("PRAGMA user_version = 4")
    with pytest.raises(InputError, match="ledger formats up to 3, not 4"):
        respond(relay.url, token, 0)
    assert path.stat().st_mode & 0o777 == 0o600


def test_epsilon_adds_up_over_a_collectors_surveys_to_the_budget(new_site, relay_to):
    assert epsilon_spent() == {}
    *allowed, last = (new_site(id=name) for name in "abc")
    for site in allowed:
        respond(relay_to(site).url, site.invite(), 0, budget=3)
    relay = relay_to(last)
    with pytest.raises(ProtocolError, match="above the budget of 3"):
        respond(relay.url, last.invite(), 0, budget=3)
    assert relay.heard_of_nobody
    assert epsilon_spent() == {"localhost": pytest.approx(2 * LN_3)}


@pytest.mark.parametrize("size", [0, 1, 99, 4096, 8192])
def test_a_ledger_that_was_cut_short_is_not_taken_for_a_new_one(site, relay, size):
    respond(relay.url, site.invite(), 0)
    os.truncate(ledger_path(), size)
    relay.seen.clear()
    for call in (lambda: respond(relay.url, site.invite(), 0), epsilon_spent):
        with pytest.raises(InputError, match="cannot use the ledger"):
            call()
    assert relay.heard_of_nobody
    assert ledger_path().stat().st_size == size


def test_a_link_to_a_ledger_that_is_gone_is_not_taken_for_a_new_one(site, relay, tmp_path):
    (tmp_path / "ledger.sqlite").symlink_to(tmp_path / "unplugged")
    with pytest.raises(InputError, match="cannot use the ledger"):
        respond(relay.url, site.invite(), 0, state=tmp_path)


def test_a_ledger_is_made_on_a_disk_without_hard_links(site, relay, monkeypatch, tmp_path):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    state = tmp_path / "a b?c#%41"
    respond(relay.url, site.invite(), 0, state=state)
    assert [(path.name, path.stat().st_mode & 0o777) for path in state.iterdir()] == [
        ("ledger.sqlite", 0o600)
    ]


def test_a_relative_xdg_state_home_is_ignored(site, relay, home, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", "relative")
    respond(relay.url, site.invite(), 0)
    monkeypatch.chdir(site.path)
    with pytest.raises(ProtocolError, match="no second answer"):
        respond(relay.url, site.invite(), 0)
    assert epsilon_spent(home / ".local/state/vldp") == {"localhost": pytest.approx(LN_3)}


def test_a_ledger_under_a_relative_xdg_state_home_is_not_passed_over(
    site, relay, home, monkeypatch
):
    respond(relay.url, site.invite(), 0, state="relative/vldp")
    monkeypatch.setenv("XDG_STATE_HOME", "relative")
    with pytest.raises(InputError, match="make XDG_STATE_HOME absolute"):
        epsilon_spent()
    monkeypatch.setenv("XDG_STATE_HOME", str(home.parent / "relative"))
    assert epsilon_spent() == {"localhost": pytest.approx(LN_3)}


def test_other_relative_settings_do_not_pass_in_silence(home, monkeypatch):
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    monkeypatch.setenv("HOME", "relative")
    with pytest.raises(InputError, match="pass --state"):
        epsilon_spent()
    monkeypatch.setenv("VLDP_STATE", "relative")
    with pytest.warns(VldpWarning, match="make it absolute"):
        epsilon_spent()


def test_the_budget_is_checked_before_asking_and_again_after(site, relay, new_site, relay_to):
    other = new_site(id="other")

    def slowly(_):
        respond(relay_to(other).url, other.invite(), 0, budget=2)
        return 0

    for value in (slowly, pytest.fail):
        with pytest.raises(ProtocolError, match="above the budget of 2"):
            respond(relay.url, site.invite(), value, budget=2)
    assert not relay.messages
