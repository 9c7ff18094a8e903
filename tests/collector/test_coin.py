"""What `coin` needs of the collector: there are few coins, so a guess must teach nothing."""

import pytest

from tests.support import TABLES, Tosser
from vldp_core.protocols import CollectorSession, SeededEntropy


@pytest.mark.parametrize("mechanism", TABLES)
def test_a_report_is_counted_once(mechanism, new_site, host):
    site = new_site("coin", mechanism)
    http, participant = host(site), site.participant(1)
    receipt = participant.finish(http).content
    assert participant.post(http).content == receipt
    assert site.counts()[:3] == (1, 0, 0)


@pytest.mark.parametrize("other_pledge_on_record", [False, True])
def test_a_guessed_coin_gets_the_same_reply_right_or_wrong(other_pledge_on_record, new_site, host):
    site = new_site("coin", "krr")
    http, token, table, replies = host(site), site.invite(), site.survey.table, set()
    if other_pledge_on_record:
        site.participant(token=token).prepare(http)

    def same_pledge(engine, value, name, _):
        return engine.prover(value, name, SeededEntropy(b""))

    for coin in range(table.slots):
        guesser = site.participant(token=token, prover=same_pledge)
        (pledge,) = guesser.frames
        offer = CollectorSession(guesser.engine, guesser.name, Tosser(table, [coin])).receive(
            pledge
        )
        response = guesser.post(http, [pledge, offer, guesser.session.receive(offer)])
        replies.add((response.status_code, response.content))
    ((status, _),) = replies
    assert status == 409
    assert site.counts()[:2] == (0, 0)
