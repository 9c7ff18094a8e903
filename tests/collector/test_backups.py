"""A survey comes back from its backup alone, into either kind of database."""

import shutil
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.collector.harness import code_of, wait_until
from vldp_core import collector
from vldp_core.collector.storage import Store
from vldp_core.errors import InputError, VldpWarning


@pytest.fixture(params=["to sqlite", "to postgresql"])
def target(request):
    return None if "sqlite" in request.param else request.getfixturevalue("cluster").new_database()


@pytest.fixture
def saved(new_site, host, tmp_path):
    site = new_site()
    site.participant().finish(host(site))
    collector.backup(site.path, tmp_path / "backup")
    return site, tmp_path / "backup"


@pytest.mark.parametrize("ask", [None, 4])
def test_everything_comes_back_from_the_file_alone(new_site, host, cli, db, target, tmp_path, ask):
    site, file = new_site(db=db, ask=ask), tmp_path / "backup"
    (site.path / "policy.toml").write_text("format = 1\nmin_reports = 1\n")
    http, (done, begun, revoked, late) = host(site), (site.participant() for _ in range(4))
    receipt = done.finish(http)
    begun.prepare(http)
    collector.revoke(site.path, revoked.token, db=db)
    collector.close(site.path, db=db)
    before = collector.results(site.path, db=db).to_dict()
    assert cli("backup", site.path, file, *(["--db", db] if db else [])).status == 0
    assert file.stat().st_mode & 0o777 == 0o600
    assert list(tmp_path.glob("backup*")) == [file]
    shutil.rmtree(site.path)

    assert cli("restore", site.path, file, *(["--db", target] if target else [])).status == 0
    site.db = target
    http = host(site)
    assert http.get("/v1/results", headers=site.operator).json() == before
    assert done.post(http).content == receipt.content
    assert code_of(site.participant(1, done.token).post(http)) == (409, "used")
    assert [code_of(p.post(http))[1] for p in (revoked, late)] == ["revoked", "closed"]
    begun.finish(http)
    assert site.counts() == (2, 0, 0)
    with pytest.raises(InputError, match="missing or empty"):
        collector.create_app(site.path, db=f"sqlite:///{tmp_path}/empty")


def test_a_backup_under_load_is_of_one_moment(new_site, host, db, tmp_path):
    site, enough, done = new_site("plain", db=db), threading.Event(), []
    http = host(site)

    def keep_responding():
        while not enough.is_set() and len(done) < 5000:
            done.append(site.participant().finish(http))

    def let_writers_on(*_):
        """Between any two tables that a backup reads, more reports are committed."""
        if threading.current_thread() is threading.main_thread() and "ORDER BY vldp_" in _[2]:
            goal = len(done) + 2
            wait_until(lambda: len(done) >= goal)

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(keep_responding)
        sa.event.listen(sa.Engine, "after_cursor_execute", let_writers_on)
        try:
            wait_until(lambda: done)
            least = len(done)
            collector.backup(site.path, tmp_path / "backup", db=db)
        finally:
            enough.set()
            sa.event.remove(sa.Engine, "after_cursor_execute", let_writers_on)
        writer.result()

    collector.restore(tmp_path / "copy", tmp_path / "backup")
    with closing(Store.open(site.folder, f"sqlite:///{tmp_path}/copy/reports.sqlite")) as store:
        (counts,), (tally,), respondents = store.totals()
        with store._database.connect() as connection:
            rows = connection.exec_driver_sql("SELECT count(*) FROM vldp_exchanges").scalar()
    assert least <= counts.accepted == respondents == tally.support.sum() == rows < len(done)


def test_backups_in_several_threads_stay_apart(saved, tmp_path):
    site, files = saved[0], [tmp_path / f"backup{number}" for number in range(4)]
    with ThreadPoolExecutor(len(files)) as pool:
        list(pool.map(lambda file: collector.backup(site.path, file), files))
    for file in files:
        collector.restore(file.with_suffix(".copy"), file)
        assert collector.results(file.with_suffix(".copy")).accepted == 1


