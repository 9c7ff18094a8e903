"""PostgreSQL's own ways to fail: settings that change, a pooler, a frozen server, a full disk."""

import os
import shutil
import signal
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pytest

from tests.collector.harness import (
    PATIENCE,
    assert_no_receipt,
    open_http,
    reserved_port,
    wait_until,
)
from vldp_core.collector.storage import Store, schema
from vldp_core.collector.storage.urls import locate
from vldp_core.mechanisms import OLH


def commit_setting(store):
    with store._database.transaction() as connection:
        return connection.exec_driver_sql("SHOW synchronous_commit").scalar()


@pytest.mark.parametrize(("default", "used"), [("off", "on"), ("remote_apply", "remote_apply")])
def test_commits_reach_the_disk_whatever_the_default(new_site, cluster, default, used):
    site = new_site(db=cluster.new_database())
    name = site.db.rpartition("/")[2]
    cluster.execute(f"ALTER DATABASE {name} SET synchronous_commit = {default}")
    with closing(Store.open(site.folder, site.db)) as store:
        assert commit_setting(store) == used
    assert cluster.password not in (site.path / "served.toml").read_text()


def test_a_reload_and_a_crash_lose_no_acknowledged_report(new_site, host, cluster):
    site = new_site("plain", db=cluster.new_database())
    http = host(site)
    site.participant().finish(http)
    try:
        cluster.execute("ALTER SYSTEM SET synchronous_commit = off")
        cluster.execute("ALTER SYSTEM SET wal_writer_delay = '10s'")
        cluster.execute("SELECT pg_reload_conf()")
        wait_until(lambda: cluster.execute("SHOW synchronous_commit") == [("off",)])
        for _ in range(29):
            site.participant().finish(http)
    finally:
        cluster.execute("ALTER SYSTEM RESET ALL")
        cluster.crash()
        cluster.start()
    assert site.counts() == (30, 0, 0)


