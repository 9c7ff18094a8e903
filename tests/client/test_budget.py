"""A questionnaire costs its ε once, whatever its collector does."""

import math
import tempfile
from contextlib import suppress

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.client.rogue import ANSWERS, staff_survey
from tests.client.support import stall, stored
from tests.collector.relay import http_reply, json_reply
from vldp_core.client import UnavailableError, epsilon_spent, respond
from vldp_core.errors import InputError, ProtocolError
from vldp_core.mechanisms.epsilon import epsilon_of, ratio_limit
from vldp_core.protocols import PROTOCOLS

TRICKS = {
    "answer": lambda honest: honest(),
    "hang up": lambda honest: honest()[:0],
    "stall": lambda _: http_reply(503, b"", "Retry-After: 999"),
    "garble": lambda honest: honest()[:-8] + bytes(8),
    "revoke": lambda _: json_reply(403, error="no", code="revoked"),
    "forget": lambda _: json_reply(409, error="no", code="not_on_record"),
    "conflict": lambda _: json_reply(409, error="no"),
}
RUNS = st.tuples(
    st.integers(0, 2), st.integers(0, 4), st.lists(st.sampled_from(list(TRICKS)), max_size=3)
)
"""Which invitation is used, how many messages are answered, and what is done to the next."""


@pytest.mark.parametrize("protocol", PROTOCOLS)
def test_no_respondents_items_exceed_the_budget(rogue_for, protocol):
    collectors = [rogue_for(staff_survey(ask, protocol, epsilon=2)) for ask in (1, 2, 3)]

    @settings(max_examples=12, phases=[Phase.generate])
    @given(st.sampled_from(collectors), st.lists(RUNS, min_size=2, max_size=4))
    def check(collector, runs):
        rogue, relay = collector
        survey, relay.seen = rogue.questionnaire, []
        with tempfile.TemporaryDirectory() as state:
            for invitation, answered, tricks in [*runs, (3, 0, [])]:
                script = iter(["answer"] * answered + tricks)
                relay.meddle = lambda seen, honest, script=script: TRICKS[
                    next(script, "answer") if seen.body else "answer"
                ](honest)
                with suppress(ProtocolError, UnavailableError):
                    respond(relay.url, rogue.invite(invitation), answers=ANSWERS, state=state)
            charged = epsilon_spent(state)["localhost"]

        disclosed = rogue.disclosures(relay.messages)
        (participant,) = {who for who, _, _ in disclosed}
        items = {item for _, item, _ in disclosed}
        ratio = math.prod(survey.items[item].table.ratio for item in items)
        assert all(len(messages) == 1 for messages in disclosed.values())
        assert items <= set(survey.asked(participant))
        assert ratio <= ratio_limit(survey.epsilon)
        assert epsilon_of(ratio) - 1e-12 <= charged <= survey.true_epsilon

    check()


def test_the_limit_and_the_budget_apply_to_the_total(rogue_for):
    rogue, relay = rogue_for(staff_survey())
    total = rogue.questionnaire.true_epsilon
    for limit in ("max_epsilon", "budget"):
        with pytest.raises(ProtocolError, match="above the"):
            respond(relay.url, rogue.invite(), answers=pytest.fail, **{limit: total - 1e-12})
    assert relay.heard_of_nobody
    options = {"max_epsilon": total + 1e-12, "budget": total}
    assert respond(relay.url, rogue.invite(), answers=ANSWERS, **options).total_epsilon == total


def test_the_total_and_every_value_are_stored_before_the_first_message(rogue_for):
    rogue, relay = rogue_for(staff_survey())
    stall(relay, rogue.invite(), 0, item=0, answers=ANSWERS)
    assert epsilon_spent() == {"localhost": rogue.questionnaire.true_epsilon}
    assert stored("value") == rogue.questionnaire.encode(ANSWERS)


