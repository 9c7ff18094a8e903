"""The keys that make format 3, and its planner."""

import math

import pytest

import vldp
from tests.questionnaires.examples import AGE, BOTH, HEALTH, USED, VISITS, only, staff
from vldp import InputError, Questionnaire, VldpWarning, forecast, plan_questionnaire

AGREE = ["not at all", "a little", "partly", "mostly", "fully"]
WORK = {
    "name": "work",
    "text": "Agree?",
    "choices": AGREE,
    "rows": {"tools": "Tools.", "load": "Load."},
}
MOOD = {"name": "mood", "score": ["tools", "load"]}
OWN = {"name": "ill", "choices": ["yes", "no"], "epsilon": 1.5}
GERMAN = {
    "How is your health?": "Wie geht es?",
    "good": "gut",
    "fair": "mittel",
    "poor": "schlecht",
}


def margins(questionnaire, respondents=1000):
    return {row.question.name: row.margin for row in forecast(questionnaire, respondents).questions}


def test_only_something_new_gives_format_3():
    assert staff().format == staff(ask=2).format == only(USED | {"tick": 1}).format == 2
    news = [
        *(staff(ask="best"), staff(language="en"), staff(groups={"team": ["a", "b"]})),
        *(only(HEALTH | keys) for keys in ({"report": "shares"}, {"priority": 1}, {"epsilon": 1})),
        plan_questionnaire([HEALTH, VISITS, BOTH | {"cross": ["health", "visits"]}]),
    ]
    for planned in news:
        assert planned.format == 3
        assert Questionnaire.from_dict(planned.to_dict()).digest == planned.digest


