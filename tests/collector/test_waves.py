import csv

import pytest

import vldp
from tests.collector.harness import Site, bearer, code_of, in_waves
from vldp import InputError, collector, plan_questionnaire
from vldp_core.collector import tally_limits
from vldp_core.network.invitations import Invitation

TEAMS = {"team": ["Sales", "Support"]}


@pytest.fixture
def site(tmp_path, db):
    return Site(tmp_path / "site", in_waves(), db)


def state(http, token):
    return http.get("/v1/invitation", headers=bearer(token)).json()["state"]


def answer(site, http, token, wave):
    for participant in site.asked(token, wave):
        participant.finish(http)


def listed(site, tmp_path, teams):
    """Return a list of people in these teams, and their tokens."""
    people, out = {"id": [f"p{n}" for n in range(len(teams))], "team": teams}, tmp_path / "out.csv"
    with pytest.warns(vldp.VldpWarning, match="fewer than"):
        collector.invite_people(site.path, people, id="id", csv=out)
    return people, [row["token"] for row in csv.DictReader(out.read_text().splitlines())]


def test_a_wave_is_begun_only_while_it_is_open(site, host, open_wave):
    http, token = host(site), site.invite()
    for wave, late, code in (0, 99, "too_early"), (2, 0, "too_late"):
        open_wave(wave, late)
        assert code_of(site.asked(token, 1)[0].post(http)) == (403, code)
    open_wave(1, 99)
    assert state(http, token) == "open"
    answer(site, http, token, 1)
    assert state(http, token) == "used"
    assert code_of(site.asked(token, 1)[0].post(http)) == (409, "used")
    for wave, expected in (-1, "waiting"), (0, "waiting"), (2, "open"), (4, "waiting"):
        open_wave(wave)
        assert state(http, token) == expected
    survey = http.get("/v1/survey")
    assert (survey.json()["now"], survey.headers["Cache-Control"]) == (1400, "no-store")
    assert http.post("/v1/items/8/messages/0", headers=bearer(token)).status_code == 404


def test_what_was_begun_finishes_during_the_next_wave_and_no_later(site, host, open_wave):
    http = host(site)
    open_wave(0)
    (prompt, second), (slow, _), (hasty, _) = (site.asked(site.invite()) for _ in range(3))
    for participant in prompt, slow, hasty:
        participant.prepare(http)
    open_wave(1, 99)
    receipt = prompt.finish(http).content
    second.finish(http)
    site.asked(hasty.token, 1)[0].prepare(http)
    assert code_of(hasty.post(http)) == (403, "too_late")
    before = collector.results(site.path, db=site.db)
    open_wave(2)
    assert code_of(slow.post(http)) == (403, "too_late")
    assert prompt.post(http).content == receipt
    after = collector.results(site.path, db=site.db)
    assert (before.wave, before.final, after.final) == (1, False, True)
    assert after.counts() == before.counts() == {"accepted": 2, "refused": 0, "unanswered": 2}
    assert "These results are final." in " ".join(str(after).split())


def test_a_message_of_one_wave_is_no_use_in_another(tmp_path, host, open_wave):
    site = Site(tmp_path / "site", in_waves())
    http, token = host(site), site.invite()
    open_wave(0)
    lucky = site.asked(token)[0].prepare(http)
    open_wave(1)
    lucky.item += 2
    assert code_of(lucky.post(http, lucky.frames[:1])) == (400, "malformed")


def test_an_invitation_is_asked_only_its_own_waves(tmp_path, host, open_wave):
    site = Site(tmp_path / "site", in_waves(each=2))
    http, token = host(site), site.invite()
    own = site.survey.waves_of(Invitation.parse(token).participant)
    for wave in range(4):
        open_wave(wave)
        assert state(http, token) == ("open" if wave in own else "waiting")
        reply = site.participant(token=token, item=2 * wave).post(http)
        assert reply.status_code == 200 if wave in own else code_of(reply) == (403, "not_asked")


