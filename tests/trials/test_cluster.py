import os
import signal

import pytest
from distributed import Client, LocalCluster

import vldp
from vldp_core.trials import workers


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )


@pytest.mark.slow
def test_every_row_is_counted_once_though_a_worker_is_killed():
    values, killed = [0, 1, 1] * 200, []
    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        victim = min(client.run(os.getpid).values())

        def kill_midway(done, total):
            if 0 < done < total / 2 and not killed:
                os.kill(victim, signal.SIGKILL)
                killed.append(done)

        survey = vldp.plan(2, epsilon=3, mechanism="krr")
        results = vldp.run(values, survey, cluster=cluster.scheduler_address, progress=kill_midway)
    assert killed
    assert (results.accepted, results.refused) == (600, 0)
    assert sum(row.count for row in results.estimates) == pytest.approx(600)
    assert all(abs(row.count - row.true) < 8 * row.stderr for row in results.estimates)


def test_a_questionnaire_runs_on_a_cluster():
    questions = [{"name": "a", "choices": ["x", "y"]}, {"name": "b", "range": [0, 9]}]
    questionnaire = vldp.plan_questionnaire(questions, epsilon=8, ask="all")
    with local_cluster(1) as cluster:
        table = {"a": ["x", "y"] * 10, "b": [1, 8] * 10}
        results = vldp.run(table, questionnaire, cluster=cluster.scheduler_address)
    assert [question.reports for question in results.questions] == [20, 20]
    assert results.refused == 0


def test_units_with_the_same_values_are_separate_draws():
    with (
        local_cluster(1) as cluster,
        workers.open_workers(cluster=cluster.scheduler_address) as opened,
    ):
        assert len(set(opened.map([lambda: os.urandom(16)] * 8))) == 8


def test_a_cluster_without_workers_or_scheduler_is_an_error(monkeypatch):
    with local_cluster(0) as cluster:
        address = cluster.scheduler_address
        monkeypatch.setattr(workers, "_WORKER_SECONDS", 0.2)
        with pytest.raises(vldp.InputError, match="no workers"):
            vldp.run([0, 1], vldp.plan(2), cluster=address)
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with pytest.raises(vldp.InputError, match="no Dask scheduler"):
        vldp.run([0, 1], vldp.plan(2), cluster=address)
