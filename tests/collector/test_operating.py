"""Closing, revoking, the least number of reports, and the operator's log."""

import io
import sys
import time
from datetime import UTC, datetime, timedelta

import pytest

from tests.collector.harness import bearer, code_of
from vldp_core import collector
from vldp_core.collector import log
from vldp_core.errors import InputError


def state_of(http, token):
    return http.get("/v1/invitation", headers=bearer(token)).json()["state"]


def pipe(monkeypatch, data):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(data))))


def test_closing_reaches_every_replica_and_lets_those_who_began_finish(new_site, host, db, cli):
    site = new_site(db=db)
    replicas, database = [host(site), host(site)], ["--db", db] if db else []
    done, begun, late = (site.participant() for _ in range(3))
    receipt = done.finish(replicas[0])
    begun.prepare(replicas[0])

    assert cli("close", site.path, *database).out == "the survey is closed\n"
    for http in replicas:
        assert code_of(late.post(http)) == (403, "closed")
        assert done.post(http).content == receipt.content
        assert [state_of(http, p.token) for p in (done, begun, late)] == ["used", "begun", "closed"]
    begun.finish(replicas[1])
    assert replicas[0].get("/v1/results", headers=site.operator).json()["accepted"] == 2

    assert cli("reopen", site.path, *database).status == 0
    assert state_of(replicas[1], late.token) == "open"
    late.finish(replicas[1])
    assert site.counts() == (3, 0, 0)


def test_a_closing_time_can_be_set_ahead(new_site, host, cli, monkeypatch):
    site, at = new_site(), datetime.now(UTC).replace(microsecond=0) + timedelta(days=1)
    http = host(site)
    assert at.isoformat(" ") in cli("close", site.path, "--at", at.isoformat()).out
    monkeypatch.setattr(time, "time", lambda: at.timestamp() - 1)
    site.participant().finish(http)
    monkeypatch.setattr(time, "time", at.timestamp)
    assert code_of(site.participant().post(http)) == (403, "closed")
    with pytest.raises(InputError, match="closed already"):
        collector.close(site.path, at=at + timedelta(days=1))


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="sets the time zone")
@pytest.mark.parametrize(("day", "verb"), [("2098-03-30", "skip"), ("2098-10-26", "repeat")])
def test_a_time_that_the_clocks_skip_or_repeat_needs_an_offset(new_site, cli, stack, day, verb):
    stack.callback(time.tzset)
    stack.enter_context(pytest.MonkeyPatch.context()).setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
    time.tzset()
    site = new_site()
    error = cli("close", site.path, "--at", f"{day} 02:30").error
    assert all(part in error for part in (f"clocks {verb}", "+01:00", "+02:00"))
    with pytest.raises(InputError, match=verb):
        collector.close(site.path, at=datetime.fromisoformat(f"{day} 02:30"))
    assert "02:30:00+01:00" in cli("close", site.path, "--at", f"{day} 02:30+01:00").out
    assert f"{day} 03:30:00+0" in cli("close", site.path, "--at", f"{day} 03:30").out


def test_closing_now_holds_on_a_replica_whose_clock_is_slow(new_site, host, monkeypatch):
    site = new_site()
    http = host(site)
    collector.close(site.path)
    monkeypatch.setattr(time, "time", lambda: 1)
    assert code_of(site.participant().post(http)) == (403, "closed")


def test_closing_a_folder_that_was_never_served_says_where_that_holds(new_site, cli):
    assert "repeat it with --db" in cli("close", new_site().path).err


def test_the_advice_to_repeat_a_revocation_with_db_works(
    new_site, host, cli, monkeypatch, tmp_path
):
    site = new_site(db=f"sqlite:///{tmp_path}/real.sqlite")
    token = site.invite()
    pipe(monkeypatch, token.encode())
    assert "repeat it with --db" in cli("revoke", site.path).err
    pipe(monkeypatch, token.encode())
    assert cli("revoke", site.path, "--db", site.db).status == 0
    assert state_of(host(site), token) == "revoked"


