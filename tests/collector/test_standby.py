"""With a synchronous standby, no receipt is given for a report that the standby lacks."""

import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from tests.collector.harness import PATIENCE, assert_no_receipt, reserved_port, wait_until
from tests.collector.postgres import Cluster, find_programs


@pytest.fixture
def pair(stack):
    def start(primary=None):
        programs = find_programs()
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="vldp-")))
        cluster = Cluster(programs, folder, stack.enter_context(reserved_port()), primary)
        cluster.start()
        stack.callback(stop, cluster)
        return cluster

    def stop(cluster):
        with suppress(AssertionError):  # The test may have stopped it.
            cluster.crash()

    primary = start()
    standby = start(primary)
    primary.execute("ALTER SYSTEM SET synchronous_standby_names = '*'")
    primary.execute("SELECT pg_reload_conf()")
    wait_until(lambda: primary.execute("SELECT sync_state FROM pg_stat_replication") == [("sync",)])
    return primary, standby


def test_a_resent_report_waits_for_the_standby(pair, new_site, host, monkeypatch):
    primary, standby = pair
    site = new_site(db=primary.new_database().replace("@", f"@127.0.0.1:{standby.port},"))
    http = host(site)
    participant = site.participant().prepare(http)
    standby.crash()
    with monkeypatch.context() as patch:
        patch.setattr("vldp_core.collector.storage.postgresql.REPLY_SECONDS", 1)
        assert_no_receipt(participant, http)
        primary.crash()
        primary.start()
        assert site.counts() == (1, 0, 0)  # It can be read now, though only the primary has it.
        for _ in range(2):
            assert_no_receipt(participant, http)

    standby.start()
    participant.finish(http)
    primary.crash()
    standby.promote()
    assert site.counts() == (1, 0, 0)


def test_a_cancelled_wait_for_the_standby_gives_no_receipt(pair, new_site, host):
    primary, standby = pair
    site = new_site("plain", db=primary.new_database())
    http = host(site)
    standby.crash()
    cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    with ThreadPoolExecutor() as pool:
        refused = pool.submit(assert_no_receipt, site.participant(), http)
        wait_until(lambda: primary.execute(cancel))
        refused.result(PATIENCE)