@pytest.mark.parametrize("how", ["closed", "expired", "revoked"])
def test_an_earlier_wave_is_no_licence_to_begin_another(
    tmp_path, host, open_wave, monkeypatch, how
):
    site = Site(tmp_path / "site", in_waves())
    http, token = host(site), site.invite()
    open_wave(0)
    answer(site, http, token, 0)
    if how == "closed":
        collector.close(site.path)
    elif how == "expired":
        monkeypatch.setattr(Invitation, "expired", True)
    else:
        assert collector.revoke(site.path, token) == ["begun"]
    open_wave(1)
    assert state(http, token) == how
    assert code_of(site.asked(token, 1)[0].post(http)) == (403, how)


def test_results_progress_and_backups_go_by_wave_and_group(tmp_path, db, host, open_wave, cli):
    site = Site(tmp_path / "site", in_waves(protocol="plain", groups=TEAMS), db)
    http = host(site)
    people, tokens = listed(site, tmp_path, ["Sales", "Sales", "Support"])
    for wave, answering in enumerate([tokens, [], tokens[1:]]):
        open_wave(wave)
        for token in answering:
            answer(site, http, token, wave)
    found = collector.progress(site.path, people, id="id", db=db)
    assert (found.wave, found.invited, found.finished, found.begun) == (3, 3, 2, 0)

    def results(query):
        return http.get(f"/v1/results?{query}", headers=site.operator).json()

    open_wave(3)
    figures = [(r["wave"], r["respondents"]) for r in map(results, ["", "wave=1", "wave=all"])]
    assert figures == [(3, 2), (1, 3), ("all", 5)]
    trend = [(e["group"]["wave"], e["respondents"], e["final"]) for e in results("by=wave")["by"]]
    assert trend == [("1", 3, True), ("2", 0, True), ("3", 2, False)]
    both = results("by=team&by=wave")
    assert [(*e["group"].values(), e["respondents"]) for e in both["by"]] == [
        *[("Sales", "1", 2), ("Sales", "3", 1), ("Support", "1", 1), ("Support", "3", 1)]
    ]
    assert [results(query)["code"] for query in ("wave=0", "wave=1&by=wave")] == ["malformed"] * 2

    collector.backup(site.path, tmp_path / "backup", db=db)
    collector.restore(copy := tmp_path / "copy", tmp_path / "backup")
    assert cli("results", copy, "--by", "team", "--by", "wave", "--json").json == both
    change = cli("compare", copy, copy, "--wave-before", 1, "--wave-after", 3, "--json").json
    assert (change["before"]["respondents"], change["after"]["respondents"]) == (3, 2)
    open_wave(2)
    assert state(host(Site(copy)), tokens[1]) == "used"


def test_min_reports_counts_a_person_once_over_the_waves(tmp_path, host, open_wave):
    collector.init(tmp_path / "site", in_waves(protocol="plain"), min_reports=2)
    site = Site(tmp_path / "site")
    http, token = host(site), site.invite()
    for wave in range(4):
        open_wave(wave)
        answer(site, http, token, wave)
    alone = collector.results(site.path, wave="all")["dark"]
    assert (alone.reports, alone.estimates[0].share) == (4, None)
    answer(site, http, site.invite(), 3)
    assert collector.results(site.path, wave="all")["dark"].estimates[0].share is not None


def test_each_wave_has_its_own_room_for_groups(tmp_path, db, host, open_wave, monkeypatch):
    site = Site(tmp_path / "site", in_waves(protocol="plain", groups=TEAMS), db)
    _, (sales, support) = listed(site, tmp_path, ["Sales", "Support"])
    monkeypatch.setattr(tally_limits, "MAX_CELLS_OF_WAVES", 4 * 2 * 64)
    http = host(site)
    for wave in 0, 1:
        open_wave(wave)
        answer(site, http, sales, wave)
        assert code_of(site.asked(support, wave)[0].post(http)) == (403, "no_room")


def test_init_refuses_more_waves_than_it_has_room_for(tmp_path):
    waves = {"starts": "2030-01-07T00:00:00Z", "every": "1d", "count": 79, "each": 1}
    survey = plan_questionnaire([{"name": "many", "choices": 26 * 2**15}], waves=waves)
    with pytest.raises(InputError, match="room for the tallies of 78 waves"):
        collector.init(tmp_path / "site", survey)
    assert not (tmp_path / "site").exists()