@pytest.fixture
def pooler(cluster):
    """The port of a PgBouncer that resets its session after every transaction."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
    if not program:
        required = os.environ.get("VLDP_TEST_POSTGRES") == "require"
        (pytest.fail if required else pytest.skip)("needs PgBouncer")
    with tempfile.TemporaryDirectory() as folder, reserved_port() as port:
        Path(folder).chmod(0o755)
        Path(folder, "ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={cluster.port} user=vldp "
            f"password={cluster.password}\n[pgbouncer]\nlisten_addr = 127.0.0.1\n"
            f"listen_port = {port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction\n"
            "server_reset_query_always = 1\n"
        )
        options = {"user": cluster.user, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([program, f"{folder}/ini"], **options) as process:
            try:
                assert any("process up" in line for line in process.stderr)
                yield port
            finally:
                process.kill()


def test_through_a_pooler_in_transaction_mode(new_site, host, cluster, pooler):
    site = new_site(db=cluster.new_database().replace(f":{cluster.port}/", f":{pooler}/"))
    cluster.execute(f"ALTER DATABASE {site.db.rpartition('/')[2]} SET synchronous_commit = off")
    http = host(site)
    for _ in range(8):
        site.participant().finish(http)
    with closing(Store.open(site.folder, site.db)) as store:
        assert commit_setting(store) == "on"
    assert site.counts() == (8, 0, 0)


def test_a_url_may_name_several_hosts(new_site, host, cluster):
    with reserved_port() as dead:
        site = new_site(db=cluster.new_database().replace("@", f"@127.0.0.1:{dead},"))
        site.participant().finish(host(site))
        assert site.counts() == (1, 0, 0)
    assert cluster.password not in (site.path / "served.toml").read_text()


def test_a_migration_keeps_the_report_that_an_older_collector_is_committing(new_site, cluster):
    site = new_site(db=cluster.new_database())
    waiting = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
    with closing(locate(site.db, site.path)) as database, ThreadPoolExecutor() as pool:
        with database.transaction() as older:
            schema.upgrade(older, "1")
            row = (site.folder.fingerprint,)
            older.exec_driver_sql("INSERT INTO vldp_survey VALUES (%s, 1, 0, 0)", row)
            older.exec_driver_sql("INSERT INTO vldp_tally VALUES (%s)", (b"\0\0\0",))
        with database.transaction() as older:
            older.exec_driver_sql("UPDATE vldp_survey SET accepted = 1")
            older.exec_driver_sql("UPDATE vldp_tally SET support = %s", (b"\0\1\0",))
            newer = pool.submit(Store.open, site.folder, site.db)
            wait_until(lambda: cluster.execute(waiting))
        with closing(newer.result()) as store:
            counts, counted = store.counts(), store.totals()[()]
    tally, respondents = counted.tallies[0], counted.respondents
    assert (counts.accepted, tally.support.tolist(), respondents) == (1, [0, 1, 0], 1)


@contextmanager
def frozen(processes):
    assert processes
    for process in processes:
        os.kill(process, signal.SIGSTOP)
    try:
        yield
    finally:
        for process in processes:
            os.kill(process, signal.SIGCONT)


def test_a_frozen_server_is_hung_up_on(new_site, host, cluster, monkeypatch):
    site = new_site(db=cluster.new_database())
    http = host(site)
    participant = site.participant().prepare(http)
    with frozen(cluster.backends(site.db)):
        with monkeypatch.context() as patch:
            patch.setattr("vldp_core.collector.storage.postgresql.REPLY_SECONDS", 0.2)
            assert_no_receipt(participant, http)
        participant.finish(http)
    assert site.counts() == (1, 0, 0)


def test_a_frozen_server_fails_health_and_cannot_keep_the_collector_up(new_site, launch, cluster):
    site = new_site(db=cluster.new_database())
    server = launch(site).wait()
    with open_http(server.url) as http:
        assert http.get("/health").is_success
        with frozen(cluster.backends(site.db)):
            assert http.get("/health").status_code == 503
            server.process.terminate()
            assert server.process.wait(PATIENCE) == 0


@pytest.fixture
def small_disk(cluster):
    with tempfile.TemporaryDirectory() as folder:
        mount = ["mount", "-t", "tmpfs", "-o", "size=24m,mode=700", "tmpfs", folder]
        if not cluster.user or subprocess.run(mount, capture_output=True).returncode:
            pytest.skip("mounts a small disk")
        try:
            shutil.chown(folder, cluster.user)
            yield Path(folder)
        finally:
            subprocess.run(["umount", "--lazy", folder], check=True)


def test_a_full_disk_gives_no_receipt_until_there_is_room(new_site, host, cluster, small_disk):
    cluster.execute(f"CREATE TABLESPACE small LOCATION '{small_disk}'")
    site = new_site(table=OLH(2**16, 3, 1, 3), db=cluster.new_database("TABLESPACE small"))
    try:
        http = host(site)
        participant = site.participant().prepare(http)
        with suppress(OSError):
            (small_disk / "filler").write_bytes(bytes(24 << 20))
        assert_no_receipt(participant, http)
        assert site.counts() == (0, 0, 1)
        (small_disk / "filler").unlink()
        participant.finish(http)
        assert site.counts() == (1, 0, 0)
    finally:
        cluster.execute(f"DROP DATABASE {site.db.rpartition('/')[2]} WITH (FORCE)")
        cluster.execute("DROP TABLESPACE small")


@pytest.mark.skipif(not shutil.which("prlimit"), reason="limits another process")
def test_a_log_that_cannot_grow_gives_no_receipt(new_site, host, cluster):
    """The server panics when it cannot write its log, and recovers by itself."""
    site = new_site(db=cluster.new_database())
    http = host(site)
    site.participant().finish(http)
    participant = site.participant().prepare(http)
    for process in cluster.backends(site.db):
        subprocess.run(["prlimit", f"--pid={process}", "--fsize=1"], user=cluster.user, check=True)
    assert_no_receipt(participant, http)
    wait_until(lambda: participant.post(http).is_success)
    assert site.counts() == (2, 0, 0)
