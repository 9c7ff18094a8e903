"""The real collector refuses each forged link, and counts it once its guard alone is out."""

import csv

import pytest

import vldp
from tests.collector.harness import Participant, Site
from tests.protocols.test_link_forgeries import CUTS, FORGERIES, Honest
from tests.vouching import fact_of
from vldp import ProtocolError, collector
from vldp_core.network.invitations import Invitation


@pytest.mark.parametrize("protocol", ["compact", "coin"])
@pytest.mark.parametrize("of_labels", [False, True])
def test_forged_links(protocol, of_labels, tmp_path, host, monkeypatch):
    forgeries = [row for guard, row in FORGERIES.items() if (guard == "label") == of_labels]
    keys = {"vouched": fact_of(range(CUTS[-1])), "bins": CUTS}
    question = {"name": "pay"} | ({"vouched": fact_of("abcd")} if of_labels else keys)
    questionnaire = vldp.plan_questionnaire([question], protocol=protocol, mechanism="krr")
    (survey,), site = questionnaire.items, Site(tmp_path / "site", questionnaire)
    people = {"id": [f"person {number}" for number in range(2 * len(forgeries) + 1)]}
    collector.invite_people(site.path, people, id="id", csv=tmp_path / "links.csv")
    rows, http = csv.DictReader((tmp_path / "links.csv").read_text().splitlines()), host(site)

    def send(prover):
        token = next(rows)["token"]
        holder = Invitation.parse(token).holder

        def make(engine, value, participant, entropy):
            return prover(survey, participant, holder)

        Participant(survey, token, None, make).finish(http)

    def counted():
        results = collector.results(site.path)
        return results["pay"].reports, results.refused

    send(Honest)
    for forger, _, _ in forgeries:
        with pytest.raises(ProtocolError, match="the collector refused the report"):
            send(forger)
    assert counted() == (1, len(forgeries))

    for forger, _, remove_guard in forgeries:
        with monkeypatch.context() as patch:
            remove_guard(patch, survey.engine.relation)
            send(forger)
    assert counted() == (1 + len(forgeries), len(forgeries))
