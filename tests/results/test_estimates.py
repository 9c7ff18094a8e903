import json
from statistics import fmean

import numpy as np
import pytest

from tests.questionnaires.examples import AGE, HEALTH, VISITS, only, staff
from tests.results.tallies import expected, noisy, results_from
from vldp import InputError, estimate
from vldp_core.planning import forecast


def survey_once(questionnaire, held, rng):
    """Ask the lone item of a fixed population, and return the results."""
    return results_from(questionnaire, [noisy(questionnaire.items[0], held[0], rng)], held[0].sum())


@pytest.mark.parametrize("epsilon", [1, 4, 7])
@pytest.mark.parametrize("where", [0.0, 0.5, 0.93])
def test_a_mean_allows_for_its_rounding(epsilon, where):
    rng, size = np.random.default_rng(2), 5000
    questionnaire = only(VISITS, epsilon=epsilon)
    levels = questionnaire.questions[0].levels
    below, rest = divmod(where * (levels - 1), 1)
    chances = np.bincount([int(below), int(below) + 1], [1 - rest, rest], levels)
    means = [
        survey_once(questionnaire, [rng.multinomial(size, chances)], rng)["visits"].mean
        for _ in range(300)
    ]
    errors = np.array([mean.value - 20 * where for mean in means])
    assert abs(errors.mean()) < 4 * errors.std() / 300**0.5
    assert fmean(mean.low <= 20 * where <= mean.high for mean in means) > 0.915
    assert 1.96 * errors.std() < 1.12 * forecast(questionnaire, size).widest.margin


def test_one_question_asked_of_all_has_the_errors_of_a_survey():
    questionnaire = only(HEALTH)
    (item,) = questionnaire.items
    tally = noisy(item, np.array([700, 300, 0]), np.random.default_rng(3))
    rows = results_from(questionnaire, [tally], 1000, "simplex")["health"].estimates
    for row, count in zip(rows, estimate(item, tally, consistent="simplex"), strict=True):
        scaled = [1000 * x for x in (row.share, row.stderr, row.low, row.consistent)]
        assert scaled == pytest.approx(
            [count.count, count.stderr, count.low, count.consistent], rel=0.005
        )


def test_no_share_has_a_wider_margin_than_was_forecast():
    questionnaire = staff(ask=1)
    rows = forecast(questionnaire, 70_000).questions
    widest = [0.0] * len(rows)
    for holders in range(0, 10_001, 500):
        tallies = [
            expected(item, [10_000 - holders, holders, *[0] * (len(item.categories) - 2)])
            for item in questionnaire.items
        ]
        for number, found in enumerate(results_from(questionnaire, tallies, 70_000).questions):
            widest[number] = max([widest[number], *(r.high - r.share for r in found.estimates)])
    del widest[1], rows[1]
    assert all(0.97 < found / row.margin < 1.001 for found, row in zip(widest, rows, strict=True))


def test_shares_are_among_those_who_answered():
    questionnaire = only(HEALTH | {"optional": True}, epsilon=3)
    tally = expected(questionnaire.items[0], [3000, 1500, 500, 5000])
    found = results_from(questionnaire, [tally], 10_000, "ibu")["health"]
    assert [row.share for row in found.estimates] == pytest.approx([0.6, 0.3, 0.1])
    assert [row.consistent for row in found.estimates] == pytest.approx([0.6, 0.3, 0.1])
    assert (found.answered.value, found.reason) == (pytest.approx(0.5), None)


def test_a_ratio_is_withheld_when_few_answered():
    questionnaire = only(VISITS | {"optional": True, "levels": 2})
    tally = expected(questionnaire.items[0], [10, 10, 980])
    (found,) = results_from(questionnaire, [tally], 1000).to_dict()["questions"]
    assert found["mean"] == dict.fromkeys(["value", "stderr", "low", "high"])
    assert "lost in the noise" in found["reason"]
    assert found["answered"]["value"] == pytest.approx(0.02)


@pytest.mark.parametrize(
    ("held", "category", "value", "interval"),
    [
        ([2000, 6000, 2000], "30 to under 50", 40, ["30 to under 50"] * 2),
        ([4990, 4010, 1000], "30 to under 50", 30.05, ["18 to under 30", "30 to under 50"]),
        ([0, 1000, 9000], "50 or more", None, ["50 or more"] * 2),
    ],
)
def test_the_median_of_bins(held, category, value, interval):
    questionnaire = only(AGE, epsilon=2)
    tally = expected(questionnaire.items[0], held)
    median = results_from(questionnaire, [tally], 10_000)["age"].median
    assert [median.category, median.low, median.high] == [category, *interval]
    assert median.value == (value and pytest.approx(value, abs=0.01))


def test_nothing_is_shown_of_an_item_with_too_few_reports():
    questionnaire = staff(optional=True)
    sizes = [99, 99, 99, 99, 5000, 5000, 0]
    tallies = [
        expected(item, [size, *[0] * (len(item.categories) - 1)])
        for item, size in zip(questionnaire.items, sizes, strict=True)
    ]
    results = results_from(questionnaire, tallies, 20_000, "simplex", min_reports=100)
    for found in results.to_dict()["questions"][:3]:
        assert "fewer than 100 reports" in found.pop("reason")
        assert (found.pop("reports"), found.pop("unanswered")) == (99, 0)
        found.pop("range", None)
        found.pop("range", None)
        json.loads(json.dumps(found), parse_float=pytest.fail, parse_int=pytest.fail)
    assert [row.share is None for row in results["used"].estimates] == [True, False, False]


def test_the_document_has_the_keys_that_scripts_rely_on():
    questionnaire = staff()
    tallies = [item.tally() for item in questionnaire.items]
    results = results_from(questionnaire, tallies, 0, unanswered=range(7))
    document = json.loads(json.dumps(results.to_dict(), allow_nan=False))
    assert {"epsilon", "ask", "respondents", "accepted", "refused"} <= set(document)
    assert [(q["kind"], q["unanswered"], q["reason"]) for q in document["questions"]] == [
        (kind, offers, "no reports")
        for kind, offers in {
            "choices": 0 + 6,
            "range": 1,
            "bins": 2 + 6,
            "multiple": 12,
            "cross": 6,
        }.items()
    ]
    pairs = [row["category"] for row in document["questions"][4]["estimates"]]
    assert pairs[2:4] == [["good", "50 or more"], ["fair", "18 to under 30"]]
    with pytest.raises(KeyError, match="choose from 'health'"):
        results["wealth"]
    with pytest.raises(InputError, match="another questionnaire"):
        results_from(questionnaire, tallies[::-1], 0)
