"""True values leave the ledger's folder once nothing more can be sent of them."""

import os
import random

import pytest

from tests.client.rogue import ANSWERS, staff_survey
from tests.client.support import forget, ledger_path, stall, stored
from tests.collector.relay import http_reply, json_reply
from vldp import plan_questionnaire
from vldp_core import collector
from vldp_core.client import epsilon_spent, respond
from vldp_core.client.exchange import Exchange
from vldp_core.client.ledger import Ledger
from vldp_core.client.ledger_entry import Entry
from vldp_core.errors import ProtocolError


def on_disk():
    """Return the bytes of the ledger, and of any journal beside it."""
    return b"".join(path.read_bytes() for path in ledger_path().parent.iterdir())


def test_a_refused_report_erases_and_refunds_the_later_items(rogue_for, monkeypatch):
    rogue, relay = rogue_for(staff_survey())

    def receipt(honest):
        honest()
        (session,) = rogue.sessions.values()
        return http_reply(200, session.verdict.receipt)

    relay.at("messages/1", receipt)
    monkeypatch.setattr("vldp_core.protocols.sessions.check_claims", lambda *_: [False])
    with pytest.raises(ProtocolError, match="refused the report"):
        respond(relay.url, rogue.invite(), answers=ANSWERS)
    assert stored("value") == [None]
    assert epsilon_spent() == {"localhost": rogue.questionnaire.items[0].true_epsilon}


def test_a_collector_with_a_new_offer_has_the_later_items_erased(rogue_for):
    rogue, relay = rogue_for(staff_survey())
    stall(relay, rogue.invite(), 1, item=0, answers=ANSWERS)
    rogue.sessions.clear()
    with pytest.raises(ProtocolError, match="replies differently"):
        respond(relay.url, rogue.invite())
    assert stored("value") == [None]


@pytest.mark.parametrize("end", ["refused the request", "replies differently"])
def test_a_dead_end_erases_the_value_that_paper_holds_after_disclosing(rogue_for, end):
    rogue, relay = rogue_for(staff_survey(protocol="paper"))
    stall(relay, rogue.invite(), 1, item=0, answers=ANSWERS)
    tape = stored("tape")[0]
    if end == "refused the request":
        relay.at("messages/1", lambda _: json_reply(409, error="no", code="used"))
    else:
        rogue.sessions.clear()
    with pytest.raises(ProtocolError, match=f"{end}.*what was sent stands"):
        respond(relay.url, rogue.invite())
    assert (stored("value"), stored("tape"), stored("disclosed")) == ([None], [None], [1])
    assert tape[:32] not in on_disk()
    assert epsilon_spent() == {"localhost": rogue.questionnaire.items[0].true_epsilon}


def test_a_collector_that_relents_after_a_dead_end_gets_nothing_new(new_site, relay_to):
    site = new_site("paper")
    relay, token = relay_to(site), site.invite()
    relay.at("messages/1", lambda _: json_reply(409, error="no", code="used"))
    with pytest.raises(ProtocolError, match="what was sent stands"):
        respond(relay.url, token, 2)
    before = set(relay.messages)
    relay.mend()
    with pytest.raises(ProtocolError, match="cannot be finished"):
        respond(relay.url, token, pytest.fail)
    assert set(relay.messages) == before


def test_no_byte_of_a_sent_value_or_its_randomness_is_left(rogue_for):
    answers = {"a": 0x03A5C7, "b": 0x02E9B1}
    questions = [{"name": name, "choices": 2**18} for name in answers]
    rogue, relay = rogue_for(plan_questionnaire(questions, epsilon=2, ask="all"))
    stall(relay, rogue.invite(), 0, item=0, answers=answers)
    secrets = [stored("tape")[0], *(value.to_bytes(3) for value in answers.values())]
    assert all(secret in on_disk() for secret in secrets)
    respond(relay.url, rogue.invite())
    left = on_disk().replace(rogue.questionnaire.digest, b"")
    assert not any(secret in left for secret in secrets)


def test_no_copy_is_left_by_rows_that_move_between_pages():
    draw = random.Random(1)
    values = {item: 2**62 + draw.getrandbits(62) for item in range(300)}
    secrets = [value.to_bytes(8) for value in values.values()]
    whole = plan_questionnaire([{"name": "many", "choices": 300, "multiple": True}])
    ledger = Ledger(ledger_path(), whole, Entry("id", b"", b"", "host", "url", b""))
    entry, _ = ledger.reserve(values)
    for item, size in enumerate([100, 400, 1000, 2500, 5000]):
        tape, exchange = os.urandom(size), entry.items[item]
        secrets += [tape[:16], tape[-16:]]
        for following in (Exchange(values[item], tape), Exchange(None, None, bytes(size), True)):
            exchange = ledger.swap(entry, item, exchange, following)
    assert secrets[299] in on_disk()
    ledger.withdraw(entry, item, exchange, for_good=True)
    left = on_disk()
    assert not any(secret in left for secret in secrets)


@pytest.mark.parametrize(
    "fault", ["gateway", "stripped header", "damaged body", "replaced link", "closed"]
)
def test_paper_finishes_after_a_refusal_that_can_be_lifted(new_site, relay_to, host, fault):
    site = new_site("paper")
    relay, token = relay_to(site), site.invite()
    stall(relay, token, 1)
    if fault == "closed":
        forget(site, relay, host)
        collector.close(site.path, db=site.db)
    else:
        refusal = {
            "gateway": json_reply(403, error="Forbidden"),
            "stripped header": json_reply(401, error="no invitation", code="invitation"),
            "replaced link": json_reply(403, error="revoked", code="revoked"),
            "damaged body": json_reply(400, error="altered", code="malformed"),
        }[fault]
        relay.at("messages/1", lambda _: refusal)
    with pytest.raises(ProtocolError, match="what was sent stands"):
        respond(relay.url, token, pytest.fail)
    relay.mend()
    if fault == "closed":
        collector.reopen(site.path, db=site.db)
    assert respond(relay.url, token, pytest.fail).resumed
    assert all(len(set(relay.bodies(step))) == 1 for step in range(3))
    assert (site.counts(), stored("value")) == ((1, 0, 0), [None])


def test_a_refusal_that_can_be_lifted_spares_only_the_item_that_is_half_sent(rogue_for):
    rogue, relay = rogue_for(staff_survey(protocol="paper"))
    relay.at("messages/1", lambda _: json_reply(403, error="Forbidden"))
    with pytest.raises(ProtocolError, match="what was sent stands"):
        respond(relay.url, rogue.invite(), answers=ANSWERS)
    assert stored("item") == [0]
    assert stored("value") != [None]
    assert epsilon_spent() == {"localhost": rogue.questionnaire.items[0].true_epsilon}
