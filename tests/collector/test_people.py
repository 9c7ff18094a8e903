"""Inviting a list of people, following who has answered, and replacing a revoked link."""

import csv
import datetime
import hashlib
import io
from contextlib import closing
from itertools import count

import openpyxl
import pandas
import pytest

from tests.collector.harness import Site, bearer, code_of
from tests.collector.relay import Relay
from vldp import collector, load_survey
from vldp_core.client import respond
from vldp_core.errors import VldpError
from vldp_core.network.invitations import Invitation
from vldp_core.people import fold_id

pytestmark = pytest.mark.filterwarnings("ignore::vldp_core.errors.VldpWarning")

URL = "https://example.org/poll"
SURVEY = """
epsilon = 2
ask = 2
protocol = "coin"
[groups]
team = ["Sales", "Workshop"]
site = ["north", "south"]
[[questions]]
name = "happy"
text = "Happy?"
choices = ["yes", "no"]
[[questions]]
name = "staying"
text = "Staying?"
choices = ["yes", "no"]
"""
HEADER = "id,name,team,site\n"
STAFF = f"{HEADER}007,Zoë,Sales,north\nB 2,Bo,workshop,north\nc3,Cy,Workshop, SOUTH\n"


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


class Organiser:
    """Runs commands on lists that are given as text or as files."""

    def __init__(self, cli, site):
        self.cli, self.site, self._numbers = cli, site, count()

    def run(self, command, people, *options):
        self.out = self.site.path.with_name(f"out{next(self._numbers)}.csv")
        if isinstance(people, str):
            text, people = people, self.out.with_suffix(".txt")
            people.write_text(text, encoding="utf-8", newline="")
        options += ("--db", self.site.db) if self.site.db else ()
        listed = ("--people", people, "--id", "id", "--csv", self.out)
        return self.cli(command, self.site.path, *listed, *options)

    def tokens(self, command, people, *options):
        finished = self.run(command, people, *options)
        assert finished.status == 0, finished.err
        return {row["id"]: row["token"] for row in rows_of(self.out)}

    def answer(self, http, token):
        for participant in self.site.asked(token):
            participant.finish(http)

    def respondents(self):
        return collector.results(self.site.path, db=self.site.db).to_dict()["respondents"]


@pytest.fixture
def organiser_on(cli, tmp_path):
    def make(db):
        (tmp_path / "survey.toml").write_text(SURVEY)
        return Organiser(cli, Site(tmp_path / "poll", load_survey(tmp_path / "survey.toml"), db))

    return make


@pytest.fixture
def organiser(organiser_on):
    return organiser_on(None)


def test_each_row_gets_a_link_with_its_groups(organiser):
    finished = organiser.run("invite", STAFF, "--url", URL)
    assert finished.out == f"wrote 3 invitations to {organiser.out}\n"
    rows = rows_of(organiser.out)
    links = [row.pop("link") for row in rows]
    assert rows == list(csv.DictReader(io.StringIO(STAFF)))
    assert all(link.startswith(f"{URL}/#vldp2_") for link in links)
    invitations = [organiser.site.folder.check(Invitation.find(link)) for link in links]
    assert [each.segment for each in invitations] == [(0, 0), (1, 0), (1, 1)]
    assert organiser.out.stat().st_mode & 0o777 == 0o600
    assert not (organiser.site.path / "reports.sqlite").exists()


@pytest.mark.parametrize(
    ("typed", "folded"),
    [
        (" Ann@Example.ORG\t", "ann@example.org"),
        ("B \xa0 2", "b 2"),
        ("ZOE\u0308 Straße", "zoë strasse"),
        ("\ufeffＡ１ \u200b", "a1"),
        ("007", "007"),
        ("O’Neil-1.0", "o’neil-1.0"),
    ],
)
def test_ids_are_folded_as_specified(typed, folded):
    """Links that were sent out depend on these."""
    assert fold_id(typed) == folded


