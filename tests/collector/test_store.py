"""The store, the same on SQLite and on PostgreSQL."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from tests.collector.harness import PATIENCE
from vldp_core import collector
from vldp_core.collector.exchange_rules import ExchangeState
from vldp_core.collector.storage import Store, schema
from vldp_core.collector.storage.urls import locate
from vldp_core.errors import InputError, UnavailableError, VldpWarning


@pytest.fixture
def site(new_site, db):
    return new_site(db=db)


@pytest.fixture
def store(site):
    with closing(Store.open(site.folder, site.db)) as store:
        yield store


def add(store, site, participant, reports=1):
    with store.changing([participant], [participant], [()]) as changes:
        changes.admit(())
        changes.exchanges[participant] = ExchangeState(bytes(32), b"receipt", closed=True)
        tally = changes.tallies[(), 0] = site.survey.tally()
        tally.reports = tally.support[1] = changes.offers[(), 0] = reports


def execute(store, statement):
    with store._database.transaction() as connection:
        connection.exec_driver_sql(statement)


def test_the_migrations_build_the_schema(store):
    with store._database.connect() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": "vldp_version"})
        assert compare_metadata(context, schema.metadata) == []
        assert schema.revision(connection) == schema.REVISIONS[-1]


def test_counts_outgrow_every_narrow_integer(store, site):
    total = 0
    for number, reports in enumerate((255, 1, 2**16, 2**32)):
        add(store, site, bytes([number]), reports)
        total += reports
        counts, tally = store.counts(), store.totals()[()].tallies[0]
        assert (counts, tally.support.tolist()) == ((total, total, 0), [0, total, 0])


def test_a_record_and_its_count_are_committed_together_or_not_at_all(store, site):
    execute(store, "DROP TABLE vldp_tallies")
    with pytest.raises(UnavailableError):
        add(store, site, b"one")
    assert store.snapshot([], [b"one"]).exchanges[b"one"] == ExchangeState()
    assert store.counts() == (0, 0, 0)


def test_writers_that_start_together_share_one_schema_and_lose_no_update(site):
    start = threading.Barrier(4, timeout=PATIENCE)

    def write(writer):
        start.wait()
        with closing(Store.open(site.folder, site.db)) as store:
            for number in range(10):
                add(store, site, bytes([writer, number]))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(write, range(4)))
    assert site.counts() == (40, 0, 0)


def test_results_never_read_the_participants(store, site):
    add(store, site, b"one")
    execute(store, "DROP TABLE vldp_exchanges")
    assert site.counts() == (1, 0, 0)


def test_a_served_survey_takes_no_other_empty_database(store, site, tmp_path):
    others = [f"sqlite:///{tmp_path}/other.db"]
    if site.db:
        others += [None, site.db.replace("127.0.0.1", "localhost")]
        for table in (*schema.metadata.tables, "vldp_version"):
            execute(store, f"DROP TABLE {table}")
    for url in others:
        with pytest.raises(InputError, match=r"is missing or empty.*--start-empty"):
            collector.create_app(site.path, db=url)
    assert not (tmp_path / "other.db").exists()
    collector.create_app(site.path, db=others[0], start_empty=True)
    assert collector.results(site.path, db=others[0]).accepted == 0


def test_a_newer_database_is_refused(store, site):
    execute(store, "UPDATE vldp_version SET version_num = '4'")
    for opening in (Store.open, Store.open_existing):
        with pytest.raises(InputError, match="formats up to 3, not '4'; upgrade"):
            opening(site.folder, site.db)


def test_a_database_serves_one_key(store, site, new_site):
    twin, url = new_site(), site.db or f"sqlite:///{site.path}/reports.sqlite"
    assert twin.survey == site.survey
    for opening in (Store.open, Store.open_existing):
        with pytest.raises(InputError, match="another survey or key"):
            opening(twin.folder, url)


def test_an_emptied_database_is_not_quietly_started_again(store, site):
    for table in (*schema.metadata.tables, "vldp_version"):
        execute(store, f"DROP TABLE {table}")
    for opening in (Store.open, Store.open_existing):
        with pytest.raises(InputError, match="restore it from a backup"):
            opening(site.folder, site.db)
    (site.path / "served.toml").unlink()
    Store.open(site.folder, site.db).close()
    assert site.counts() == (0, 0, 0)


def test_a_survey_never_served_has_no_reports(site):
    with pytest.warns(VldpWarning, match="not been served"):
        assert site.counts() == (0, 0, 0)
    assert not (site.path / "reports.sqlite").exists()


def test_forgetting_the_database_option_is_noticed(new_site, tmp_path):
    site = new_site()
    Store.open(site.folder, f"sqlite:///{tmp_path}/else%where.db").close()
    for opening in (Store.open, Store.open_existing):
        with pytest.raises(InputError, match="name that with --db"):
            opening(site.folder, None)


def test_sqlite_commits_to_the_disk_in_a_private_file(new_site):
    site = new_site()
    with closing(Store.open(site.folder, None)) as store, store._database.connect() as connection:
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() == 2
    assert (site.path / "reports.sqlite").stat().st_mode & 0o777 == 0o600


def test_a_refused_login_shows_no_password(new_site, cluster):
    url = cluster.url("postgres").replace(cluster.password, "hunter2")
    with pytest.raises(InputError, match="authentication failed") as caught:
        collector.results(new_site().path, db=url)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    "url",
    [
        "hunter2",
        "mysql://me:hunter2@127.0.0.1/db",
        "postgresql://me:a@hunter2@127.0.0.1/db",
        "postgresql://me:hunter2",
        "postgresql://me:1/hunter2@127.0.0.1/db",
        "postgresql://me:hunter2%@127.0.0.1/db",
        "postgresql://127.0.0.1/db?password=a&hunter2=b",
        "postgresql://127.0.0.1?password=a@hunter2",
        "postgresql://127.0.0.1:1?user=me&password=a@hunter2&dbname=db",
        "sqlite://",
        "sqlite://hunter2/file",
        "sqlite:///file?mode=memory&key=hunter2",
        "postgresql://me:hunter2@127.0.0.1:1,127.0.0.1:x/db",
        "postgresql://me:hunter2@127.0.0.1,127.0.0.1/db?port=1,2,3",
        "sqlite:///:memory:",
    ],
)
def test_an_unusable_url_is_refused_and_not_shown(tmp_path, url):
    with pytest.raises(InputError, match="the database's") as caught:
        locate(url, tmp_path)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("//here:1/poll?user=v&password=abc@def", {"host": "here", "password": "abc@def"}),
        ("//here/poll?password=a+b", {"password": "a+b"}),
        ("//v:a+b%40c?d@here/a%20b", {"user": "v", "password": "a+b@c?d", "dbname": "a b"}),
        ("//[::1]:1,here/poll", {"host": "::1,here", "target_session_attrs": "read-write"}),
        ("//%2Frun/poll?connect_timeout=9", {"host": "/run", "connect_timeout": "9"}),
    ],
)
def test_a_url_is_read_as_libpq_reads_it(tmp_path, monkeypatch, url, expected):
    def connect(_, *arguments, **given):
        seen.update(given)
        raise psycopg.OperationalError("no connection is made")

    psycopg, seen = pytest.importorskip("psycopg"), {}
    monkeypatch.setattr(psycopg.Connection, "connect", classmethod(connect))
    database = locate(f"postgresql:{url}", tmp_path)
    with pytest.raises(UnavailableError, match="no connection is made"), database.connect():
        pass
    assert seen.items() >= expected.items()
    assert expected.get("password", "@") not in database.name


@pytest.mark.parametrize(
    "url", ["sqlite:///\udcff", "postgresql://127.0.0.1:1/\udcff", "postgresql://127.0.0.1:1/%ff"]
)
def test_a_name_that_is_not_utf_8_is_refused(new_site, cli, monkeypatch, tmp_path, url):
    monkeypatch.chdir(tmp_path)
    assert "not UTF-8" in cli("close", new_site().path, "--db", url).error


def test_sqlite_forces_out_its_log_before_anything_is_acknowledged(new_site):
    """Only a commit that writes is synced, and with it whatever a killed process left."""
    site = new_site()
    with closing(Store.open(site.folder, None)):
        before = (site.path / "reports.sqlite-wal").stat().st_size
        Store.open(site.folder, None).close()
        assert (site.path / "reports.sqlite-wal").stat().st_size > before


def test_a_change_before_serving_can_be_repeated_on_the_real_database(new_site, db, tmp_path, host):
    site = new_site(db=db or f"sqlite:///{tmp_path}/real")
    token = site.invite()
    for _ in range(2):
        with pytest.warns(VldpWarning, match="repeat it with --db"):
            collector.revoke(site.path, token)
    with pytest.raises(InputError, match="missing or empty"):
        host(site)
    collector.revoke(site.path, token, db=site.db)
    assert site.participant(token=token).post(host(site)).json()["code"] == "revoked"


def test_a_change_after_serving_goes_to_no_empty_database(new_site, tmp_path, host):
    site = new_site()
    with pytest.warns(VldpWarning, match="repeat it with --db"):
        collector.close(site.path)
    host(site)
    with pytest.raises(InputError, match="missing or empty"):
        collector.close(site.path, db=f"sqlite:///{tmp_path}/mistyped")


def test_a_served_folder_that_lost_its_list_is_not_taken_for_unserved(new_site, tmp_path, host):
    site = new_site()
    site.participant().finish(host(site))
    (site.path / "served.toml").unlink()
    collector.close(site.path)
    with pytest.raises(InputError, match="missing or empty"):
        collector.reopen(site.path, db=f"sqlite:///{tmp_path}/mistyped")


def test_a_file_that_is_no_database_is_left_alone(new_site):
    site = new_site()
    (site.path / "reports.sqlite").write_text("notes " * 100)
    with pytest.raises(InputError, match="not a database"):
        Store.open(site.folder, None)
    assert (site.path / "reports.sqlite").read_text() == "notes " * 100


def test_a_new_database_does_not_take_up_a_lost_ones_log(new_site):
    site = new_site()
    (site.path / "reports.sqlite-wal").touch()
    with pytest.raises(InputError, match="left from a lost database"):
        Store.open(site.folder, None)
