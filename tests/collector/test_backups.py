"""A survey comes back from its backup alone, into either kind of database."""

import shutil
import signal
import sqlite3
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from tests.collector.harness import code_of, wait_until
from vldp_core import collector
from vldp_core.collector.exchange_rules import ExchangeState
from vldp_core.collector.folder import BACKED_UP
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
        counts, counted = store.counts(), store.totals()[()]
        tally, respondents = counted.tallies[0], counted.respondents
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


def killed(call, after):
    """Run a call in a process that is killed once it has run a statement that starts so."""
    script = (
        "import os, sqlalchemy as sa; from vldp import collector;"
        "sa.event.listen(sa.Engine, 'after_cursor_execute',"
        f" lambda *a: a[2].startswith({after!r}) and os.kill(os.getpid(), 9));"
        f"collector.{call}"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == -signal.SIGKILL


@pytest.mark.skipif(sys.platform != "linux", reason="needs files with no name")
def test_a_backup_that_is_killed_leaves_nothing(saved, tmp_path):
    (tmp_path / "out").mkdir()
    killed(f"backup({str(saved[0].path)!r}, {str(tmp_path / 'out/new')!r})", "INSERT INTO vldp_ex")
    assert not list((tmp_path / "out").iterdir())


def test_a_backup_needs_no_file_without_a_name(saved, tmp_path, monkeypatch):
    monkeypatch.delattr("os.O_TMPFILE", raising=False)
    monkeypatch.setattr("vldp_core.collector.storage.backup_format._BYTES_AT_ONCE", 5000)
    collector.backup(saved[0].path, tmp_path / "new")
    assert list(tmp_path.glob("new*")) == [tmp_path / "new"]
    collector.restore(tmp_path / "copy", tmp_path / "new")
    assert collector.results(tmp_path / "copy").accepted == 1


def test_a_full_disk_is_put_down_to_the_backup(new_site, host, db, tmp_path):
    def fill_the_disk(connection, _cursor, statement, *_):
        if statement.startswith("INSERT INTO vldp_exchanges"):
            connection.exec_driver_sql("PRAGMA main.max_page_count = 1")

    site, names = new_site(db=db), [number.to_bytes(16) for number in range(500)]
    with closing(Store.open(site.folder, db)) as store, store.changing([], names) as changes:
        changes.exchanges.update(dict.fromkeys(names, ExchangeState(bytes(64))))
    sa.event.listen(sa.Engine, "before_cursor_execute", fill_the_disk)
    try:
        with pytest.raises(InputError, match=r"^cannot back up to \S*backup: .* disk is full$"):
            collector.backup(site.path, tmp_path / "backup", db=db)
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", fill_the_disk)
    assert not list(tmp_path.glob("backup*"))


def test_a_damaged_database_is_not_put_down_to_the_backup(new_site, tmp_path):
    site = new_site()
    Store.open(site.folder, None).close()
    with closing(sqlite3.connect(site.path / "reports.sqlite")) as database:
        query = "SELECT (rootpage - 1) * page_size FROM sqlite_master, pragma_page_size"
        (start,) = database.execute(f"{query} WHERE name = 'vldp_exchanges'").fetchone()
    with (site.path / "reports.sqlite").open("r+b") as file:
        file.seek(start)
        file.write(b"\xff" * 100)
    with pytest.raises(InputError, match=r"^cannot use reports\.sqlite: .*malformed"):
        collector.backup(site.path, tmp_path / "backup")


@pytest.mark.skipif(sys.platform == "win32", reason="kills a process")
def test_a_restore_that_is_killed_lets_no_invitation_be_used_again(saved, tmp_path):
    """The backup is taken from a copy of the folder that has never served."""
    site, file, copy = saved[0], tmp_path / "of a copy", tmp_path / "copy"
    (site.path / "served.toml").unlink()
    collector.backup(site.path, file)
    killed(f"restore({str(copy)!r}, {str(file)!r})", "INSERT INTO vldp_ex")
    with pytest.raises(InputError, match="missing or empty"):
        collector.create_app(copy)
    collector.restore(copy, file)
    assert collector.results(copy).accepted == 1


@pytest.fixture
def whole(saved, tmp_path):
    """A folder with every kind of file, their contents, and its backup."""
    site = saved[0]
    (site.path / "policy.toml").write_text("format = 1\nmin_reports = 5\n")
    (site.path / "words.toml").write_text('send = "Off it goes"\n')
    (site.path / "invited.toml").write_text('format = 1\nid = "email"\n')
    collector.backup(site.path, tmp_path / "whole")
    return site, {name: (site.path / name).read_bytes() for name in BACKED_UP}, tmp_path / "whole"


def lose_database(site):
    for path in site.path.glob("reports.sqlite*"):
        path.unlink()


@pytest.mark.parametrize("name", BACKED_UP)
@pytest.mark.parametrize("damaged", [False, True])
def test_a_missing_or_damaged_file_comes_back(whole, cli, name, damaged):
    site, contents, file = whole
    lose_database(site)
    (site.path / name).write_bytes(b"\0 x") if damaged else (site.path / name).unlink()
    done = cli("restore", site.path, file)
    assert (done.status, f"{name} was damaged" in done.err) == (0, damaged)
    assert {name: (site.path / name).read_bytes() for name in BACKED_UP} == contents
    assert [path.read_bytes() for path in site.path.glob("*.damaged-*")] == [b"\0 x"] * damaged
    assert site.counts() == (1, 0, 0)


def test_sound_files_that_differ_are_kept_and_named(whole, cli):
    site, _, file = whole
    lose_database(site)
    (site.path / "operator.token").write_text("x" * 32)
    (site.path / "policy.toml").write_text("format = 1\nmin_reports = 9\n")
    assert (
        "differ from the backup: operator.token, policy.toml" in cli("restore", site.path, file).err
    )
    assert (site.folder.operator_token(), site.folder.min_reports()) == ("x" * 32, 9)


def test_a_lost_file_comes_back_beside_a_database_that_stays(whole, cli, host):
    site, _, file = whole
    site.participant().finish(host(site))
    (site.path / "policy.toml").unlink()
    done = cli("restore", site.path, file)
    assert "brought back policy.toml" in done.err
    assert "is not empty" in done.err
    assert (site.folder.min_reports(), site.counts()) == (5, (2, 0, 0))


def test_another_surveys_folder_is_left_alone_even_without_its_key(whole, new_site, tmp_path):
    twin, draft = new_site().path, tmp_path / "draft"
    (twin / "secret.key").unlink()
    draft.mkdir()
    (draft / "survey.toml").write_text("categories = 3")
    for folder in (twin, draft):
        before = set(folder.iterdir())
        with pytest.raises(InputError, match="already holds"):
            collector.restore(folder, whole[2])
        assert set(folder.iterdir()) == before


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
        ("DROP TABLE vldp_tallies", "damaged"),
        ("DELETE FROM vldp_files WHERE name = 'served.toml'", "damaged"),
        ("PRAGMA user_version = 1", "damaged"),
        ("PRAGMA user_version = 3", "backup formats up to 2, not 3"),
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