@pytest.mark.parametrize("ask", [None, 2], ids=["format 1", "questionnaire"])
def test_the_participant_follows_from_the_secret_and_the_id(new_site, cli, host, ask):
    first, other = Organiser(cli, new_site(ask=ask)), Organiser(cli, new_site(ask=ask))
    other._numbers = count(10)
    token = first.tokens("invite", "id\nAnn\nBo\n")["Ann"]
    key = hashlib.blake2b(key=first.site.folder.secret, person=b"vldp/2/person", digest_size=32)
    expected = hashlib.blake2b(b"ann", key=key.digest(), digest_size=16).digest()
    assert Invitation.parse(token).participant == expected
    assert Invitation.parse(other.tokens("invite", "id\nAnn\n")["Ann"]).participant != expected
    assert first.tokens("invite", "id\nANN \n")["ANN "] == token
    first.answer(host(first.site), token)
    assert list(first.tokens("progress", "id\nAnn\nBo\n")) == ["Bo"]


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("d,Di,Sails,north", "row 5: the group 'team' is 'Sails'; choose from 'Sales', 'Workshop'"),
        ("d,Di,Sales, ", "row 5: the group 'site' is empty"),
        ("b  2,Di,Sales,north", "row 5: the id 'b  2' is in row 3 too"),
        (",Di,Sales,north", "row 5: the id is empty"),
        ("1.23457E+15,Di,Sales,north", "row 5: a spreadsheet has rounded the id"),
        ("d" * 1001 + ",Di,Sales,north", "row 5: an id takes up to"),
    ],
    ids=["label", "empty group", "repeat", "empty id", "rounded", "long"],
)
@pytest.mark.parametrize("command", [("invite",), ("invite", "--reissue"), ("progress",)])
def test_a_wrong_row_refuses_the_whole_list(organiser, command, row, complaint):
    assert complaint in organiser.run(command[0], STAFF + row, *command[1:]).error
    assert not list(organiser.out.parent.glob("*.csv*"))
    assert not (organiser.site.path / "reports.sqlite").exists()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("invite", "--people FILE"),
        ("invite --count 5", "--people FILE"),
        ("invite --reissue", "need --people"),
        ("invite --people staff.csv --csv out.csv", "--id COLUMN"),
        ("invite --people staff.csv --id id", "--csv"),
        ("invite --people staff.csv --id id --csv out.csv --count 3", "drop --count"),
        ("invite --people staff.csv --id email --csv out.csv", "no column 'email'"),
        ("invite --people staff.csv --id id --csv staff.csv", "exists"),
        ("invite --people staff.csv --id id --qr cards.html", "--url"),
        ("invite --people teams.csv --id id --csv out.csv", "no column 'site'"),
        ("progress --people staff.csv --id id --csv staff.csv", "exists"),
        ("progress --people staff.csv --id id --expires-in 1d", "add --csv"),
    ],
)
def test_wrong_options_end_in_one_line(organiser, tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "staff.csv").write_text(STAFF, encoding="utf-8")
    (tmp_path / "teams.csv").write_text("id,team\n1,Sales\n")
    assert complaint in organiser.cli(*arguments.split(), "poll").error
    assert not (tmp_path / "out.csv").exists()


def test_small_combinations_are_warned_of(organiser):
    crowd = HEADER + "".join(f"{number},x,Sales,north\n" for number in range(5))
    assert "warning" not in organiser.run("invite", crowd).err
    warning = organiser.run("invite", f"{crowd}z,x,Workshop,south\n").err
    assert "1 of the 2 combinations of groups: 'Workshop / south' has 1" in warning


CELLS = ["00123", "12345678901234567890", "01/02/2024", "1.50", "-5", 'a "b", c', "two\nlines"]
CELLS += ["井上", "NA", " padded ", "<r>x</r>", "_x0041_", "a;=1"]
FORMULAS = ["=1+1", "+44 20 7946 0000", "@home", "-x"]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_other_columns_come_back_unchanged_and_stay_text(new_site, tmp_path, suffix):
    site, cells = new_site(), CELLS + FORMULAS
    first, second = tmp_path / f"links{suffix}", tmp_path / "again.xlsx"
    frame = pandas.DataFrame({"id": cells, "=note": cells})
    assert collector.invite_people(site.path, frame, id="id", csv=first).people == len(cells)
    if suffix == ".csv":
        assert [row["'=note"] for row in rows_of(first)] == CELLS + [f"'{f}" for f in FORMULAS]
        assert first.read_bytes().startswith(b"\xef\xbb\xbf")
        assert b'"a;=1"' in first.read_bytes()
    assert collector.progress(site.path, first, id="id", csv=second).invited == len(cells)
    rows = list(openpyxl.load_workbook(second).active.iter_rows(max_col=2))
    assert {cell.data_type for row in rows for cell in row} == {"s"}
    assert [openpyxl.utils.escape.unescape(row[1].value) for row in rows] == ["=note", *cells]