def test_revoking_stops_all_but_what_is_owed(new_site, host, db):
    site = new_site(db=db)
    http, crowd = host(site), [site.participant() for _ in range(4)]
    done, begun, unused, bystander = crowd
    receipt = done.finish(http)
    begun.prepare(http)
    tokens = [done.token, f"https://example.org/#{begun.token}", unused.token]
    for _ in range(2):
        assert collector.revoke(site.path, tokens, db=db) == ["used", "begun", "open"]
    assert [code_of(p.post(http)) for p in (begun, unused)] == [(403, "revoked")] * 2
    assert [state_of(http, p.token) for p in crowd] == ["used", "revoked", "revoked", "open"]
    assert done.post(http).content == receipt.content
    bystander.finish(http)
    assert site.counts() == (2, 0, 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_revoke_reads_a_mail_merge_table_in_bulk(new_site, host, cli, monkeypatch, encoding):
    site = new_site()
    http, links = host(site), [f"https://example.org/#{site.invite()}"]
    links += [f"https://example.org/#{token}" for token in collector.invite(site.path, 1100)]
    site.participant(token=links[-1].partition("#")[2]).finish(http)
    table = "number,link\r\n\r\n" + "".join(f'{n},"{link}"\r\n' for n, link in enumerate(links))

    def revoke(*options):
        pipe(monkeypatch, table.encode(encoding))
        return cli("revoke", site.path, *options)

    assert revoke().out.splitlines() == [
        "line 1103: used already, and stays counted",
        "revoked 1,101: 1,100 unused, 0 begun, 1 used",
    ]
    assert revoke("--json").json == {"revoked": 1101, "begun": [], "used": [1103]}
    assert state_of(http, links[-2].partition("#")[2]) == "revoked"


@pytest.mark.parametrize(("encoding", "end"), [("utf-16", "\r\n"), ("gbk", "\n"), ("utf-8", "\r")])
def test_revoke_reads_a_table_in_any_words(new_site, cli, monkeypatch, encoding, end):
    """In UTF-16, one byte of 上 is a line feed."""
    site = new_site()
    rows = ["", "Name\tEinladung", *(f"井上\t{site.invite()}" for _ in range(2)), "\t"]
    pipe(monkeypatch, end.join(rows).encode(encoding))
    assert cli("revoke", site.path, "--json").json["revoked"] == 2


@pytest.mark.parametrize("top", ["sep=;\nname;link\n", "Leaked in May;\n;\nname;link\n", ""])
def test_revoke_reads_a_table_as_run_does(new_site, host, cli, monkeypatch, top):
    site = new_site()
    http, tokens = host(site), [site.invite() for _ in range(4)]
    links = [f"{tokens[0]}.", f"{tokens[1][:60]} {tokens[1][60:]}", tokens[2].replace("_", "%5F")]
    links = [f"https://example.org/#{link}" for link in [*links, f"{tokens[3]}_more"]]
    pipe(monkeypatch, (top + "".join(f'"Lee,\nAnn";{link}\n' for link in links)).encode())
    assert cli("revoke", site.path, "--json").json["revoked"] == 4
    assert {state_of(http, token) for token in tokens} == {"revoked"}


def test_revoke_reads_a_workbook(new_site, cli, monkeypatch, tmp_path):
    site, book = new_site(), tmp_path / "links.xlsx"
    links = [f"https://example.org/#{site.invite()}" for _ in range(3)]
    collector.write_invitations(links, csv=book)
    assert book.read_bytes().startswith(b"PK")
    pipe(monkeypatch, book.read_bytes())
    assert cli("revoke", site.path, "--json").json["revoked"] == 3


def test_a_damaged_first_invitation_is_not_taken_for_a_header(new_site, cli, monkeypatch):
    site = new_site()
    for bad in (site.invite()[3:], site.invite()[:9], "https://example.org/link"):
        pipe(monkeypatch, f"{bad}\n{site.invite()}".encode())
        assert cli("revoke", site.path).error.startswith("error: line 1: ")


def test_one_bad_line_revokes_nothing_and_is_not_shown(new_site, host, cli, monkeypatch):
    site, other = new_site(), new_site()
    http, good = host(site), site.invite()
    for bad in ("hunter2", good[:-1], other.invite(), f"{good} {site.invite()}"):
        pipe(monkeypatch, f"{good}\n\n{bad}".encode())
        error = cli("revoke", site.path).error
        assert error.startswith("error: line 3: ")
        assert bad[-7:] not in error
    assert state_of(http, good) == "open"


def test_no_estimate_is_shown_below_the_least_number_of_reports(new_site, host, cli, tmp_path):
    site = new_site()
    cli("init", tmp_path / "shy", "--categories", 3, "--min-reports", 2)
    (tmp_path / "shy/policy.toml").replace(site.path / "policy.toml")
    http = host(site)
    site.participant().finish(http)
    document = http.get("/v1/results?consistent=simplex", headers=site.operator).json()
    assert (document["accepted"], document["min_reports"], document["estimates"]) == (1, 2, [])
    assert cli("results", site.path, "--json").json == document
    shown = cli("results", site.path, "--csv", tmp_path / "out.csv")
    assert shown.status == 0
    assert "%" not in shown.out
    site.participant().finish(http)
    assert len(collector.results(site.path).estimates) == 3


@pytest.mark.parametrize("policy", ["min_report = 5", "min_reports = '5'", "min_reports = 5 5"])
def test_a_damaged_policy_shows_nothing(new_site, host, policy):
    site = new_site()
    http = host(site)
    (site.path / "policy.toml").write_text(f"format = 1\n{policy}")
    assert http.get("/v1/results", headers=site.operator).status_code == 503
    with pytest.raises(InputError, match=r"policy\.toml must"):
        collector.results(site.path)


def test_the_log_says_why_and_not_who(new_site, host, caplog):
    site = new_site()
    http, participant = host(site), site.participant()
    site.participant(token=site.invite(1)).post(http)
    participant.post(http, [participant.frames[0][:-1]])
    participant.prepare(http).post(http, participant.forged())
    participant.post(http, participant.forged(lambda body: b"\xff" * len(body)))
    participant.finish(http)
    reasons = ["0: the invitation has expired", "0: the body of this step is exactly 42 bytes"]
    reasons += ["1: the report's proof does not verify", "1: malformed report: a scalar is not"]
    for message, reason in zip(caplog.messages, reasons, strict=True):
        assert message.startswith(f"refused item 0, step {reason}")
    assert participant.token[6:26] not in caplog.text
    assert participant.name.hex()[:8] not in caplog.text


def test_a_flood_of_refusals_is_summed_up(caplog, monkeypatch):
    refusals, now = log.refusal_log(), time.monotonic()
    for seconds in [0] * 1000 + [60]:
        monkeypatch.setattr(time, "monotonic", lambda seconds=seconds: now + seconds)
        refusals.write(0, 0, "reason")
    assert len(caplog.messages) == 62
    assert caplog.messages[-2] == "940 more refusals were not logged"
