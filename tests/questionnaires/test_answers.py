import locale
import math
from collections import Counter

import pytest

from tests.questionnaires.examples import AGE, ANSWERS, HEALTH, USED, VISITS, only, staff
from vldp import InputError

STAFF, OPTIONAL = staff(), staff(optional=True)


def prompt(question):
    return only(question).prompts[0]


def test_every_item_gets_a_category():
    top = STAFF.questions[1].levels - 1
    assert STAFF.encode(ANSWERS) == [1, top, 1, 0, 0, 1, 4]
    assert [asked.name for asked in STAFF.prompts] == list(ANSWERS)


def test_no_answer_is_a_category_of_its_own():
    last = [len(item.categories) - 1 for item in OPTIONAL.items]
    assert OPTIONAL.encode({}) == OPTIONAL.encode(dict.fromkeys(ANSWERS, "")) == last
    assert OPTIONAL.encode({"used": [], "age": 18})[2:] == [0, 0, 0, 0, 3 * 4 + 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"health": "secret"}, "question 'health': the answer is not one of the choices: 'good'"),
        ({"health": None}, "question 'health': it needs an answer"),
        ({"visits": "secret"}, "question 'visits': .*not a number"),
        ({"visits": math.inf}, "not a number"),
        ({"visits": True}, "not a number"),
        ({"age": 17.77}, "question 'age': the number is outside the bins, which cover 18 or more"),
        ({"used": ["post", "secret"]}, "question 'used': the answer is not one of the choices"),
        ({"used": "post;secret"}, "not one of the choices"),
        ({"used": {"post": False}}, "give a list"),
        ({"secret": 1}, "unknown name; the questions are 'health'"),
    ],
)
def test_a_bad_answer_is_named_but_not_shown(change, message):
    with pytest.raises(InputError, match=message) as caught:
        STAFF.encode(ANSWERS | change)
    assert "secret" not in str(caught.value)
    assert "17.77" not in str(caught.value)


def test_a_multiple_question_may_not_be_forgotten():
    with pytest.raises(InputError, match="'used': it needs an answer"):
        STAFF.encode({name: ANSWERS[name] for name in ("health", "visits", "age")})


def test_rounding_is_to_a_neighbour_and_unbiased():
    questionnaire = only(VISITS | {"levels": 5})
    levels = Counter(questionnaire.encode({"visits": 6.5})[0] for _ in range(4000))
    assert set(levels) == {1, 2}
    assert abs(levels[2] / 4000 - 0.3) < 6 * math.sqrt(0.3 * 0.7 / 4000)
    assert [questionnaire.encode({"visits": x})[0] for x in (-5, 0, 15, 20, 1e99)] == [
        0,
        0,
        3,
        4,
        4,
    ]


def test_a_bin_holds_its_lower_edge_only():
    encode = only(AGE).encode
    assert [encode({"age": x})[0] for x in (18, "29.99", 30, 1e9)] == [0, 0, 1, 2]
    with pytest.raises(InputError, match="outside the bins"):
        prompt(AGE | {"bins": [0, 1, 2]}).read(2)


@pytest.mark.parametrize(
    ("point", "thousands", "number"), [(".", ",", 72_000), (",", ".", 72), (".", "", None)]
)
def test_only_the_locale_settles_a_comma(monkeypatch, point, thousands, number):
    monkeypatch.setenv("LC_ALL", "C")
    conventions = {"decimal_point": point, "thousands_sep": thousands}
    monkeypatch.setattr(locale, "localeconv", lambda: conventions)
    read = prompt({"name": "pay", "range": [0, 10**6]}).read
    assert read("3,5") == 3.5
    if number:
        assert read("72,000") == number
    else:
        with pytest.raises(InputError, match="thousands or decimals"):
            read("72,000")


def test_a_person_picks_by_number_and_a_program_by_label():
    health = prompt(HEALTH)
    assert health.menu == ["1. good", "2. fair", "3. poor"]
    assert [health.read(health.parse(typed)) for typed in (" 3 ", "Fair")] == [2, 1]
    for refused in lambda: health.parse("4"), lambda: health.parse("0"), lambda: health.read("1"):
        with pytest.raises(InputError):
            refused()


def test_numbers_among_the_labels_turn_numbering_off():
    children = prompt({"name": "children", "choices": ["0", "1", "2 or more"]})
    assert children.menu == ["- 0", "- 1", "- 2 or more"]
    assert children.read(children.parse("1")) == 1
    with pytest.raises(InputError):
        children.parse("3")


def test_a_menu_cannot_command_the_terminal():
    assert prompt({"name": "q", "choices": ["a\x1b[2J", "b"]}).menu[0] == r"1. a\x1b[2J"


@pytest.mark.parametrize(
    ("typed", "ticked"),
    [
        ("1,3", {0, 2}),
        ("1 3", {0, 2}),
        ("Email, phone, mobile; 3", {0, 1, 2}),
        ("post,post,", {2}),
        ("none", set()),
        ("", set()),
    ],
)
def test_several_choices_on_a_line(typed, ticked):
    used = prompt(USED)
    assert used.read(used.parse(typed)) == ticked


def test_an_empty_line_is_no_answer_only_where_that_is_allowed():
    for asked in OPTIONAL.prompts:
        assert asked.read(asked.parse(" ")) is None
        assert asked.hint.endswith("nothing for no answer")
    with pytest.raises(InputError, match="needs an answer"):
        prompt(VISITS).parse("")
