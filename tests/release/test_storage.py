"""What a release stored opens whole."""

import json
import re
import time

import pytest

from tests.collector.harness import bearer, wait_until
from tests.release.polls import QUESTIONNAIRE, Poll, refusal, repeat, within
from tests.release.versions import since

# Each is a label of its own to the release, though many look alike or look like no answer.
LABELS = [
    *("green", "1", "1.0", "01", "1,0", "1e0", "+1", "-1", "−1", "1,000", "1000", "50%", "0.5"),
    *("don't", "don’t", "'quoted", "quoted", "18-24", "18–24", "a...", "a…b", "“x”", '"x"'),
    *("NA", "N/A", "nan", "null", "None", "#N/A", ".", "-", "TRUE", "true.", "=1+1", "@home"),
    *("it depends, really", "a;b", "a|b", "back\\slash", "<b>&amp;", "[red]x[/red]", "{0}", "%s"),
    *("yes", "yеs", "Straße", "é", "e", "日本語", "نعم", "👍", "👍🏽", "x" * 200),
]


CATEGORIES = f"categories = {json.dumps(LABELS, ensure_ascii=False)}"


@pytest.fixture
def poll(old, db, tmp_path):
    return Poll(tmp_path / "poll", db).init(old, "--epsilon", 3, settings=CATEGORIES)


@pytest.fixture
def running(old, serve, poll):
    """The released collector, with three reports accepted, one refused and two offers open."""
    relay = serve(old, poll)
    *relay.finished, relay.begun, forger = poll.respondents(old, 5)
    for respondent, label in zip(relay.finished, LABELS[1:], strict=False):
        assert respondent.respond(old, relay.url, value=label).json["accepted"]
    relay.begun.stall(old, relay, 1, heard=False)
    relay.forged = forger.forge(old, relay, 1)
    assert poll.counts(old) == (3, 1, 2)
    return relay


def replies(relay, requests):
    found = [repeat(relay, seen) for seen in requests]
    assert {reply.status_code for reply in found} == {200}
    return [reply.content for reply in found]


def all_results(version, poll):
    ways = (), ("--consistent", "simplex"), ("--consistent", "ibu")
    return [poll.results(version, *way) for way in ways]


def assert_same(expected, found):
    assert within(expected, found) == expected


def unpooled(results):
    """Return the figures that the tallies fix. A crossed question also learns from its cross."""
    questions = {question["name"]: question for question in results["questions"]}
    shares = [row["share"] for row in questions["pets"]["estimates"]]
    keys = "respondents", "accepted", "refused", "unanswered", "min_reports"
    counts = [results[key] for key in keys] + [questions[n]["reports"] for n in ("visits", "both")]
    return [*counts, questions["visits"]["mean"]["value"], *shares]


def test_reading_and_backing_up_leave_a_released_collector_serving(
    old, new, poll, running, tmp_path
):
    stored, expected = poll.stored(), all_results(old, poll)
    assert [row["category"] for row in expected[0]["estimates"]] == LABELS
    assert_same(expected, all_results(new, poll))
    new.succeed("backup", *poll.where, tmp_path / "backup")
    (invited,) = poll.respondents(new, 1)
    assert poll.stored() == stored

    for respondent in (invited, running.begun):
        assert respondent.respond(old, running.url).json["accepted"]
    assert poll.counts(old) == poll.counts(new) == (5, 1, 1)


def test_an_upgrade_keeps_files_results_replies_and_invitations(old, new, serve, poll, running):
    (unused,) = poll.respondents(old, 1, "--expires-in", "7d")
    (expired,) = poll.respondents(old, 1, "--expires-in", "1s")
    expiry = time.time() + 2
    requests = [*running.finished[0].messages(running), running.forged]
    (files, _), results, receipts = (
        poll.stored(),
        all_results(old, poll),
        replies(running, requests),
    )
    routes = "/v1/survey", "/v1/results", "/v1/results?consistent=simplex", "/health"
    documents = [running.http.get(route, headers=poll.operator).json() for route in routes]
    running.collector.kill()

    upgraded = serve(new, poll)
    assert_same(files, poll.stored()[0])
    assert_same(documents, [upgraded.http.get(r, headers=poll.operator).json() for r in routes])
    assert replies(upgraded, requests) == receipts
    assert_same(results, all_results(new, poll))

    used = running.finished[0]
    used.state = used.state.with_name("another machine")
    assert re.search("409|has been used", refusal(used.respond(old, upgraded.url)))
    wait_until(lambda: time.time() > expiry)
    states = {"open": unused, "begun": running.begun, "used": used, "expired": expired}
    for state, respondent in states.items():
        reply = upgraded.http.get("/v1/invitation", headers=bearer(respondent.token))
        assert reply.json()["state"] == state
    assert unused.respond(old, upgraded.url).json["accepted"]
    assert poll.counts(new) == (4, 1, 2)