def test_a_list_is_read_in_the_forms_that_people_save(organiser, tmp_path, monkeypatch):
    expected = organiser.tokens("invite", STAFF)
    titled = f"sep=;\r\nStaff list;;;\r\n;;;\r\n{STAFF.replace(',', ';')};;;\nTotal;3;;\n"
    assert organiser.tokens("invite", titled) == expected
    (tmp_path / "wide.txt").write_text(STAFF.replace(",", "\t"), encoding="utf-16")
    assert organiser.tokens("invite", tmp_path / "wide.txt") == expected
    pandas.read_csv(io.StringIO(STAFF)).to_parquet(tmp_path / "staff.parquet")
    assert organiser.tokens("invite", tmp_path / "staff.parquet") == expected

    book = openpyxl.Workbook()
    book.active.append(["id", "since", "team", "site"])
    book.active.append([7, datetime.date(2024, 2, 1), "Sales", "north"])
    book.active["A2"].number_format = "000"
    book.save(tmp_path / "staff.xlsx")
    assert organiser.tokens("invite", tmp_path / "staff.xlsx") == {"007": expected["007"]}
    assert rows_of(organiser.out)[0]["since"] == "2024-02-01"


def test_progress_counts_by_group_and_reminds_the_rest(organiser_on, host, db):
    organiser = organiser_on(db)
    tokens = organiser.tokens("invite", f"{STAFF}d,Di,Sales,south\n")
    invited = organiser.out
    assert organiser.run("progress", invited, "--json").json["finished"] == 0
    http = host(organiser.site)
    organiser.answer(http, tokens["007"])
    organiser.site.asked(tokens["B 2"])[0].finish(http)
    collector.revoke(organiser.site.path, tokens["d"], db=db)

    by = [("team", "Sales", 1), ("team", "Workshop", 0), ("site", "north", 1), ("site", "south", 0)]
    assert organiser.run("progress", invited, "--json").json == {
        **{"invited": 4, "finished": 1, "begun": 1, "revoked": 1},
        "by": [{"group": {name: label}, "invited": 2, "finished": n} for name, label, n in by],
    }
    shown = organiser.run("progress", invited).out.splitlines()
    assert shown[0] == "1 of 4 have finished (25%), 1 only begun, 1 revoked"
    assert shown[3].split() == ["team", "Sales", "2", "1", "50%"]
    assert rows_of(organiser.out) == rows_of(invited)[1:3]

    reminders = organiser.tokens("progress", organiser.out, "--expires-in", "3d")
    assert reminders["c3"] != tokens["c3"]
    organiser.site.asked(reminders["B 2"])[1].finish(http)
    organiser.answer(http, reminders["c3"])
    assert code_of(organiser.site.asked(tokens["c3"])[0].post(http)) == (409, "used")
    assert organiser.tokens("progress", invited) == {}
    assert organiser.respondents() == 3


def test_nobody_gets_two_answers_or_changes_their_group(organiser_on, host, db, tmp_path):
    organiser, answers = organiser_on(db), {"happy": "yes", "staying": "no"}
    moved = f"{HEADER}007,Zoë,Workshop,south\n b  2,Bo,Sales,south\n"
    first = list(organiser.tokens("invite", STAFF).values())
    second = list(organiser.tokens("invite", moved).values())
    http = host(organiser.site)
    with closing(Relay(http)) as relay:
        respond(relay.url, first[0], answers=answers, state=tmp_path / "phone")
        with pytest.raises(VldpError, match="used"):
            respond(relay.url, second[0], answers=answers, state=tmp_path / "laptop")

    # Under `coin`, this client has seen its output before it shows the link of another group.
    pledged = organiser.site.asked(first[1])[0].prepare(http)
    (reminder,) = organiser.tokens("progress", moved).values()
    assert Invitation.parse(reminder).segment == (1, 0)
    pledged.token = second[1]
    pledged.post(http)
    organiser.site.asked(second[1])[1].post(http)
    pledged.token = reminder
    pledged.finish(http)

    found = collector.results(organiser.site.path, db=db, by=["team", "site"]).to_dict()
    counted = {tuple(each["group"].values()): each["respondents"] for each in found["by"]}
    assert counted == {("Sales", "north"): 1, ("Workshop", "north"): 1}


