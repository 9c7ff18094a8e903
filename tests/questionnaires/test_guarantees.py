"""The budget, the choice of items and the rounding, at their very edges."""

import hashlib
import math
import random
from dataclasses import replace

import pytest

from tests.questionnaires.examples import AGE, HEALTH, USED, VISITS, only
from tests.questionnaires.generate import LONG, STAFF, edited, frozen, krr, question
from tests.questionnaires.test_format import fields
from vldp import InputError
from vldp_core.planning import plan_questionnaire
from vldp_core.questionnaires import Questionnaire, format_2


def test_the_budget_is_exact_to_the_last_digit():
    """ln 27 rounds down, and a third of that rounds up to above ln 3. So each item passes alone."""
    questions, below = [question("m", "multiple", "", choices=3)], 3.295836866004329
    data = frozen("edge", below, 3, questions, [krr(3, 1)] * 3)
    with pytest.raises(InputError, match="its items add up to"):
        Questionnaire.from_dict(data)
    assert Questionnaire.from_dict(data | {"epsilon": math.nextafter(below, 4)}).ratio == 27


@pytest.mark.parametrize(("ratio", "epsilon"), [(27, 3.295836866004329), (216, 5.375278407684165)])
def test_the_planner_keeps_to_a_budget_whose_share_rounds_up(ratio, epsilon):
    planned = only(USED, epsilon=epsilon, ask=3)
    assert ratio / 2 < planned.ratio < ratio
    assert Questionnaire.from_dict(planned.to_dict()).items == planned.items


@pytest.mark.parametrize("key", ["epsilon", "categories", "id"])
def test_an_item_has_no_keys_beyond_its_table(key):
    with pytest.raises(InputError, match=f"unknown item key '{key}'"):
        Questionnaire.from_dict(edited(STAFF, ["items", 0], krr(8, 3) | {key: 4}))


def test_the_items_must_be_those_of_the_questions():
    questionnaire = Questionnaire.from_dict(STAFF)
    with pytest.raises(InputError, match="not those of the questions"):
        replace(questionnaire, items=questionnaire.items[::-1])


@pytest.mark.parametrize("keys", [HEALTH, VISITS, AGE, USED], ids=lambda keys: keys["name"])
def test_the_digest_says_whether_a_question_is_optional(keys):
    document, items = only(keys).to_dict(), only(keys).items
    changed = edited(document, ["questions", 0, "optional"], True)
    assert format_2.digest(document, items) != format_2.digest(changed, items)


def test_the_items_asked_come_from_all_of_a_hash_of_digest_and_participant():
    questionnaire = Questionnaire.from_dict(LONG | {"ask": 1})
    for participant in b"ann", b"bob", b"eve":
        stream = hashlib.shake_256(fields("vldp/2/asked", questionnaire.digest, participant))
        assert questionnaire.asked(participant) == [int.from_bytes(stream.digest(16)) % 40]


@pytest.mark.parametrize(("number", "ups"), [(5, 0), (5.625, 8), (7.5, 32), (9.375, 56)])
def test_rounding_is_exactly_unbiased_and_draws_from_the_operating_system(number, ups, monkeypatch):
    questionnaire, draws = only(VISITS | {"levels": 5}), iter(range(64))
    monkeypatch.setattr(random.SystemRandom, "random", lambda _: next(draws) / 64)
    levels = [questionnaire.encode({"visits": number})[0] for _ in range(64)]
    assert levels == [2] * ups + [1] * (64 - ups)


def test_a_label_such_as_an_ordinal_is_not_taken_for_a_place_in_the_menu():
    (year,) = plan_questionnaire([{"name": "year", "choices": ["2.", "3.", "4."]}]).prompts
    assert year.menu == ["- 2.", "- 3.", "- 4."]
    assert [year.read(year.parse(label)) for label in year.labels] == [0, 1, 2]
