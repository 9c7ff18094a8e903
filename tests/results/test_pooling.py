"""The pooled estimator against simulation, and against the same sums written out cell by cell."""

import math
from itertools import product

import numpy as np
import pytest

import vldp
from tests.questionnaires.examples import AGE, BOTH, HEALTH, USED, VISITS, only
from tests.results.tallies import expected, results_from
from vldp_core.results.ratios import Ratio, Role

PEOPLE = 3000
QUESTIONS = [
    *(HEALTH | {"optional": True}, VISITS | {"optional": True}, AGE, USED, BOTH),
    {"name": "visits_by_age", "cross": ["age", "visits"]},
    {"name": "burden", "score": ["health", "used"]},
]


def answers(people=PEOPLE):
    rng = np.random.default_rng(1000)  # no seed of a simulation, whose noise would follow it
    age = rng.choice([20, 40, 60], people, p=[0.3, 0.45, 0.25])
    health = rng.choice(["good", "fair", "poor", ""], people, p=[0.55, 0.25, 0.1, 0.1])
    visits = np.where(rng.random(people) < 0.1, np.nan, np.minimum(rng.poisson(age / 8), 20))
    used = rng.choice(["", "email", "post", "email;post"], people)
    return {"health": health, "visits": visits, "age": age, "used": used}


def figures(results):
    for found in results.questions:
        yield from ((row.share, row.stderr, row.true) for row in found.estimates)
        for figure in filter(None, (found.mean, *found.means, found.answered)):
            yield figure.value, figure.stderr, figure.true


def simulated(questionnaire, data, trials):
    runs = (vldp.run(data, questionnaire, simulate=True, seed=seed) for seed in range(trials))
    values, errors, true = np.moveaxis(np.array([list(figures(run)) for run in runs], float), 2, 0)
    return (values - true) / errors


@pytest.mark.parametrize(
    "options",
    [
        {"epsilon": 5, "ask": "best"},
        {"epsilon": 7, "ask": 3},
        {"epsilon": 10, "ask": "all", "mechanism": "oue"},
        {"epsilon": 5, "ask": "best", "mechanism": "olh"},
    ],
    ids=lambda options: "-".join(map(str, options.values())),
)
@pytest.mark.slow
def test_estimates_are_centred_and_their_errors_are_right(options):
    trials = 40
    scores = simulated(vldp.plan_questionnaire(QUESTIONS, **options), answers(), trials)
    assert np.nanmean(np.isnan(scores)) < 0.01
    assert np.abs(np.nanmean(scores, axis=0)).max() < 4.5 / trials**0.5
    assert 0.93 < np.nanmean(np.abs(scores) < 1.96) < 0.975
    assert 0.9 < np.nanstd(scores) < 1.06


def test_intervals_cover_with_a_dozen_reports_an_item():
    rng = np.random.default_rng(2000)
    data = {f"q{n}": rng.choice(6, 300, p=rng.dirichlet(np.ones(6))) for n in range(25)}
    questions = [{"name": name, "choices": 6} for name in data]
    scores = simulated(vldp.plan_questionnaire(questions, epsilon=4, ask=1), data, 20)
    assert np.mean(np.abs(scores) < 1.96) > 0.93


def test_a_stored_cross_narrows_the_margins_of_its_questions():
    asked = vldp.plan_questionnaire([HEALTH, AGE, BOTH], epsilon=3, ask=1)
    health, age, both = (
        expected(i, [900 // len(i.categories)] * len(i.categories)) for i in asked.items
    )
    pooled, alone = (
        results_from(asked, [health, age, cross], 2700)["health"]
        for cross in (both, asked.items[2].tally())
    )
    assert (asked.format, pooled.reports, alone.reports) == (2, 1800, 900)
    assert pooled.estimates[0].share == pytest.approx(1 / 3)
    assert pooled.estimates[0].stderr < 0.8 * alone.estimates[0].stderr


def test_many_cells_each_get_a_share():
    asked = only({"name": "q", "choices": 2**17}, epsilon=4)
    held = np.zeros(2**17)
    held[5] = 1000
    rows = results_from(asked, [expected(asked.items[0], held)], 1000)["q"].estimates
    assert (rows[5].share, rows[6].share) == (pytest.approx(1), pytest.approx(0, abs=1e-9))


@pytest.mark.parametrize(
    "roles",
    [
        (Role("share", 3, True),),
        (Role("up to", 4, False),),
        (Role("share", 2, True), Role("share", 3, False)),
        (Role("mean", 3, True), Role("within", 2, True)),
    ],
)
def test_moments_are_those_of_each_figures_score(roles):
    ratio, sizes = Ratio.of(roles), [role.levels + role.optional for role in roles]
    table = np.random.default_rng(3).dirichlet(np.ones(math.prod(sizes))).reshape(sizes)
    found, _ = ratio.figures(table)
    means, products = ratio.moments(table, found)

    def weights(role, own):
        levels = np.arange(role.levels + role.optional)
        spoken = levels < role.levels
        top = {"mean": levels / (role.levels - 1), "up to": levels <= own}.get(
            role.reading, levels == own
        )
        return top * spoken, top if role.reading == "within" else spoken

    for figure in np.ndindex(found.shape):
        each = zip(*map(weights, roles, figure), strict=True)
        top, base = (np.outer(*axes) if axes[1:] else axes[0] for axes in each)
        assert found[figure] == pytest.approx((top * table).sum() / (base * table).sum())
        score, scores = top - found[figure] * base, []
        for kept in range(1 << len(roles)):
            others = tuple(axis for axis in range(len(roles)) if not kept >> axis & 1)
            scores.append(score.mean(others, keepdims=True))
            assert means[(kept, *figure)] == pytest.approx((scores[-1] * table).sum())
        for one, other in product(range(len(scores)), repeat=2):
            direct = (scores[one] * scores[other] * table).sum()
            assert products[(one, other, *figure)] == pytest.approx(direct)


def test_one_person_does_not_pass_for_two_by_sending_a_question_and_its_cross():
    asked = vldp.plan_questionnaire([HEALTH, AGE, BOTH], epsilon=3, ask="all")
    tallies = [expected(item, [1] + [0] * (len(item.categories) - 1)) for item in asked.items]
    found = results_from(asked, tallies, 1, min_reports=2)["health"]
    assert (found.reports, found.estimates[0].share) == (2, None)
    assert "surely from different people" in found.reason