def test_a_released_collector_acknowledges_nothing_after_the_migration(
    old, new, serve, poll, running
):
    (fresh,) = poll.respondents(old, 1)
    fresh.stall(old, running, 0, heard=False)
    upgraded = serve(new, poll)
    stored = poll.stored()
    for respondent in (fresh, running.begun):
        assert repeat(running, respondent.messages(running)[-1]).status_code == 503
    assert running.http.get("/health").status_code == 503
    assert "upgrade" in old.vldp("results", *poll.where).error
    assert poll.stored() == stored

    for respondent in (fresh, running.begun):
        assert respondent.respond(old, upgraded.url).json["resumed"]
    assert poll.counts(new) == (5, 1, 1)


def test_a_backup_of_a_released_database_restores(
    request, release, old, new, serve, poll, running, tmp_path
):
    requests = [*running.finished[0].messages(running), running.forged]
    results, receipts = all_results(old, poll), replies(running, requests)
    maker = new if release.name == "0.1.0" else old  # The first release made no backups.
    maker.succeed("backup", *poll.where, tmp_path / "backup")
    running.collector.kill()

    empty = poll.db and request.getfixturevalue("cluster").new_database()
    restored = Poll(tmp_path / "restored", empty)
    new.succeed("restore", *restored.where, tmp_path / "backup")
    assert restored.operator == poll.operator
    assert_same(results, all_results(new, restored))
    relay = serve(new, restored)
    assert replies(relay, requests) == receipts
    assert running.begun.respond(old, relay.url).json["resumed"]
    assert restored.counts(new) == (4, 1, 1)


@since("0.2.0")
@pytest.mark.parametrize("way", ["in place", "from a backup"])
def test_a_questionnaire_keeps_its_counts_and_what_its_operator_decided(
    request, old, new, serve, db, tmp_path, way
):
    poll = Poll(tmp_path / "poll", db).init(old, "--min-reports", 3, settings=QUESTIONNAIRE)
    relay = serve(old, poll)
    *finished, begun, revoked, unused = poll.respondents(old, 5)
    for respondent in finished:
        assert respondent.respond(old, relay.url).json["accepted"]
    begun.stall(old, relay, 1, heard=False)
    old.succeed("revoke", *poll.where, input=revoked.token)
    old.succeed("close", *poll.where)
    results, metrics = poll.results(old), old.succeed("metrics-token", poll.path)
    unmigrated = all_results(new, poll)
    old.succeed("backup", *poll.where, tmp_path / "backup")
    relay.collector.kill()

    if way == "from a backup":  # Into the other kind of database.
        empty = None if db else request.getfixturevalue("cluster").new_database()
        poll = Poll(tmp_path / "restored", empty)
        new.succeed("restore", *poll.where, tmp_path / "backup")
    relay.http = serve(new, poll).http
    assert unpooled(poll.results(new)) == pytest.approx(unpooled(results))
    assert all_results(new, poll) == unmigrated
    assert relay.http.get("/metrics", headers=bearer(metrics.strip())).status_code == 200
    assert "closed" in refusal(unused.respond(old, relay.url))
    assert begun.respond(old, relay.url).json["resumed"]
    new.succeed("reopen", *poll.where)
    assert "revoked" in refusal(revoked.respond(old, relay.url))
    assert unused.respond(old, relay.url).json["accepted"]
    assert poll.counts(new) == (4 * poll.frozen()["ask"], 0, 0)


@since("0.2.0")
@pytest.mark.parametrize("options", ["", "--epsilon 4", "--ask all", "--ask 2 --protocol coin"])
def test_a_released_questionnaire_still_freezes_in_format_2(release, old, new, tmp_path, options):
    sample = (release / "source/docs/samples/staff.toml").read_text("utf-8")
    polls = [
        Poll(tmp_path / version.home.name).init(version, *options.split(), settings=sample)
        for version in (old, new)
    ]
    assert polls[1].frozen()["format"] == 2
    assert polls[1].frozen()["questions"] == polls[0].frozen()["questions"]
    files = [poll.path / "survey.toml" for poll in polls]
    assert_same(old.program("questionnaires", *files), new.program("questionnaires", *files))


def test_a_released_list_of_databases_still_notices_a_lost_one(new, poll, running):
    running.collector.kill()
    for file in poll.path.glob("reports.sqlite*"):
        file.unlink()
    assert "missing or empty" in new.vldp("results", poll.path).error


def test_a_frozen_survey_keeps_its_digest_and_the_meaning_of_every_answer(old, new, tmp_path):
    surveys = [(), ("--categories", 12), ("--categories", "1,2,3,01,1.5,NA,True")]
    files = [
        Poll(tmp_path / str(number)).init(old, *options, settings=CATEGORIES).path / "survey.toml"
        for number, options in enumerate(surveys)
    ]
    expected = old.program("answers", *files)
    assert all(len(survey["answers"]) > 20 for survey in expected)
    assert_same(expected, new.program("answers", *files))
