"""Files written in format 1 must open for ever. Never regenerate those in format_1/.

They hold a survey with two reports, and a respondent who has pledged and awaits the offer. The key
and the tokens there protect nothing.
"""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.collector.harness import bearer
from tests.collector.relay import Relay
from vldp_core import collector
from vldp_core.client import respond
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation

FIXTURES = Path(__file__).with_name("format_1")


@pytest.fixture
def folder(tmp_path):
    folder = shutil.copytree(FIXTURES, tmp_path / "survey")
    for dump in folder.glob("*.sql"):
        with closing(sqlite3.connect(dump.with_suffix(".sqlite"))) as database:
            database.executescript(dump.read_text())
    for path in folder.iterdir():
        path.chmod(0o600)
    return folder


def test_the_results_are_still_there(folder, host):
    found = collector.results(folder)
    assert found.counts() == {"accepted": 2, "refused": 0, "unanswered": 1}
    assert [round(row.count, 1) for row in found.estimates] == [-1.2, 1.6, 1.6]
    token = (folder / "operator.token").read_text().strip()
    http = host(SimpleNamespace(path=folder, db=None))
    assert http.get("/v1/results", headers=bearer(token)).json() == found.to_dict()


def test_the_unfinished_answer_can_be_finished(folder, host):
    with closing(Relay(host(SimpleNamespace(path=folder, db=None)))) as relay:
        token = (folder / "invitation.txt").read_text().strip()
        assert respond(relay.url, token, pytest.fail, state=folder).resumed
    offer = relay.http.post("/v1/messages/0", content=relay.bodies(0)[0], headers=bearer(token))
    assert offer.content == bytes.fromhex((folder / "offer.txt").read_text())
    assert collector.results(folder).counts() == {"accepted": 3, "refused": 0, "unanswered": 0}


@pytest.mark.parametrize(
    ("token", "complaint"),
    [
        ("vldp3_abc", "formats 1 and 2, not 3; upgrade"),
        ("vldp1_abc", "cut short"),
        ("abc", "no invitation"),
    ],
)
def test_a_newer_or_damaged_invitation_is_refused(token, complaint):
    with pytest.raises(InputError, match=complaint):
        Invitation.parse(token)