def test_a_revoked_link_is_replaced_only_before_any_pledge(organiser_on, host, db):
    organiser = organiser_on(db)
    site, old = organiser.site, organiser.tokens("invite", STAFF)
    http = host(site)
    assert (
        "nobody in the list has a revoked link" in organiser.run("invite", STAFF, "--reissue").err
    )
    site.asked(old["B 2"])[0].prepare(http)
    collector.revoke(site.path, [old["007"], old["B 2"]], db=db)

    finished = organiser.run("invite", STAFF, "--reissue")
    assert "reissued: row 2 of" in finished.out
    assert "stays revoked: row 3" in finished.err
    new = organiser.tokens("invite", STAFF, "--reissue")
    assert [id for id in old if new[id] != old[id]] == ["007"]
    before, after = Invitation.parse(old["007"]), Invitation.parse(new["007"])
    assert (after.participant, after.serial) == (before.participant, 1)
    assert organiser.tokens("progress", STAFF) == {id: new[id] for id in ("007", "c3")}
    for token in (old["007"], new["B 2"]):
        assert http.get("/v1/invitation", headers=bearer(token)).json() == {"state": "revoked"}
    organiser.answer(http, new["007"])
    assert organiser.respondents() == 1


def test_a_restored_database_cannot_count_both_links(organiser, host, tmp_path):
    site, old = organiser.site, organiser.tokens("invite", STAFF)["007"]
    collector.reopen(site.path)
    collector.backup(site.path, tmp_path / "backup")
    collector.revoke(site.path, old)
    new = organiser.tokens("invite", STAFF, "--reissue")["007"]
    site.path = tmp_path / "restored"
    collector.restore(site.path, tmp_path / "backup")
    http = host(site)
    organiser.answer(http, new)
    assert [each.post(http).is_success for each in site.asked(old)] == [False, False]
    assert organiser.respondents() == 1


def test_older_surveys_cannot_reissue(new_site, cli):
    assert (
        "cannot be reissued" in Organiser(cli, new_site()).run("invite", STAFF, "--reissue").error
    )


def test_reminders_keep_the_address_of_the_links_in_the_list(organiser, host):
    organiser.run("invite", STAFF, "--url", URL, "--page", "https://page.example/")
    invited, link = organiser.out, rows_of(organiser.out)[0]["link"]
    collector.revoke(organiser.site.path, link)
    token = organiser.tokens("invite", STAFF, "--reissue")["007"]
    organiser.run("progress", invited)
    assert rows_of(organiser.out)[0]["link"] == link.replace(Invitation.find(link).token, token)
    organiser.run("progress", invited, "--url", URL)
    assert list(rows_of(organiser.out)[0].items())[3:] == [
        ("site", "north"),
        ("link", f"{URL}/#{token}"),
    ]
    added = invited.read_text(encoding="utf-8") + "d,Di,Sales,south,\n"
    assert "row 5: there is no link" in organiser.run("progress", added).error


def test_an_id_that_a_spreadsheet_changed_gets_no_second_link(organiser, host):
    token = organiser.tokens("invite", STAFF)["007"]
    saved = organiser.out.read_text(encoding="utf-8").replace("007,", "7,")
    for command in ("invite", "progress"):
        assert "row 2: the token was not made for the id '7'" in organiser.run(command, saved).error
    organiser.answer(host(organiser.site), token)
    assert "lacks 1 of" in organiser.run("progress", STAFF.replace("007", "7")).err


def test_a_column_of_other_links_is_not_overwritten(new_site, cli):
    listed = "id,Link\nann,https://example.org/~ann\n"
    assert "rename it" in Organiser(cli, new_site()).run("invite", listed, "--url", URL).error


def test_cards_carry_the_ids(organiser, tmp_path):
    organiser.run("invite", STAFF, "--url", URL, "--qr", tmp_path / "cards.html")
    assert '<b dir="auto">B 2</b>' in (tmp_path / "cards.html").read_text(encoding="utf-8")


def test_a_list_cannot_be_invited_again_by_another_column(cli, tmp_path):
    folder, people = tmp_path / "poll", tmp_path / "people.csv"
    cli("init", folder, "--categories", 2)
    people.write_text("Number,email\n1,a@example.org\n")

    def invite(column, out):
        return cli("invite", folder, "--people", people, "--id", column, "--csv", tmp_path / out)

    assert invite("number", "one.csv").status == invite("1", "two.csv").status == 0
    assert "invited by the column 'Number'" in invite("email", "three.csv").error
    assert not (tmp_path / "three.csv").exists()
    people.write_text("staff_no\n1\n")
    assert "unless 'staff_no' has the same ids" in invite("staff_no", "four.csv").err
