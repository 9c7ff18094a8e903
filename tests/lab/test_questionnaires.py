"""What a fake user can add to a sum of numbers from −1 to 1. The top of the range adds 1."""

from functools import partial

import numpy as np
import pytest

from tests.questionnaires.examples import only, staff
from tests.results.tallies import results_from
from vldp import forecast
from vldp.lab import attack
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.selective import OutputDropout
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Spoil, Strategy
from vldp_core.trials.exchanges import Crowd, run_unit

TOP = 2


def fakes(protocol, strategy, count):
    """Return what became of the fakes, and the mean of their accepted reports."""
    questionnaire = only({"name": "x", "range": [-1, 1], "levels": 3}, protocol=protocol)
    (item,) = questionnaire.items
    cheat = partial(hostile, strategy(item.table, (TOP,)))
    outcome = run_unit(Crowd(item, np.full(count, TOP), cheat))
    return outcome, results_from(questionnaire, [outcome.tally], count)["x"].mean


def test_without_proofs_a_fake_reaches_far_past_the_range():
    assert fakes("plain", MaximalGain, 5)[1].value > 2.5


@pytest.mark.parametrize("strategy", [MaximalGain, RandomOutput, Spoil])
def test_under_compact_a_fake_that_touches_the_noise_is_refused(strategy):
    outcome, _ = fakes("compact", strategy, 5)
    assert outcome.refused == 5


def test_under_compact_a_lie_moves_the_mean_as_the_top_of_the_range_does():
    outcome, mean = fakes("compact", Strategy, 120)
    assert outcome.tally.reports == 120
    assert abs(mean.value - 1) < 5.5 * mean.stderr < 1.4


def test_under_coin_a_fake_can_keep_back_low_reports_but_it_shows():
    outcome, mean = fakes("coin", OutputDropout, 50)
    assert outcome.tally.support.tolist() == [0, 0, outcome.tally.reports]
    assert (outcome.refused, outcome.withheld > 0, mean.value > 2.5) == (0, True, True)


@pytest.mark.parametrize(
    ("name", "target", "protocol"),
    [
        ("ria", "health=poor", "plain"),
        ("ria", "both=good,50 or more", "plain"),
        ("dropout", "used=post", "coin"),
    ],
)
def test_the_gain_on_a_joined_figure_is_as_planned(name, target, protocol):
    whole = staff(optional=True, ask="best", epsilon=3.5, protocol=protocol)
    found = attack(
        name, whole, fakes=8000 if protocol == "plain" else 400, targets=[target], jobs=1
    )
    assert found.gain_per_fake == pytest.approx(found.predicted, abs=8 * found.stderr)
    assert found.stderr < 0.1 * found.predicted
    assert bool(found.withheld) == (name == "dropout")
    if protocol == "coin":
        row = forecast(whole, 1000).questions[3]
        assert found.predicted < found.bound <= 1000 * (row.lying + row.withholding) * (1 + 1e-9)


def test_a_fake_lowers_a_mean_by_its_range_at_most(cli, tmp_path):
    (tmp_path / "s.toml").write_text('epsilon = 9\n[[questions]]\nname = "x"\nrange = [0, 5]\n')
    options = "--survey", tmp_path / "s.toml", "--fakes", 20, "--jobs", 1, "--lower"
    found = cli("attack", "ria", *options, "--json").json
    assert (found["targets"], found["predicted"]) == (["x: mean"], pytest.approx(-1))
    assert "most for one invitation" in cli("attack", "dropout", *options).out
