import math

import pytest

from tests.questionnaires.examples import AGE, BOTH, HEALTH, USED, VISITS, only, staff
from vldp import InputError, VldpWarning, plan
from vldp_core.planning import forecast, plan_questionnaire, read_questionnaire


@pytest.mark.parametrize(
    ("questions", "message"),
    [
        ([], "questions must be a list"),
        (HEALTH, r"start each with \[\[questions\]\]"),
        (["health"], "question 1: it must be a table of keys"),
        ([HEALTH, {"choices": 2}], "question 2: it has no name; add"),
        ([HEALTH, AGE | {"name": "Health"}], "question 2: an earlier question has the name"),
        ([HEALTH | {"name": "a=b"}], "question 1: name must not"),
        ([HEALTH | {"name": 1}], "name must be text; put it in quotes"),
        ([{"name": "q"}], "question 'q': it needs one of 'choices', 'range', 'bins', 'free_text'"),
        ([{"name": "q", "choises": 2}], "question 'q': unknown key 'choises'; write 'choices'"),
        ([{"name": "q", "options": 2}], "unknown key 'options'; write 'choices'"),
        ([HEALTH | {"question": "How?"}], "unknown key 'question'; write 'text'"),
        ([HEALTH | {"epsilon": 2}], "'health': the total epsilon, 1, is too small for the 2 of"),
        ([HEALTH | {"tolerance": 2}], "'health': tolerance is for all questions"),
        ([HEALTH | {"range": [0, 1]}], "'health': it has both choices and range; keep one"),
        ([HEALTH | {"choices": ["a"]}], "'health': in choices, .*at least 2"),
        ([HEALTH | {"choices": ["a", "A"]}], "'health': in choices, .*listed twice"),
        ([HEALTH | {"choices": [["a"], "b"]}], "choices must be a list of labels"),
        ([HEALTH | {"optional": "yes"}], "'health': optional must be true or false"),
        ([HEALTH | {"column": ["a"]}], "'health': column must be a column's name"),
        ([USED | {"column": ["a"]}], "'used': column lists 1 for 3 choices"),
        ([VISITS | {"multiple": True}], "'visits': multiple does not apply to a range question"),
        ([VISITS | {"range": [5, 1]}], "'visits': range must rise; put the smaller"),
        ([VISITS | {"range": [0, math.inf]}], "range must have finite ends"),
        ([VISITS | {"range": "0-20"}], "range must be the least and the greatest"),
        ([VISITS | {"range": ["0", "9"]}], "range must hold numbers, without quotes"),
        ([VISITS | {"range": [0, math.nan]}], "range must hold numbers from"),
        ([VISITS | {"levels": 1}], "levels must be a whole number from 2 to 256"),
        ([AGE | {"bins": [1, 2]}], "'age': bins must list the edges"),
        ([AGE | {"bins": [1, 2, 2]}], "'age': bins must rise; sort"),
        ([HEALTH, BOTH], "'both': cross names 'age', .*choose from 'health'"),
        ([HEALTH, AGE, BOTH | {"optional": True}], "optional does not apply to a cross"),
        ([USED, AGE, BOTH | {"cross": ["used", "age"]}], "cross names 'used'"),
    ],
)
def test_a_mistake_names_the_question_the_key_and_the_remedy(questions, message):
    with pytest.raises(InputError, match=message):
        plan_questionnaire(questions)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ask": 2}, 'ask must be "best", "all", "auto" or a whole number from 1 to 1'),
        ({"ask": True}, "ask must be"),
        ({"titel": "x"}, "unknown key 'titel'; write 'title'"),
        ({"description": "x"}, "unknown key 'description'; write 'intro'"),
        ({"categories": 3}, "drop categories"),
        ({"mechanism": "rappor"}, "^unknown mechanism"),
        ({"epsilon": 11}, "epsilon must be from"),
    ],
)
def test_a_mistake_outside_the_questions(settings, message):
    with pytest.raises(InputError, match=message):
        read_questionnaire({"questions": [HEALTH]} | settings)


def test_a_cross_may_come_before_its_questions():
    items = plan_questionnaire([BOTH, HEALTH, AGE]).items
    assert [len(item.categories) for item in items] == [9, 3, 3]


def test_a_lone_question_needs_no_list():
    lone = read_questionnaire({"question": "Do you smoke?", "categories": "yes,no", "epsilon": 2})
    assert (lone.single, lone.prompts[0].wording, lone.epsilon) == (None, "Do you smoke?", 2)
    assert lone.encode({"answer": "no"}) == [1]


def test_the_survey_options_apply_to_every_item():
    items = staff(mechanism="oue", protocol="paper", group="secp256k1").items
    assert {(i.mechanism, i.protocol, i.group) for i in items} == {("oue", "paper", "secp256k1")}


@pytest.mark.parametrize(
    ("epsilon", "levels", "variance"), [(1, 2, 4.68), (2, 3, 1), (4, 5, 0.177)]
)
def test_a_range_gets_the_levels_with_the_least_variance(epsilon, levels, variance):
    assert only(VISITS, epsilon=epsilon).questions[0].levels == levels
    planned = only(VISITS, epsilon=epsilon, protocol="coin", tolerance=0)
    worst = (forecast(planned, 1).widest.relative_margin / 1.959964) ** 2
    assert 4 * worst == pytest.approx(variance, rel=0.005)


@pytest.mark.parametrize(("epsilon", "best"), [(1, 1), (6, 2), (10, 3)])
def test_the_planner_asks_the_number_with_the_least_margin(epsilon, best):
    def mean_margin(ask):
        rows = forecast(staff(epsilon=epsilon, ask=ask, tolerance=0.01), 1000).questions
        return sum(row.relative_margin for row in rows)

    planned = staff(epsilon=epsilon)
    assert planned.ask == best
    assert mean_margin(best) <= 1.01 * min(map(mean_margin, range(1, 8)))
    alternatives = forecast(planned, 1000).alternatives()
    assert min(alternatives, key=alternatives.get) == best


def test_a_questionnaire_can_be_too_long_for_its_budget():
    long = {"name": "q", "choices": 100, "multiple": True}
    with pytest.raises(InputError, match=r"too long for its budget: .* ask 20 or fewer"):
        only(long, ask="all")
    assert forecast(only(long), 10_000).too_long
    assert not forecast(only(long), margin=0.1).too_long
    assert not forecast(staff(), 10_000).too_long


@pytest.mark.parametrize("survey", [staff(), plan(2), plan(300)])
def test_the_respondents_needed_are_the_fewest_that_meet_the_margin(survey):
    needed = forecast(survey, margin=0.03)
    fewer = forecast(survey, needed.respondents - 1)
    assert needed.widest.relative_margin <= 0.03 < fewer.widest.relative_margin


def test_a_yes_or_no_has_the_margin_of_its_standard_error():
    survey = plan(2)
    expected = 1.96 * survey.standard_error(10_000) / 10_000
    assert forecast(survey, 10_000).widest.margin == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"margin": 3},
        {"margin": math.nan},
        {"respondents": 0},
        {"respondents": 5, "margin": 0.1},
    ],
)
def test_a_forecast_takes_one_sensible_goal(arguments):
    with pytest.raises(InputError):
        forecast(plan(2), **arguments)


def test_bins_written_as_pairs_get_a_warning():
    with pytest.warns(VldpWarning, match="'age' has the bins '18 to under 29', '29 to under 30'"):
        only(AGE | {"bins": [18, 29, 30, 49, 50, math.inf]})
