"""A questionnaire at the collector: items finish apart, and an invitation has only its own."""

import time
from dataclasses import replace

import pytest

from tests.collector.harness import Site, bearer, code_of
from vldp_core import collector
from vldp_core.protocols.wire import HEADER_SIZE


@pytest.mark.parametrize("protocol", ["compact", "coin", "paper", "plain"])
def test_each_item_is_counted_apart_and_each_respondent_once(new_site, host, db, protocol):
    site, expected = new_site(protocol, db=db, ask=2), [0] * 4
    replicas = [host(site), host(site)]
    for finished in (2, 2, 1, 0):
        for number, participant in enumerate(site.asked(site.invite())[:finished]):
            receipt = participant.prepare(replicas[number]).finish(replicas[1 - number])
            assert participant.post(replicas[number]).content == receipt.content
            expected[participant.item] += 1
    found = collector.results(site.path, db=db)
    assert (found.respondents, found.accepted) == (3, 5)
    assert [found["one"].reports, *(row.reports for row in found["many"].estimates)] == expected
    assert replicas[0].get("/v1/results", headers=site.operator).json() == found.to_dict()


def test_an_item_that_is_not_the_invitations_is_refused(new_site, host):
    site = new_site(ask=2)
    http, token = host(site), site.invite()
    for item in {0, 1, 2, 3} - {participant.item for participant in site.asked(token)}:
        assert code_of(site.participant(token=token, item=item).post(http)) == (403, "not_asked")
    for item in ("4", "-1", "01", "9" * 5000):
        assert http.post(f"/v1/items/{item}/messages/0", headers=bearer(token)).status_code == 404
    assert site.counts() == (0, 0, 0)


def test_one_items_messages_do_not_serve_for_another(new_site, host):
    site = new_site(ask=4)
    http, participant = host(site), site.participant(item=1)
    participant.item = 2
    assert code_of(participant.post(http)) == (400, "malformed")


def test_the_rest_can_follow_after_expiry_and_closing_but_not_once_revoked(
    new_site, host, monkeypatch
):
    site, expiry = new_site(ask=4), int(time.time()) + 86_400
    http, token = host(site), site.invite(expiry)
    first, second, third, last = site.asked(token)
    first.prepare(http)
    collector.close(site.path)
    second.finish(http)
    monkeypatch.setattr(time, "time", lambda: expiry)
    third.finish(http)
    assert collector.revoke(site.path, token) == ["begun"]
    assert [code_of(p.post(http))[1] for p in (first, last)] == ["revoked"] * 2
    assert site.counts() == (2, 0, 1)


def test_a_changed_word_voids_invitations_and_reports(new_site, host, tmp_path):
    """Even under the same id and the same secret."""
    site = new_site("plain", ask=4)
    first, *others = site.survey.questions
    twin = Site(
        tmp_path / "twin", replace(site.survey, questions=(replace(first, text="?"), *others))
    )
    key = (site.path / "secret.key").read_text()
    digests = site.survey.digest.hex(), twin.survey.digest.hex()
    (twin.path / "secret.key").write_text(key.replace(*digests))
    http, token = host(twin), next(collector.invite(twin.path))
    assert code_of(site.participant().post(http)) == (401, "invitation")
    assert site.participant(token=token, item=3).post(http).content[HEADER_SIZE] == 0
    assert twin.counts() == (0, 1, 0)


def test_the_least_number_of_reports_holds_for_each_question(new_site, host):
    site = new_site(ask=4)
    (site.path / "policy.toml").write_text("format = 1\nmin_reports = 2\n")
    http = host(site)
    for item in (0, 0, 1, 2, 3):
        site.participant(item=item).finish(http)
    found = collector.results(site.path, consistent="simplex")
    assert None not in [row.share for row in found["one"].estimates]
    assert {(row.share, row.consistent) for row in found["many"].estimates} == {(None, None)}
