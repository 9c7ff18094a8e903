"""Released databases and backups open whole, on both databases. Never regenerate the fixtures.

format_2/ has a backup of format 1 that holds a database of format 2: a questionnaire with three
respondents, and one invitation in each state. The key and the tokens there protect nothing.
"""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from tests.collector.harness import Site, bearer, code_of
from vldp_core import collector
from vldp_core.collector.folder import BACKED_UP, Folder
from vldp_core.collector.storage import Store, backup_format, schema
from vldp_core.collector.storage.database import Access
from vldp_core.collector.storage.urls import locate
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation

HERE = Path(__file__).parent
TOKENS = json.loads((HERE / "format_2/invitations.json").read_text())
TOTALS = (
    3,
    ({0: 1, 1: 2, 2: 2, 3: 1}, 1, {0: 0, 1: 1, 2: 0, 3: 0}),
    {0: [0, 1, 0], 1: [2, 0], 2: [2, 0], 3: [0, 1]},
)


def undump(dump, file):
    with closing(sqlite3.connect(file)) as database:
        database.executescript(dump.read_text())
    return file


@pytest.fixture
def backup(tmp_path):
    return undump(HERE / "format_2/backup.sql", tmp_path / "backup")


def fill(folder, db, file, revision):
    """Give a folder the database that an older collector left."""
    with (
        closing(locate(db, folder)) as database,
        closing(locate(f"sqlite:///{file}", folder)) as old,
    ):
        database.create()
        with old.connect() as source, database.transaction(Access.MIGRATE) as target:
            backup_format._copy_rows(source, target, revision)


def read(folder, db, tokens):
    """Return the format, the totals and the participants' states."""
    with closing(Store.open_existing(Folder.open(folder), db)) as store:
        ((segment, totals),) = store.totals().items()
        states = list(store.states(Invitation.parse(token).participant for token in tokens))
        with store._database.connect() as connection:
            revision = schema.revision(connection)
    assert segment == ()
    reports = {item: tally.reports for item, tally in totals.tallies.items()}
    counts = reports, totals.refused, totals.lost
    supports = {item: tally.support.tolist() for item, tally in totals.tallies.items()}
    return revision, (totals.respondents, counts, supports), states


def assert_serves_on(site, http):
    for state, token in TOKENS.items():
        assert http.get("/v1/invitation", headers=bearer(token)).json() == {"state": state}
    assert code_of(site.asked(TOKENS["used"])[0].post(http)) == (409, "used")
    assert code_of(site.asked(TOKENS["revoked"])[0].post(http)) == (403, "revoked")
    for participant in (*site.asked(TOKENS["open"]), site.asked(TOKENS["begun"])[1]):
        participant.finish(http)
    respondents, (reports, _, _), _ = read(site.path, site.db, [])[1]
    assert (respondents, sum(reports.values())) == (5, 9)


def test_format_1_is_read_as_it_is_and_then_migrated(tmp_path, db):
    folder = shutil.copytree(HERE / "format_1", tmp_path / "survey")
    for path in folder.iterdir():
        path.chmod(0o600)
    fill(folder, db, undump(folder / "reports.sql", tmp_path / "old"), "1")
    tokens = [(folder / "invitation.txt").read_text().strip()]
    revision, totals, states = read(folder, db, tokens)
    assert (revision, totals[:2], states[0].use(1)) == ("1", (2, ({0: 2}, 0, {0: 1})), "begun")
    Store.open(Folder.open(folder), db).close()
    assert read(folder, db, tokens) == ("3", totals, states)


def test_format_2_is_read_as_it_is_and_then_migrated(tmp_path, backup, db, host):
    folder = tmp_path / "survey"
    folder.mkdir()
    with backup_format.read(backup) as found:
        for name in found.contents.keys() & BACKED_UP:
            (folder / name).touch(0o600)
            (folder / name).write_bytes(found.contents[name])
    fill(folder, db, backup, "2")
    revision, totals, states = read(folder, db, TOKENS.values())
    assert (revision, totals) == ("2", TOTALS)
    assert [state.use(2) for state in states] == ["used", "begun", "open", "open"]
    assert [state.revoked for state in states] == [False, False, True, False]

    collector.backup(folder, tmp_path / "new backup", db=db)
    collector.restore(tmp_path / "copy", tmp_path / "new backup")
    assert read(tmp_path / "copy", None, TOKENS.values()) == ("3", totals, states)

    site = Site(folder, db=db)
    http = host(site)
    assert read(folder, db, TOKENS.values()) == ("3", totals, states)
    assert_serves_on(site, http)


def test_a_released_backup_restores(tmp_path, backup, db, host):
    collector.restore(tmp_path / "survey", backup, db=db)
    site = Site(tmp_path / "survey", db=db)
    assert read(site.path, db, [])[:2] == ("3", TOTALS)
    assert site.folder.min_reports() == 1
    assert_serves_on(site, host(site))


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE vldp_items SET accepted = 2",
        "DELETE FROM vldp_files WHERE name = '.tables'",
        "DELETE FROM vldp_files WHERE name = 'policy.toml'",
        "UPDATE vldp_files SET content = CAST(content AS text) WHERE name = 'policy.toml'",
    ],
)
def test_a_damaged_released_backup_restores_nothing(tmp_path, backup, statement):
    with closing(sqlite3.connect(backup, isolation_level=None)) as database:
        database.execute(statement)
    with pytest.raises(InputError, match="damaged"):
        collector.restore(tmp_path / "survey", backup)
    assert not list(tmp_path.glob("survey/*"))
