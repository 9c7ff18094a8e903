"""A ledger of format 1 knows no keys and no items. It must finish its answers and guard them."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.client.support import STEPS, alter_ledger, ledger_path, stall, stored
from tests.support import LN_3
from vldp_core.client import epsilon_spent, respond
from vldp_core.errors import InputError, ProtocolError
from vldp_core.mechanisms import KRR

FIXTURE = Path(__file__).parents[1] / "collector" / "format_1" / "ledger.sql"


def rewrite_in_format_1():
    rows = alter_ledger(
        "SELECT survey_id, survey_digest, collector, epsilon, participant, accepted, frames, "
        "value, tape FROM answers JOIN items ON answer = number"
    )
    ledger_path().unlink()
    with closing(sqlite3.connect(ledger_path())) as database, database:
        database.executescript(FIXTURE.read_text() + "DELETE FROM answers;")
        database.executemany("INSERT INTO answers VALUES (?,?,?,?,?,?,?,?,?)", rows)


@pytest.mark.parametrize(("protocol", "step"), [one for one in STEPS if "coin" not in one])
def test_an_unfinished_answer_finishes_with_the_same_bytes(new_site, relay_to, protocol, step):
    site = new_site(protocol)
    relay, token = relay_to(site), site.invite()
    stall(relay, token, step, heard=True)
    items = alter_ledger("SELECT * FROM items")
    rewrite_in_format_1()
    assert epsilon_spent() == {"localhost": pytest.approx(LN_3)}
    assert alter_ledger("SELECT * FROM items") == items
    assert respond(relay.url, token, pytest.fail).resumed
    assert len(set(relay.bodies(step))) == 1
    assert site.counts() == (1, 0, 0)
    assert alter_ledger("PRAGMA user_version") == [(3,)]


def test_a_ledger_of_format_2_gains_a_table_and_loses_nothing(site, relay):
    token = site.invite()
    stall(relay, token, 1)
    items = alter_ledger("SELECT * FROM items")
    alter_ledger("DROP TABLE vouched")
    alter_ledger("PRAGMA user_version = 2")
    assert epsilon_spent(by="fact") == {}
    assert alter_ledger("SELECT * FROM items") == items
    assert respond(relay.url, token, pytest.fail).resumed
    assert alter_ledger("PRAGMA user_version") == [(3,)]


def test_the_old_table_leaves_no_secret_behind(site, relay):
    token = site.invite()
    stall(relay, token, 0)
    (tape,) = stored("tape")
    rewrite_in_format_1()
    respond(relay.url, token, 2)
    assert tape not in ledger_path().read_bytes()


@pytest.mark.parametrize("step", [1, None])
def test_an_answer_without_a_key_guards_against_every_key(site, relay, new_site, relay_to, step):
    token = site.invite()
    stall(relay, token, step) if step else respond(relay.url, token, 2)
    rewrite_in_format_1()
    for _ in range(2):
        for asker in (site, new_site(), new_site(table=KRR(3, 7, 1))):
            elsewhere = relay_to(asker)
            with pytest.raises(ProtocolError, match=r"another invitation|has changed"):
                respond(elsewhere.url, asker.invite(), 2)
            assert elsewhere.heard_of_nobody
        assert respond(relay.url, token, pytest.fail).resumed


def test_a_migration_that_fails_leaves_the_ledger_as_it_was(site, relay):
    stall(relay, site.invite(), 0)
    rewrite_in_format_1()
    alter_ledger("CREATE TABLE items (obstacle)")
    before = ledger_path().read_bytes()
    with pytest.raises(InputError, match="cannot use the ledger"):
        epsilon_spent()
    assert ledger_path().read_bytes() == before
