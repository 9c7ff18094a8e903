"""Results by group, weighted, and for a population."""

import math

import numpy as np
import pytest
from statsmodels.regression.linear_model import WLS

import vldp
from benchmarks.group_accuracy import coverage, marked
from tests.results.tallies import expected
from vldp import InputError, VldpWarning
from vldp_core.results.counted import Analysis, Census, Counted
from vldp_core.results.differences import between_segments
from vldp_core.results.documents import Measured, Subject
from vldp_core.results.estimating import estimate_questions

GROUPS = {"team": ["a", "b", "c"], "site": ["north", "south"]}
ANSWERS = {"team": list("aaab") * 50, "site": ["north"] * 200, "q": list("yyyn") * 50}


def run(**options):
    asked = vldp.plan_questionnaire([{"name": "q", "choices": ["y", "n"]}], groups=GROUPS)
    return vldp.run(ANSWERS, asked, simulate=True, seed=1, **options)


def differences(*figures):
    subject = Subject("q", "mean")
    return between_segments([({"g": str(n)}, {subject: f}) for n, f in enumerate(figures)])


@pytest.mark.parametrize(
    "question",
    [
        {"choices": ["x", "y", "z"]},
        {"choices": ["x", "y"], "optional": True},
        {"range": [0, 2], "levels": 3},
    ],
    ids=["shares", "optional", "mean"],
)
def test_weighted_figures_agree_with_statsmodels_on_data_without_noise(question):
    """Each tally is the one expected, and ε is so high that the error is all from sampling."""
    asked = vldp.plan_questionnaire([{"name": "q", **question}], groups=GROUPS, epsilon=10)
    held = {(0, 0): [900, 200, 100], (0, 1): [100, 300, 200], (1, 0): [50, 150, 700]}
    census = Census(("team",), {(0,): 2000, (1,): 7000})
    counted = {s: Counted({0: expected(asked.items[0], h)}, sum(h)) for s, h in held.items()}
    found = estimate_questions(asked, counted, Analysis(None, (), census, True), "skipped")["q"]

    levels = np.concatenate([np.repeat([0, 1, 2], counts) for counts in held.values()])
    weights = np.repeat([2000 / 1800, 7000 / 900], [1800, 900])
    answered = levels < 2 if question.get("optional") else levels >= 0
    figures = [(levels, found.mean.value, found.mean.stderr)] if found.mean else []
    figures += [(levels == n, row.share, row.stderr) for n, row in enumerate(found.estimates)]
    assert figures
    for values, value, stderr in figures:
        model = WLS(1.0 * values[answered], np.ones(answered.sum()), weights[answered])
        fit = model.fit(cov_type="HC0")
        assert value == pytest.approx(fit.params[0], abs=1e-9)
        assert stderr == pytest.approx(fit.bse[0], rel=0.03)


@pytest.mark.parametrize(("weighted", "population"), [(True, False), (False, True), (True, True)])
@pytest.mark.slow
def test_intervals_cover(weighted, population):
    """Over this many surveys, the share that cover varies by about one point."""
    assert 0.925 <= coverage(100, 4, weighted=weighted, population=population) <= 0.975


@pytest.mark.slow
def test_groups_that_do_not_differ_are_seldom_marked():
    assert marked(80, [12, 60, 300], 8) <= 0.05


def test_a_group_that_differs_is_marked():
    assert marked(10, [300, 300, 300], 4, tilt=0.4) == 1


def test_a_difference_is_from_the_other_groups_by_their_reports():
    first, *_ = differences(Measured(5, 1, 100), Measured(1, 1, 100), Measured(3, 0.5, 400))
    assert first.difference == pytest.approx(5 - 2.6)
    assert first.stderr == pytest.approx(math.sqrt(1 + 0.2**2 + 0.4**2))
    assert first.p == pytest.approx(3 * math.erfc(2.4 / math.sqrt(2.4)))
    assert (first.low > 0, first.clear) == (True, False)


def test_two_groups_are_one_comparison():
    both = differences(Measured(2.8, 1, 100), Measured(0, 1, 100))
    assert [each.mark for each in both] == [1, -1]


def test_a_few_reports_that_agree_do_not_make_a_mark():
    assert not differences(Measured(0, 0.01, 5), Measured(0.3, 0.015, 1000))[0].clear


def test_combinations_and_differences_are_in_the_json():
    document = run(by=["site", "team"]).to_dict()
    assert [(entry["group"]["team"], entry["respondents"]) for entry in document["by"]] == [
        ("a", 150),
        ("b", 50),
    ]
    first = document["differences"][0]
    assert first["group"] == {"site": "north", "team": "a"}
    assert (first["category"], first["clear"]) == ("y", True)
    assert not {"by", "differences"} & set(run().to_dict())


def test_people_with_no_respondents_are_left_out_with_a_warning():
    with pytest.warns(VldpWarning, match="nobody in 'c' has responded"):
        found = run(weights={"team": {"a": 1, "b": 3, "c": 4}})
    assert found["q"].estimates[0].true == pytest.approx(0.25)
    assert "leave out 'c', 50% of the population" in " ".join(str(found).split())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": {"team": {"a": 1}}}, "no count for 'b'"),
        ({"by": "floor"}, "unknown group 'floor'; choose from 'team', 'site'"),
        ({"by": ["team", "team"]}, "named twice"),
    ],
)
def test_options_that_do_not_fit_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


@pytest.mark.parametrize("options", [{"by": "team"}, {"weights": {"a": 1}}])
def test_a_survey_without_groups_says_so(options):
    with pytest.raises(InputError, match=r"\[groups\]"):
        vldp.run(["a", "b"], simulate=True, **options)
