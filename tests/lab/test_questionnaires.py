"""What a fake user can add to a sum of numbers from −1 to 1. The top of the range adds 1."""

from functools import partial

import numpy as np
import pytest

from tests.questionnaires.examples import only
from tests.results.tallies import results_from
from vldp_core.lab.attacks.provers import hostile
from vldp_core.lab.attacks.selective import OutputDropout
from vldp_core.lab.attacks.strategies import MaximalGain, RandomOutput, Spoil, Strategy
from vldp_core.trials.exchanges import run_unit

TOP = 2


def fakes(protocol, strategy, count):
    """Return what became of the fakes, and the mean of their accepted reports."""
    questionnaire = only({"name": "x", "range": [-1, 1], "levels": 3}, protocol=protocol)
    (item,) = questionnaire.items
    cheat = partial(hostile, strategy(item.table, (TOP,)))
    outcome = run_unit(item, np.full(count, TOP), cheat, ())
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
