"""Every statistical bound here is six standard errors wide."""

import math
from functools import partial

import pytest

import vldp
from tests.mechanisms.test_tables import law
from tests.support import LN_3
from vldp.lab import attack, demo_values, sweep_untargeted
from vldp_core.lab.attacks.selective import OutputDropout
from vldp_core.lab.attacks.strategies import MaximalGain, Spoil, Untargeted
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.protocols.coin import Coin

MECHANISMS = ("krr", "oue", "olh")


def run(name, protocol, mechanism, fakes, targets, categories=4, lower=False):
    """At ε = ln 3 the planned tables are exactly the textbook's."""
    survey = vldp.plan(
        categories, epsilon=LN_3, protocol=protocol, mechanism=mechanism, tolerance=1e-9
    )
    results = attack(name, survey, fakes=fakes, targets=targets, lower=lower, jobs=1)
    assert results.accepted + results.refused + results.withheld == fakes
    assert abs(results.gain_per_fake - results.predicted) <= 6 * results.stderr + 1e-9
    return results


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("name", ["rpa", "ria", "mga"])
@pytest.mark.slow
def test_plain_reproduces_the_papers_table_1(name, mechanism):
    d, r, odds = 10, 3, math.exp(LN_3)
    table_1 = {
        "rpa": {"krr": r / d, "oue": r, "olh": 0},
        "ria": dict.fromkeys(MECHANISMS, 1),
        "mga": dict.fromkeys(MECHANISMS, 2 * r + 2 * r / (odds - 1))
        | {"krr": 1 + (d - r) / (odds - 1)},
    }
    results = run(name, "plain", mechanism, 5000, r, d)
    assert results.predicted == pytest.approx(table_1[name][mechanism], abs=1e-9)
    assert results.stderr < 0.06


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("protocol", ["paper", "compact"])
def test_forged_reports_are_refused_and_lies_are_not(protocol, mechanism):
    for name in "rpa", "mga":
        results = run(name, protocol, mechanism, 10, 2)
        assert (results.refused, results.gain_per_fake) == (10, 0)
    survey = vldp.plan(4, protocol=protocol, mechanism=mechanism)
    assert attack("ria", survey, fakes=10, jobs=1).accepted == 10


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.slow
def test_spoiling_pays_on_paper_and_not_on_compact(mechanism):
    results = run("spoil", "paper", mechanism, 200, 1)
    p, q = (results.survey.summary()[name] for name in "pq")
    assert results.predicted == pytest.approx(p * (1 - q) / (p - q))
    # Every report that is counted supports the target.
    assert results.gain_per_fake * 200 == pytest.approx(results.accepted * (1 - q) / (p - q))
    assert run("spoil", "compact", mechanism, 10, 1).refused == 10


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_prediction_for_spoiling_several_targets(mechanism):
    assert run("spoil", "plain", mechanism, 5000, 2).withheld > 0


@pytest.mark.parametrize("name", ["bucket", "dropout"])
@pytest.mark.slow
def test_keyed_attacks(name):
    plain = run(name, "plain", "olh", 4000, 8, 16)
    paper, compact = (run(name, protocol, "olh", 200, 8, 16) for protocol in ("paper", "compact"))
    assert plain.predicted == paper.predicted > 1
    assert 1 < compact.predicted <= compact.bound == pytest.approx((1 + math.sqrt(1 + 7 / 3)) / 2)
    assert compact.gain_per_fake <= compact.bound + 6 * compact.stderr
    assert paper.refused == 0
    assert (compact.refused > 0, compact.withheld > 0) == (name == "bucket", name == "dropout")


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.slow
def test_output_manipulation_does_more_damage_with_more_categories_and_less_epsilon(mechanism):
    def errors(categories, epsilon):
        options = {"protocol": "plain", "mechanism": mechanism, "epsilon": epsilon}
        (results,) = sweep_untargeted(categories, fakes=1500, jobs=1, **options)
        return results.l1_error

    mild, wide, private = errors(4, 2), errors(32, 2), errors(32, 0.5)
    assert mild["attack"] < wide["attack"] < private["attack"]
    assert private["attack"] > 3 * private["input_only"]


