import subprocess
import sys
from collections import Counter
from math import sqrt

import numpy as np
import pytest

import vldp
from vldp_core.protocols import SeededEntropy, run_to_report
from vldp_core.trials.simulation import generator, simulate_tally

MECHANISMS = ["krr", "oue", "olh"]


def real_tally(survey, values, entropy):
    """Take each value through the client, the wire format and the collector."""
    protocol, tally = survey.engine, survey.tally()
    exchanges = []
    for value in values:
        client = vldp.ClientSession(protocol.prover(value, b"", entropy))
        collector = vldp.CollectorSession(protocol, b"", entropy)
        exchanges.append((collector, run_to_report(client, collector)))
    tally.add([verdict.output for verdict in vldp.verify_batch(exchanges)])
    return tally


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_whole_tallies_follow_the_law_of_real_reports(mechanism):
    """A two-sample chi-square over the joint counts, where a wrong dependence would show too."""
    survey = vldp.plan(4, mechanism=mechanism, protocol="plain", epsilon=1.2)
    entropy, random, values = SeededEntropy(bytes(32)), generator(1), np.array([1, 2], np.uint8)
    real, drawn = Counter(), Counter()
    for _ in range(3000):
        real[tuple(real_tally(survey, values.tolist(), entropy).support)] += 1
        drawn[tuple(simulate_tally(survey.table, values, random).support)] += 1
    cells = real + drawn
    statistic = sum((real[cell] - drawn[cell]) ** 2 / both for cell, both in cells.items())
    assert statistic < len(cells) + 4 * sqrt(2 * len(cells))


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_support_has_the_tables_own_chances(mechanism):
    table, reports = vldp.plan(5, mechanism=mechanism).table, 200_000
    tally = simulate_tally(table, np.full(reports, 3, np.uint8), generator(2))
    chances = [float(table.p if category == 3 else table.q) for category in range(5)]
    assert tally.reports == reports
    assert tally.support / reports == pytest.approx(chances, abs=0.005)


def test_a_seed_repeats_a_simulation_which_says_what_it_is():
    def run(seed):
        return vldp.run(["a", "b", "c"] * 3000, ["a", "b", "c"], simulate=True, seed=seed)

    assert run(0).estimates == run(0).estimates != run(1).estimates
    assert len({run(None).estimates[0].count for _ in range(6)}) > 1
    assert run(0).to_dict()["simulated"] is True


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"seed": 0}, "real reports take no seed"),
        ({"simulate": True, "seed": -1}, "seed must be"),
        ({"simulate": True, "cluster": "tcp://127.0.0.1:1"}, "drop the cluster"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(vldp.InputError, match=message):
        vldp.run(["a", "b"], "a,b", **options)


def test_a_client_loads_neither_the_simulation_nor_numpy():
    code = "import sys, vldp_core.client, vldp_core.matching.splitting; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "vldp_core.client" in done.stdout.split()
    assert not {"numpy", "vldp_core.lab"} & set(done.stdout.split())