def test_a_restore_overwrites_nothing(saved, new_site):
    site, file = saved
    with pytest.raises(InputError, match="is not empty"):
        collector.restore(site.path, file)
    with pytest.raises(InputError, match="already holds"):
        collector.restore(new_site().path, file)
    for taken in (file, site.path / "secret.key", site.path / "policy.toml"):
        with pytest.raises(InputError, match="choose another name"):
            collector.backup(site.path, taken)
    assert site.counts() == (1, 0, 0)


def test_a_folder_that_lost_its_database_gets_it_back(saved):
    site, file = saved
    for path in site.path.glob("reports.sqlite*"):
        path.unlink()
    with pytest.raises(InputError, match="missing or empty"):
        collector.backup(site.path, file.with_name("hollow"))
    assert not list(file.parent.glob("hollow*"))
    collector.restore(site.path, file)
    assert site.counts() == (1, 0, 0)


def test_the_database_that_a_move_left_behind_is_not_used_in_silence(saved, cli, tmp_path):
    (site, file), new = saved, f"sqlite:///{tmp_path}/new.sqlite"
    collector.restore(site.path, file, db=new)
    for command in ("close", "results"):
        assert "has moved to" in cli(command, site.path).err
        assert "has moved to" not in cli(command, site.path, "--db", new).err
    (site.path / "reports.sqlite").unlink()
    assert "has moved to" in cli("results", site.path).error
    collector.backup(site.path, tmp_path / "later", db=new)
    collector.restore(tmp_path / "back", tmp_path / "later")
    assert "has moved to" not in cli("results", tmp_path / "back").err


def test_a_backup_from_before_serving_does_not_start_afresh_unasked(new_site, host, tmp_path):
    site = new_site()
    with pytest.warns(VldpWarning, match="no report is backed up"):
        collector.backup(site.path, tmp_path / "backup")
    collector.restore(tmp_path / "copy", tmp_path / "backup")
    site.path = tmp_path / "copy"
    with pytest.raises(InputError, match="--start-empty"):
        host(site)
    site.participant().finish(host(site, start_empty=True))


@pytest.mark.parametrize(
    ("statement", "complaint"),
    [
        ("UPDATE vldp_counts SET accepted = 2", "damaged"),
        ("DELETE FROM vldp_exchanges", "damaged"),
        ("DROP TABLE vldp_version", "damaged"),
        ("DROP TABLE vldp_tallies", "no such table"),
        ("DELETE FROM vldp_files WHERE name = 'served.toml'", "damaged"),
        ("PRAGMA user_version = 2", "backup format 1, not 2"),
        ("PRAGMA application_id = 0", "not made by vldp backup"),
    ],
)
def test_a_damaged_backup_restores_nothing(saved, tmp_path, statement, complaint):
    _, file = saved
    whole = shutil.copy(file, tmp_path / "whole")
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute(statement)
    with pytest.raises(InputError, match=complaint):
        collector.restore(tmp_path / "copy", file)
    collector.restore(tmp_path / "copy", whole)
    assert collector.results(tmp_path / "copy").accepted == 1


def test_a_backup_whose_schema_is_garbled_is_refused(saved, tmp_path, cli):
    _, file = saved
    file.write_bytes(file.read_bytes().replace(b"CREATE TABLE", b"CREATE T\xc1BLE"))
    assert "is damaged" in cli("restore", tmp_path / "copy", file).error


@pytest.mark.parametrize("size", [0, 100, 5000, -100, None])
def test_a_backup_cut_short_or_missing_is_refused(saved, tmp_path, cli, size):
    _, file = saved
    file.unlink() if size is None else file.write_bytes(file.read_bytes()[:size])
    assert "backup" in cli("restore", tmp_path / "copy", file).error
    assert not list(tmp_path.glob("copy/*"))