@pytest.mark.parametrize(
    ("questions", "message"),
    [
        ([WORK | {"rows": ["a", "b"]}], "'work': rows must name each row"),
        ([WORK, HEALTH | {"name": "Tools"}], "an earlier question has the name 'Tools'"),
        ([WORK | {"column": "Q1"}], "'work': column must name the rows"),
        ([WORK | {"values": [1, 2]}], "'tools': values must list a number for each of the 5"),
        ([WORK | {"report": ["often"]}], "'tools': report names 'often'; choose from"),
        ([WORK | {"report": "median"}], "'tools': report must be"),
        ([WORK | {"report": "nothing"}], 'every question has report = "nothing"'),
        ([VISITS | {"report": "shares"}], "'visits': its report can only be \"mean\""),
        ([VISITS | {"step": 3}], "'visits': step must divide the range"),
        ([USED | {"none": "nothing"}], "'used': none names 'nothing'"),
        ([HEALTH | {"priority": 0}], "'health': priority must be a number from 0.01 to 100"),
        ([HEALTH | {"epsilon": "2"}], "'health': epsilon must be .* take the quotes off"),
        ([WORK, MOOD | {"score": ["pay"]}], "'mood': score names 'pay', .* choose from 'tools'"),
        ([AGE, MOOD | {"score": ["age"]}], "'mood': score names 'age', which has no least and"),
        (
            [WORK, MOOD | {"bins": [0, 4, 8]}],
            "'mood': the score runs from 0 to 8, .* end them with inf",
        ),
        ([WORK, MOOD | {"rows": {"x": "X"}}], "rows does not apply to a score"),
        ([WORK, MOOD | {"epsilon": 1}], "'mood': a score or cross stays within one budget"),
        (
            [HEALTH, OWN, BOTH | {"cross": ["health", "ill"]}],
            "'both': .* 'health' and 'ill' have diff",
        ),
        ([HEALTH, OWN | {"epsilon": 2.99}], "'ill': the total epsilon, 3, is too small"),
        (
            [{"name": n, "choices": 2000} for n in "xy"] + [BOTH | {"cross": ["x", "y"]}],
            "merge some",
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::vldp.VldpWarning")
def test_a_file_that_cannot_be_planned_gets_the_question_and_the_remedy(questions, message):
    with pytest.raises(InputError, match=message):
        plan_questionnaire(questions, epsilon=3, ask="best")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": "secp256k1"}, "The key for the curve is group"),
        ({"group": {"team": ["a", "b"]}}, r"groups of people go under \[groups\]"),
        ({"groups": {"team": ["a", "A"]}}, "group 'team': .*listed twice"),
        ({"translations": {"de": GERMAN}}, 'as language = "en"'),
        (
            {"language": "en", "translations": {"de": {"good": "gut"}}},
            r"'de': it lacks 'How is your health\?', 'fair', 'poor'",
        ),
        (
            {"language": "en", "translations": {"de": GERMAN | {"fair": "Gut"}}},
            "'de': question 'health': .*twice",
        ),
        ({"epsilon": 10.5, "ask": "best"}, "from 0.05 to 10 for the questions that share it"),
    ],
)
def test_a_mistake_in_groups_or_languages(options, message):
    with pytest.raises(InputError, match=message):
        only(HEALTH, **options)


def test_answers_are_matched_in_the_language_that_is_given():
    planned = only(HEALTH, language="en", translations={"de": GERMAN}, groups={"team": ["a", "b"]})
    assert planned.encode({"health": "mittel"}, "de") == planned.encode({"health": "fair"}) == [1]
    assert (planned.languages, planned.words("de")["team"]) == (["en", "de"], "team")
    with pytest.raises(InputError, match="not one of the choices"):
        planned.encode({"health": "fair"}, "de")


def test_budgets_come_out_of_the_total_which_may_pass_10():
    planned = plan_questionnaire([OWN, WORK | {"epsilon": 4}, MOOD, HEALTH], epsilon=12.5)
    budgets = forecast(planned, 1000).to_dict()["budgets"]
    assert [(each["epsilon"], each["answers"]) for each in budgets] == [
        *((7, ["health"]), (1.5, ["ill"]), (4, ["tools", "load"]))
    ]
    assert 12 < planned.true_epsilon <= 12.5
    assert 1.45 < planned.answer_epsilons["ill"] <= 1.5


def test_answers_that_only_feed_a_score_join_its_budget_and_are_not_sent():
    questions = [WORK | {"report": "nothing"}, MOOD | {"score": ["work"], "epsilon": 2}, HEALTH]
    planned = plan_questionnaire(questions, epsilon=3)
    assert {variable.question for variable in planned.holders} == {"mood", "health"}
    assert planned.accounts.protected_by(planned.parts[1]) == ["tools", "load"]
    with pytest.warns(VldpWarning, match="'load': nothing is reported"):
        plan_questionnaire([WORK | {"report": "nothing"}, MOOD | {"score": ["tools"]}])


def test_each_kind_of_report_has_its_json():
    questions = [
        WORK | {"report": ["fully", "mostly"]},
        {"name": "stars", "choices": ["bad", "ok", "good"], "values": [1, 2, 5], "report": "mean"},
        HEALTH | {"report": "nothing"},
        *(MOOD, MOOD | {"name": "low", "bins": [0, 3, math.inf]}),
        *({"name": f"by_{n}", "cross": ["health", n]} for n in ("stars", "tools")),
        {"name": "numbers", "cross": ["stars", "mood"]},
    ]
    rows = {
        "tools": ["fully", "partly"],
        "load": ["fully", "not at all"],
        "stars": ["good", "bad"],
        "health": ["good", "poor"],
    }
    table = {name: column * 4000 for name, column in rows.items()}
    results = vldp.run(table, plan_questionnaire(questions, epsilon=6), simulate=True, seed=1)
    found = {each["name"]: each for each in results.to_dict()["questions"]}
    assert "health" not in found
    (share,) = found["tools"]["estimates"]
    assert (share["category"], share["true"]) == (["mostly", "fully"], 0.5)
    assert (found["stars"]["mean"]["true"], found["mood"]["mean"]["true"]) == (3, 5)
    assert [row["true"] for row in found["low"]["estimates"]] == [0.5, 0.5]
    good, fair, poor = found["by_stars"]["means"]
    assert [(row["category"], row.get("true")) for row in (good, fair, poor)] == [
        ("good", 5),
        ("fair", None),
        ("poor", 1),
    ]
    assert (good["value"], fair["value"]) == (pytest.approx(5, abs=5 * good["stderr"]), None)
    assert "in the category is lost in the noise" in found["by_stars"]["reason"]
    assert [row.get("true") for row in found["by_tools"]["means"]] == [1, None, 0]
    assert found["numbers"]["means"][-1]["true"] == 5


@pytest.mark.parametrize("epsilon", [0.5, 2, 4, 10])
def test_best_is_never_worse_than_format_2(epsilon):
    released = forecast(staff(epsilon=epsilon), 1000)
    best = forecast(staff(epsilon=epsilon, ask="best"), 1000)
    gain = released._designs[0].variance / best._designs[0].variance
    assert gain > 1.05
    assert released.gain_of_best == pytest.approx(gain, rel=0.08)


def test_ticks_are_joined_and_no_item_is_rare():
    ticks = {"name": "t", "choices": 100, "multiple": True}
    planned = plan_questionnaire([ticks, HEALTH | {"priority": 0.01}], epsilon=4, ask="best")
    (part,) = planned.parts
    assert margins(planned)["t"] < 0.75 * margins(only(ticks, epsilon=4))["t"]
    assert min(part.chances) > 0.24 / len(part.chances)


def test_priority_narrows_a_margin_at_the_cost_of_the_others():
    plain, keen = (margins(plan_questionnaire([HEALTH | {"priority": p}, AGE])) for p in (1, 9))
    assert (keen["health"] < 0.85 * plain["health"], keen["age"] > plain["age"]) == (True, True)


def test_the_advice_comes_true():
    questions = [WORK | {"rows": {name: name for name in "abcdef"}}]
    advice = {
        each.change.split()[0]: each.relative_margin
        for each in forecast(plan_questionnaire(questions, epsilon=2), 500).advice()
    }
    followed = {
        "spend": plan_questionnaire(questions, epsilon=3),
        "report": plan_questionnaire([questions[0] | {"report": ["fully"]}], epsilon=2),
    }
    assert list(advice.values()) == sorted(advice.values())
    for change, planned in followed.items():
        assert advice[change] == pytest.approx(max(margins(planned, 500).values()), rel=0.04)


def test_one_liar_moves_a_lone_share_by_one_person():
    (row,) = forecast(only(HEALTH, protocol="coin"), 1000).questions
    p, q = float(row.item.table.p), float(row.item.table.q)
    assert (row.lying, row.withholding) == pytest.approx((1 / 1000, q * (1 - p) / (p - q) / 1000))
    assert forecast(only(HEALTH, protocol="compact"), 1000).questions[0].withholding == 0
    assert forecast(only(HEALTH, protocol="plain"), 1000).questions[0].withholding is None


def test_the_planner_warns_of_what_clients_would_refuse():
    with pytest.warns(VldpWarning, match="clients refuse over 16"):
        only(USED | {"choices": 20}, ask="all", protocol="paper", mechanism="oue", tolerance=0)


def test_plan_shows_a_slip_in_the_bins_or_the_quotes(cli, tmp_path):
    text = '[[questions]]\nname = "pay"\nbins = [0, 1,500, inf]\n'
    (tmp_path / "s.toml").write_text(
        f'{text}[[questions]]\nname = "q"\nchoices = ["oui”, “non", "bof"]\n', "utf-8"
    )
    for command in ("plan",), ("init", tmp_path / "folder"):
        shown = cli(*command, "--survey", tmp_path / "s.toml")
        assert "0 to under 1; 1 to under 500; 500 or more" in shown.out
        assert "oui”, “non" in shown.err