@pytest.mark.parametrize("name", ["visits", "age", "used"])
def test_every_question_needs_its_answer_whichever_items_are_asked(rogue_for, name):
    rogue, relay = rogue_for(staff_survey(ask=1))
    for number in range(4):
        with pytest.raises(InputError, match=name) as caught:
            respond(relay.url, rogue.invite(number), answers=ANSWERS | {name: "private"})
        assert "private" not in str(caught.value)
    assert relay.heard_of_nobody


@pytest.mark.parametrize("change", [{"ask": 1}, {"ask": 3}, {"title": "Another"}])
def test_a_collector_cannot_ask_for_other_items_by_editing_the_questionnaire(rogue_for, change):
    rogue, relay = rogue_for(staff_survey(ask=2))
    rogue.served |= change
    with pytest.raises(ProtocolError, match=r"another survey|unacceptable"):
        respond(relay.url, rogue.invite(), answers=pytest.fail)
    assert relay.heard_of_nobody


def test_a_collector_that_asks_for_another_item_is_refused(rogue_for):
    rogue, relay = rogue_for(staff_survey(ask=1))
    survey, participant = rogue.questionnaire, bytes(16)
    (mine,) = survey.asked(participant)
    other = (mine + 1) % len(survey.items)
    pledge = survey.items[other].client(0, participant).start()
    for reply in (
        http_reply(200, survey.items[other].collector(participant).receive(pledge)),
        http_reply(307, b"", f"Location: /v1/items/{other}/messages/0"),
        json_reply(403, error=f"send item {other}", code="not_asked", items=[other]),
    ):
        relay.at("messages/0", lambda _, reply=reply: reply)
        with pytest.raises(ProtocolError):
            respond(relay.url, rogue.invite(), answers=ANSWERS)
    assert {seen.path for seen in relay.messages} == {f"/v1/items/{mine}/messages/0"}


@pytest.mark.parametrize(("protocol", "kept"), [("compact", 2), ("plain", 3)])
def test_a_refusal_half_way_erases_the_rest_and_keeps_the_binding(rogue_for, protocol, kept):
    rogue, relay = rogue_for(staff_survey(protocol=protocol))
    survey = rogue.questionnaire
    relay.at("items/2/messages/0", TRICKS["revoke"])
    with pytest.raises(ProtocolError, match="what was sent stands"):
        respond(relay.url, rogue.invite(), answers=ANSWERS)
    assert stored("value") == [None] * kept
    spent = sum(item.true_epsilon for item in survey.items[:kept])
    assert epsilon_spent() == {"localhost": pytest.approx(spent)}

    relay.mend()
    with pytest.raises(ProtocolError, match="another invitation"):
        respond(relay.url, rogue.invite(1), answers=pytest.fail)
    with pytest.raises(ProtocolError, match="above the budget"):
        respond(relay.url, rogue.invite(), answers=pytest.fail, budget=spent + 0.1)
    relay.at("invitation", lambda _: json_reply(200, state="begun"))
    assert respond(relay.url, rogue.invite(), answers=ANSWERS).total_epsilon == survey.true_epsilon
    assert [len(sent) for sent in rogue.disclosures(relay.messages).values()] == [1] * 6


def test_a_late_refusal_erases_nothing_that_a_rival_is_sending(rogue_for):
    rogue, relay = rogue_for(staff_survey(ask=3))
    second = rogue.questionnaire.asked(bytes(16))[1]

    def late(honest):
        stall(relay, rogue.invite(), 0, item=second, answers=pytest.fail)
        return TRICKS["revoke"](honest)

    relay.at("messages/0", late)
    with pytest.raises(ProtocolError, match="status 403"):
        respond(relay.url, rogue.invite(), answers=ANSWERS)
    assert respond(relay.url, rogue.invite(), answers=pytest.fail).resumed


def test_an_undisclosed_answer_that_is_replaced_is_not_charged(rogue_for):
    rogue, relay = rogue_for(staff_survey(ask=1))
    total = rogue.questionnaire.true_epsilon
    stall(relay, rogue.invite(), 0, answers=ANSWERS)
    assert respond(relay.url, rogue.invite(1), answers=ANSWERS, budget=total).total_epsilon == total