@pytest.mark.slow
def test_fakes_mixed_into_real_data():
    survey = vldp.plan("excellent,good,fair,poor", epsilon=2)
    results = attack("mga", survey, fakes=100, targets=["Poor"], values=demo_values(100), jobs=1)
    poor = {name: rows[-1].count for name, rows in results.estimates.items()}
    assert poor["attack"] == poor["no_attack"]
    assert poor["unverified"] > poor["no_attack"] + 130


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("flood", {}, "'rpa', 'ria', 'mga'"),
        ("mga", {"fakes": 0}, "fakes must be"),
        ("mga", {"targets": 5}, "from 1 to 4"),
        ("mga", {"targets": ["9"]}, "'9' is not a category"),
        ("bucket", {}, "use mechanism olh"),
    ],
)
def test_bad_arguments(name, options, message):
    with pytest.raises(vldp.InputError, match=message):
        attack(name, vldp.plan(4), **options)


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("name", ["rpa", "mga"])
def test_coin_accepts_a_forced_output_only_when_it_is_the_true_draw(name, mechanism):
    survey = vldp.plan(2, protocol="coin", mechanism=mechanism)
    results = attack(name, survey, fakes=120, jobs=1)
    assert (results.accepted > 0, results.refused > 0, results.withheld) == (True, True, 0)


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("lower", [False, True])
def test_dropping_out_of_coin(mechanism, lower):
    results = run("dropout", "coin", mechanism, 120, 1, lower=lower)
    summary = results.survey.summary()
    p, q = summary["p"], summary["q"]
    assert results.withheld > 0 == results.refused
    assert results.predicted == pytest.approx(
        -summary["withholding"] if lower else 1 + q * (1 - p) / (p - q)
    )
    each = ((0 if lower else 1) - q) / (p - q)
    assert (results.gain_per_accepted, results.predicted_per_accepted) == pytest.approx(
        (each, each)
    )


def test_lowering_a_target_under_compact_olh_gains_its_withholding():
    results = run("dropout", "compact", "olh", 120, 1, lower=True)
    assert results.predicted == pytest.approx(-results.survey.withholding)
    assert results.withheld > 0


@pytest.mark.parametrize("mechanism", MECHANISMS)
@pytest.mark.parametrize("targets", [(3,), (1, 2), (0, 1, 3)])
@pytest.mark.parametrize(
    "kind", [OutputDropout, partial(OutputDropout, lower=True), MaximalGain, Untargeted, Spoil]
)
def test_predictions_for_coin_are_the_exact_means(kind, targets, mechanism):
    """Every key and every output, each at its true chance."""
    table = {"krr": KRR(4, 3, 1), "oue": OUE(4, 5, 2, 1), "olh": OLH(4, 3, 1, 3)}[mechanism]
    strategy = kind(table, (0, 2) if kind is Untargeted else targets)
    gains = []
    for value in strategy.inputs:
        for output, chance in law(table, value).items():
            forced = strategy.forced_draws(value, output.key, None)
            if forced in (None, output.draws) and not strategy.withholds(value, output):
                hits = sum(table.supports(output, target) for target in strategy.targets)
                gains.append((chance, strategy.gain(hits)))
    total = sum(chance * gain for chance, gain in gains)
    assert strategy.predicted(Coin) == pytest.approx(total / len(strategy.inputs))
    if strategy.predicted_per_accepted is not None:
        assert strategy.predicted_per_accepted == pytest.approx(total / sum(c for c, _ in gains))


def test_the_command_shows_the_gain_by_invitation_and_by_accepted_report(cli):
    arguments = "--protocol", "coin", "--categories", 4, "--fakes", 30, "--jobs", 1
    shown = cli("attack", "dropout", "--lower", *arguments).out
    assert "dropout against '3'" in shown
    assert "gain per accepted" in shown
    assert "only the dropout attack" in cli("attack", "mga", "--lower", *arguments).error
