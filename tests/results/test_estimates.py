import json
from statistics import fmean

import numpy as np
import pytest

from tests.questionnaires.examples import AGE, HEALTH, VISITS, only, staff
from vldp import InputError, Tally, estimate
from vldp_core.questionnaires.forecasting import forecast
from vldp_core.results.estimating import results_of

COUNTS = {"accepted": 0, "refused": 0}


def noisy(item, held, rng):
    """Draw a tally from the mechanism's law, given how many hold each category."""
    table, reports = item.table, int(held.sum())
    p, q = float(table.p), float(table.q)
    if table.mechanism == "krr":
        support = rng.multinomial(held, q + (p - q) * np.eye(len(held))).sum(axis=0)
    else:
        support = rng.binomial(held, p) + rng.binomial(reports - held, q)
    return Tally(table, reports, support)


def expected(item, held):
    """The tally that is right on average."""
    p, q = float(item.table.p), float(item.table.q)
    return Tally(item.table, sum(held), np.array(held) * (p - q) + sum(held) * q)


def survey_once(questionnaire, held, rng):
    """Ask each item of a random part of a fixed population, and return the results."""
    rate, size = questionnaire.ask / len(questionnaire.items), int(held[0].sum())
    items = zip(questionnaire.items, held, strict=True)
    tallies = [noisy(item, rng.binomial(counts, rate), rng) for item, counts in items]
    return results_of(questionnaire, tallies, size, COUNTS)


def figures(results):
    for found in results.questions:
        yield from ((row.share, row.stderr, row.low, row.high) for row in found.estimates)
        for figure in filter(None, (found.mean, found.answered)):
            yield figure.value, figure.stderr, figure.low, figure.high


@pytest.mark.parametrize("optional", [False, True])
@pytest.mark.parametrize(("mechanism", "ask"), [("krr", "all"), ("krr", 1), ("oue", 2), ("olh", 1)])
def test_estimates_are_centred_and_intervals_cover(mechanism, ask, optional):
    rng, size, trials = np.random.default_rng(1), 60_000, 250
    epsilon = 7 if ask == "all" else 3
    questionnaire = staff(optional, mechanism=mechanism, ask=ask, epsilon=epsilon)
    held, truth = [], []
    for question, numbers in questionnaire.spans():
        spoken = np.delete(np.arange(question.size), question.silent)
        for _ in numbers:
            counts = np.zeros(question.size, int)
            counts[list(question.silent)] = 3000 if question.kind == "cross" else 15_000
            counts[spoken] = rng.multinomial(size - counts.sum(), rng.dirichlet(2 + 0 * spoken))
            held.append(counts)
            shares = counts[spoken] / counts[spoken].sum()
            if question.kind == "range":
                truth.append(shares @ np.linspace(0, 20, len(shares)))
            else:
                truth += list(shares[1:] if question.kind == "multiple" else shares)
        if optional:
            truth.append(counts[spoken].sum() / size)
    runs = [list(figures(survey_once(questionnaire, held, rng))) for _ in range(trials)]
    values, errors, lows, highs = np.moveaxis(np.array(runs, float), 2, 0)

    assert np.abs((values - truth).mean(axis=0) / errors.mean(axis=0)).max() < 4 / trials**0.5
    covered = (lows <= truth) & (truth <= highs)
    assert 0.94 < covered.mean() < 0.965
    assert covered.mean(axis=0).min() > 0.9
    spread = values.std(axis=0) / errors.mean(axis=0)
    assert 0.7 < spread.min() < spread.max() < 1.16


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
    rows = results_of(questionnaire, [tally], 1000, COUNTS, "simplex")["health"].estimates
    for row, count in zip(rows, estimate(item, tally, consistent="simplex"), strict=True):
        scaled = [1000 * x for x in (row.share, row.stderr, row.low, row.consistent)]
        assert scaled == pytest.approx([count.count, count.stderr, count.low, count.consistent])


def test_no_share_has_a_wider_margin_than_was_forecast():
    questionnaire = staff(ask=1)
    rows = forecast(questionnaire, 70_000).questions
    widest = [0.0] * len(rows)
    for holders in range(0, 10_001, 500):
        tallies = [
            expected(item, [10_000 - holders, holders, *[0] * (len(item.categories) - 2)])
            for item in questionnaire.items
        ]
        for number, found in enumerate(
            results_of(questionnaire, tallies, 70_000, COUNTS).questions
        ):
            widest[number] = max([widest[number], *(r.high - r.share for r in found.estimates)])
    del widest[1], rows[1]
    assert widest == pytest.approx([row.margin for row in rows])


def test_shares_are_among_those_who_answered():
    questionnaire = only(HEALTH | {"optional": True}, epsilon=3)
    tally = expected(questionnaire.items[0], [3000, 1500, 500, 5000])
    found = results_of(questionnaire, [tally], 10_000, COUNTS, "ibu")["health"]
    assert [row.share for row in found.estimates] == pytest.approx([0.6, 0.3, 0.1])
    assert [row.consistent for row in found.estimates] == pytest.approx([0.6, 0.3, 0.1])
    assert (found.answered.value, found.reason) == (pytest.approx(0.5), None)


def test_a_ratio_is_withheld_when_few_answered():
    questionnaire = only(VISITS | {"optional": True, "levels": 2})
    tally = expected(questionnaire.items[0], [10, 10, 980])
    (found,) = results_of(questionnaire, [tally], 1000, COUNTS).to_dict()["questions"]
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
    median = results_of(questionnaire, [tally], 10_000, COUNTS)["age"].median
    assert [median.category, median.low, median.high] == [category, *interval]
    assert median.value == (value and pytest.approx(value, abs=0.01))


def test_nothing_is_shown_of_an_item_with_too_few_reports():
    questionnaire = staff(optional=True)
    sizes = [99, 99, 99, 99, 5000, 5000, 5000]
    tallies = [
        expected(item, [size, *[0] * (len(item.categories) - 1)])
        for item, size in zip(questionnaire.items, sizes, strict=True)
    ]
    results = results_of(questionnaire, tallies, 20_000, COUNTS, "simplex", min_reports=100)
    for found in results.to_dict()["questions"][:3]:
        assert "fewer than 100 reports" in found.pop("reason")
        assert found.pop("reports") == 99
        found.pop("range", None)
        json.loads(json.dumps(found), parse_float=pytest.fail, parse_int=pytest.fail)
    assert [row.share is None for row in results["used"].estimates] == [True, False, False]
    assert results["both"].reason is None


def test_the_document_has_the_keys_that_scripts_rely_on():
    questionnaire = staff()
    tallies = [item.tally() for item in questionnaire.items]
    results = results_of(questionnaire, tallies, 0, COUNTS, unanswered=range(7))
    document = json.loads(json.dumps(results.to_dict(), allow_nan=False))
    assert {"epsilon", "ask", "respondents", "accepted", "refused"} <= set(document)
    assert [(q["kind"], q["unanswered"], q["reason"]) for q in document["questions"]] == [
        (kind, offers, "no reports")
        for kind, offers in {
            "choices": 0,
            "range": 1,
            "bins": 2,
            "multiple": 12,
            "cross": 6,
        }.items()
    ]
    pairs = [row["category"] for row in document["questions"][4]["estimates"]]
    assert pairs[2:4] == [["good", "50 or more"], ["fair", "18 to under 30"]]
    with pytest.raises(KeyError, match="choose from 'health'"):
        results["wealth"]
    with pytest.raises(InputError, match="another questionnaire"):
        results_of(questionnaire, tallies[::-1], 0, COUNTS)
