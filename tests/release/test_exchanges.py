"""Clients and collectors of both versions in every pairing, and upgrades in mid-exchange."""

import re
from itertools import product

import pytest

from tests.release.polls import QUESTIONNAIRE, THREE_COLOURS, Poll, refusal, repeat
from tests.release.versions import each

STEPS = {"compact": 2, "coin": 2, "paper": 3, "plain": 1}
DATABASES = "sqlite", "postgresql"
STORES = "file", "browser", "own"
UNREADABLE = {
    "coin": THREE_COLOURS + 'protocol = "coin"',
    "questions": QUESTIONNAIRE,
    "a step": QUESTIONNAIRE.replace("[0, 20]", "[0, 20], step = 1"),
}


@pytest.mark.parametrize(
    ("release", "clients", "protocol", "survey", "database"),
    [
        *product(["0.1.0"], ["python"], ["compact", "paper", "plain"], ["one"], DATABASES),
        *product(["0.2.0"], ["python"], ["coin"], ["questions"], DATABASES),
        *product(["0.2.0"], ["python"], ["compact", "paper", "plain"], ["one"], ["sqlite"]),
        ("0.2.0", "file", "compact", "one", "sqlite"),
        ("0.2.0", "browser", "coin", "questions", "sqlite"),
    ],
    indirect=["release", "clients"],
)
def test_an_exchange_finishes_whichever_side_upgrades_at_any_point(
    request, old, new, clients, serve, tmp_path, protocol, survey, database
):
    old_client, new_client = clients
    db = request.getfixturevalue("cluster").new_database() if database == "postgresql" else None
    settings = QUESTIONNAIRE if survey == "questions" else THREE_COLOURS
    poll = Poll(tmp_path / "poll", db).init(old, "--protocol", protocol, settings=settings)
    messages = STEPS[protocol] * poll.frozen().get("ask", 1)
    relay = serve(old, poll)
    points = list(product(range(STEPS[protocol]), (False, True)))
    client_alone, collector_alone, both = (poll.respondents(old, len(points)) for _ in range(3))
    for group in (client_alone, collector_alone, both):
        for respondent, point in zip(group, points, strict=True):
            respondent.stall(old_client, relay, *point)

    def finish(client, group):
        for respondent in group:
            receipt = respondent.respond(client, relay.url, value="red").json
            assert receipt["resumed"]
            assert receipt["total_epsilon"] == pytest.approx(receipt["true_epsilon"])
            assert len(respondent.messages(relay)) == messages, "a message was made anew"

    finish(new_client, client_alone)
    (forger,) = poll.respondents(old, 1)
    forged = forger.forge(old, relay, STEPS[protocol] - 1)
    counts, receipt = poll.counts(old), repeat(relay, forged).content
    relay.collector.kill()
    relay.http = serve(new, poll).http
    assert poll.counts(new) == counts
    finish(old_client, collector_alone)
    finish(new_client, both)

    assert repeat(relay, forged).content == receipt
    final = protocol == "paper"  # Only there does a refused report end the exchange.
    assert forger.respond(new, relay.url).status == final
    reports = (3 * len(points) + (not final)) * poll.frozen().get("ask", 1)
    assert poll.counts(new) == (reports, 1, final)


@each(
    "clients options",
    {
        "0.1.0": [
            ("python", "--mechanism olh --group secp256k1"),
            ("python", "--mechanism krr --group p256"),
            ("python", "--mechanism oue --protocol paper"),
        ],
        "0.2.0": [
            ("python", "questions --ask 2"),
            ("file", "questions --ask auto --group secp256k1"),
            ("file", "--mechanism oue"),
            ("browser", "--mechanism olh --protocol coin"),
        ],
    },
)
def test_each_client_answers_the_other_collector(old, new, clients, serve, tmp_path, options):
    settings = QUESTIONNAIRE if options.startswith("questions") else THREE_COLOURS
    for collector, client in zip((new, old), clients, strict=True):
        poll = Poll(tmp_path / collector.home.name)
        poll.init(collector, *options.removeprefix("questions").split(), settings=settings)
        (respondent,) = poll.respondents(collector, 1)
        assert not respondent.respond(client, serve(collector, poll).url).json["resumed"]
        assert poll.counts(collector) == (poll.frozen().get("ask", 1), 0, 0)


@each("clients", {"0.1.0": ["python"], "0.2.0": STORES})
def test_a_released_ledger_keeps_its_totals_and_allows_no_second_answer(
    release, old, clients, serve, tmp_path
):
    old_client, new_client = clients
    polls = [Poll(tmp_path / name).init(old) for name in "abc"]
    relays = [serve(old, poll) for poll in polls]
    (done, again), (begun, other), (fresh, _) = pairs = [poll.respondents(old, 2) for poll in polls]
    for first, second in pairs:
        first.state = second.state = tmp_path / "ledger"
    epsilon = done.respond(old_client, relays[0].url).json["true_epsilon"]
    begun.stall(old_client, relays[1], 1, heard=False)

    sent = [list(relay.messages) for relay in relays]
    receipt = done.respond(new_client, relays[0].url).json
    assert receipt["resumed"]
    assert receipt["total_epsilon"] == pytest.approx(2 * epsilon)
    assert "another invitation" in refusal(again.respond(new_client, relays[0].url))
    assert "another invitation" in refusal(other.respond(new_client, relays[1].url))
    assert "budget" in refusal(fresh.respond(new_client, relays[2].url, budget=2.5 * epsilon))
    assert [relay.messages for relay in relays] == sent

    total = pytest.approx(3 * epsilon)
    assert fresh.respond(new_client, relays[2].url).json["total_epsilon"] == total

    # The old client reads the whole ledger or refuses it. It never starts an empty one.
    back = begun.respond(old_client, relays[1].url)
    if back.status or release.name == "0.1.0":
        assert re.search("upgrade|cannot use the ledger", back.err)
    else:
        assert (back.json["resumed"], back.json["total_epsilon"]) == (True, total)
    assert begun.respond(new_client, relays[1].url).json["resumed"]
    assert len(begun.messages(relays[1])) == STEPS["compact"]


@pytest.mark.parametrize(
    ("release", "survey"),
    [("0.1.0", "coin"), ("0.1.0", "questions"), ("0.2.0", "a step")],
    indirect=["release"],
)
def test_the_release_refuses_what_it_cannot_read_in_one_line(old, new, serve, poll, survey):
    poll.init(new, settings=UNREADABLE[survey])
    poll.has_questions = False
    relay, (respondent,) = serve(new, poll), poll.respondents(new, 1)
    stored = poll.stored()

    done = respondent.respond(old, relay.url)
    # Format 3 has a new invitation too, which is bad input before any survey is fetched.
    complaint = done.error.removeprefix("error: ") if survey == "a step" else refusal(done)
    assert done.err.splitlines() == [f"error: {complaint}"]
    assert relay.heard_of_nobody
    lines = [old.vldp(command, poll.path).error for command in ("invite", "results")]
    for line in (complaint, *lines):
        assert re.search(r"reads survey format 1, not '2'|format.*upgrade|'coin'", line)
    assert poll.stored() == stored
