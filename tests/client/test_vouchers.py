"""From an issuer's list to the real collector's results."""

import csv
import io
from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from types import SimpleNamespace

import pytest
from nacl.signing import SigningKey

import vldp
from tests.client.support import ledger_path, stall, stored
from tests.collector.harness import Site, bearer, code_of
from vldp import InputError, ProtocolError, VoucherError, collector, issuer
from vldp_core.cli import asking
from vldp_core.facts import Voucher
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import make_link

STAFF = {"id": ["Ada", "Bo"], "pay": [72_000, 31_000], "grade": ["b", "a"]}
FAIR = {"name": "fair", "choices": ["yes", "no"]}


def column(path, name):
    return [row[name] for row in csv.DictReader(path.read_text("utf-8").splitlines())]


@pytest.fixture
def vouch(tmp_path):
    def make(name, **values):
        fact = issuer.init(tmp_path / name, name, **values)
        issuer.vouch(tmp_path / name, STAFF, id="id", column=name, csv=tmp_path / f"{name}.csv")
        return fact, column(tmp_path / f"{name}.csv", "voucher")

    return make


@pytest.fixture
def pay(vouch):
    fact, (ada, bo) = vouch("pay", range=(0, 10**6))
    question = {"name": "pay", "vouched": fact, "bins": [0, 50_000, float("inf")]}
    return SimpleNamespace(fact=fact, ada=ada, bo=bo, question=question)


@pytest.fixture
def serve(tmp_path, relay_to):
    numbers = count()

    def make(*questions, **options):
        path = tmp_path / f"site{next(numbers)}"
        site = Site(path, vldp.plan_questionnaire(questions, **options))
        people = {"id": [" ADA", "bo"]}
        collector.invite_people(path, people, id="id", csv=path / "links.csv")
        return site, relay_to(site), column(path / "links.csv", "token")

    return make


@pytest.mark.parametrize("protocol", ["compact", "coin"])
@pytest.mark.parametrize("mechanism", ["krr", "oue", "olh"])
def test_a_vouched_report_is_counted_and_its_secret_goes_nowhere(pay, serve, protocol, mechanism):
    site, relay, (token, _) = serve(pay.question, protocol=protocol, mechanism=mechanism)
    said = []
    vldp.respond(relay.url, token, vouchers=pay.ada, notify=said.append)
    assert collector.results(site.path)["pay"].reports == 1
    assert collector.progress(site.path, STAFF, id="id").finished == 1
    assert "taking part proves, to anyone, that the issuer vouched for you" in said
    seen = b"".join(f"{s.path}{s.authorization}".encode() + s.body for s in relay.seen)
    for secret in Voucher.parse(pay.ada).blinding, pay.ada[-40:].encode():
        assert secret not in seen + ledger_path().read_bytes() + "".join(said).encode()


def test_the_voucher_decides_what_is_counted(pay, serve):
    site, relay, (token, _) = serve(pay.question, epsilon=10, protocol="coin", mechanism="krr")
    vldp.respond(relay.url, token, vouchers=pay.ada, max_epsilon=10)
    low, high = collector.results(site.path)["pay"].estimates
    assert high.share > low.share  # The noise turns it round once in 22,000 runs.


def test_each_fault_is_named_before_the_invitation_is_shown(pay, vouch, serve):
    _, (foreign, _) = vouch("grade", categories=["a", "b"])
    site, relay, tokens = serve(pay.question | {"priority": 0.01}, FAIR | {"priority": 100}, ask=1)
    altered = replace(Voucher.parse(pay.ada), number=1).token
    faults = [
        *((each, "damaged") for each in (pay.ada[:-1], pay.ada[3:], altered)),
        *((foreign, "foreign"), (pay.bo, "mismatched"), ([foreign, pay.bo], "mismatched")),
    ]
    for voucher, fault in faults:
        with pytest.raises(VoucherError, match=fault) as raised:
            vldp.respond(relay.url, tokens[0], answers=pytest.fail, vouchers=voucher)
        assert raised.value.fault == fault
        assert str(voucher)[20:40] not in str(raised.value)
    with pytest.raises(InputError, match="needs your voucher for 'pay'"):
        vldp.respond(relay.url, tokens[0], "yes")
    with pytest.raises(InputError, match="you cannot state it"):
        vldp.respond(relay.url, tokens[0], answers={"pay": 5, "fair": "no"}, vouchers=pay.ada)
    with pytest.raises(InputError, match="hold different values"):
        vldp.respond(relay.url, tokens[0], "yes", vouchers=[pay.ada, altered])
    assert relay.heard_of_nobody
    vldp.respond(relay.url, tokens[0], "yes", vouchers=[foreign, pay.bo, pay.ada])
    assert collector.results(site.path).respondents == 1


@pytest.mark.parametrize("step", [0, 1])
def test_an_answer_resumes_without_the_voucher_and_drops_it_with_the_report(pay, serve, step):
    site, relay, (token, _) = serve(pay.question)
    stall(relay, token, step, heard=True, item=0, vouchers=pay.ada)
    assert stored("value") == [None if step else pay.ada]
    assert (pay.ada[-40:].encode() in ledger_path().read_bytes()) == (step == 0)
    assert vldp.respond(relay.url, token).resumed
    assert len(set(relay.bodies(step, 0))) == 1
    assert collector.results(site.path)["pay"].reports == 1


def test_the_ledger_adds_up_each_fact_over_collectors(pay, serve):
    spent, said = 0, []
    for questions in [pay.question, FAIR], [pay.question, pay.question | {"name": "again"}]:
        site, relay, (token, _) = serve(*questions, ask="all", epsilon=2)
        answers = {"fair": "no"} if FAIR in questions else {}
        got = vldp.respond(relay.url, token, answers=answers, vouchers=pay.ada, notify=said.append)
        earlier = f"you have already spent ε = {spent:.3f} on {pay.fact.title}, with all collectors"
        assert (earlier in said) == (spent > 0)
        spent += site.survey.answer_epsilons["pay"]
        assert got.fact_epsilons == {pay.fact.title: pytest.approx(spent)}
        assert got.fact_epsilons == vldp.epsilon_spent(by="fact")
    assert 2.5 < spent <= 3


def test_each_wave_takes_the_voucher_and_spends_on_the_fact(pay, serve, open_wave):
    waves = {"starts": datetime.fromtimestamp(1000, UTC), "every": "100s", "count": 2}
    site, relay, (token, _) = serve(pay.question, waves=waves)
    for wave in 1, 2:
        open_wave(wave - 1)
        receipt = vldp.respond(relay.url, token, vouchers=pay.ada)
        assert receipt.wave == wave
        assert receipt.fact_epsilons == {pay.fact.title: wave * site.survey.wave_epsilon}
        assert collector.results(site.path, wave=wave)["pay"].reports == 1
        assert pay.ada[-40:].encode() not in ledger_path().read_bytes()


def test_a_voucher_in_the_wrong_hands_or_the_wrong_survey_draws_a_warning(pay, serve, tmp_path):
    site, relay, (token, _) = serve(FAIR, ask="best")
    with pytest.warns(vldp.VldpWarning, match="asks for no voucher"):
        vldp.respond(relay.url, token, "yes", vouchers=pay.ada)
    assert Invitation.parse(token).holder == b""
    with pytest.warns(vldp.VldpWarning, match="the list holds vouchers"):
        collector.invite_people(site.path, tmp_path / "pay.csv", id="id", csv=tmp_path / "out.csv")


def test_a_refusal_that_discloses_nothing_refunds_the_fact(pay, serve):
    site, relay, (token, _) = serve(pay.question)
    stall(relay, token, 0, item=0, vouchers=pay.ada)
    collector.close(site.path)
    with pytest.raises(ProtocolError, match="no ε is spent"):
        vldp.respond(relay.url, token)
    assert vldp.epsilon_spent(by="fact") == {}
    assert pay.ada[-40:].encode() not in ledger_path().read_bytes()


def test_each_wave_charges_the_fact_and_a_missed_one_drops_the_voucher(pay, serve, open_wave):
    waves = {"starts": "1970-01-01T00:16:40Z", "every": "100s", "count": 4}
    site, relay, (token, _) = serve(pay.question, waves=waves)
    open_wave(0)
    stall(relay, token, 0, item=0, vouchers=pay.ada)
    for answered, wave in enumerate((2, 3), 1):
        open_wave(wave)
        assert vldp.respond(relay.url, token, vouchers=pay.ada).wave == wave + 1
        spent = pytest.approx(answered * site.survey.wave_epsilon)
        assert vldp.epsilon_spent(by="fact") == {pay.fact.title: spent}
        assert pay.ada[-40:].encode() not in ledger_path().read_bytes()
    assert collector.results(site.path, wave="all")["pay"].reports == 2


def test_an_invitation_needs_its_holder(pay, serve):
    site, relay, (token, _) = serve(pay.question)
    with pytest.raises(InputError, match="vouched, so each invitation needs its person's id"):
        collector.invite(site.path, 1)
    participant = Invitation.parse(token).participant
    bare = Invitation.issue(site.folder.signing_key, site.survey.digest, participant, 0, format=2)
    with pytest.raises(ProtocolError, match="names no holder"):
        vldp.respond(relay.url, bare.token, vouchers=pay.ada)
    reply = relay.http.get("/v1/invitation", headers=bearer(bare.token))
    assert code_of(reply) == (401, "invitation")


def test_the_collector_refuses_a_borrowed_voucher(pay, serve):
    site, relay, (token, _) = serve(pay.question)
    with pytest.raises(ProtocolError):
        site.participant(Voucher.parse(pay.bo), token).finish(relay.http)
    assert collector.results(site.path)["pay"].reports == 0


def test_a_reissued_link_keeps_its_holder_through_a_backup(pay, serve, relay_to, tmp_path):
    site, relay, (token, _) = serve(pay.question)
    collector.revoke(site.path, [token])
    collector.invite_people(site.path, STAFF, id="id", csv=tmp_path / "new.csv", reissue=True)
    collector.backup(site.path, tmp_path / "backup")
    collector.restore(tmp_path / "restored", tmp_path / "backup")
    relay = relay_to(Site(tmp_path / "restored"))
    vldp.respond(relay.url, column(tmp_path / "new.csv", "token")[0], vouchers=pay.ada)
    assert collector.results(tmp_path / "restored")["pay"].reports == 1


@pytest.mark.parametrize("way", ["token", "file", "input"])
def test_the_command_takes_a_token_a_file_or_a_line(pay, serve, cli, monkeypatch, tmp_path, way):
    site, relay, (token, _) = serve(pay.question, FAIR, ask="all")
    lines = f"{pay.ada}\nyes\n" if way == "input" else "yes\n"
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(lines.encode())))
    flags = {"token": ["--voucher", pay.ada], "file": ["--voucher", tmp_path / "pay.csv"]}
    done = cli("respond", relay.url, "--token", token, *flags.get(way, []))
    assert done.status == 0, done.err
    assert collector.results(site.path)["pay"].reports == 1


def test_a_misplaced_voucher_is_neither_repeated_nor_sent(pay, serve, cli):
    _, relay, (token, _) = serve(pay.question)
    for words in (
        [relay.url, pay.ada],
        [f"{relay.url}/{pay.ada}"],
        [relay.url, "--timeout", pay.ada],
    ):
        assert pay.ada[20:40] not in cli("respond", *words, "--token", token).error
    assert not relay.seen


def test_a_terminal_confirms_which_of_several_facts_is_shown(pay, vouch, serve, cli, monkeypatch):
    _, (other, _) = vouch("grade", categories=["a", "b"])
    _, relay, (token, _) = serve(pay.question)
    words = "respond", relay.url, "--token", token, "--voucher", f"{other} {pay.ada}"
    monkeypatch.setattr(asking, "_is_terminal", lambda: True)
    monkeypatch.setattr("typer.confirm", lambda *_, **__: False)
    assert cli(*words).status == 2
    assert relay.heard_of_nobody
    monkeypatch.setattr("typer.confirm", lambda question, **_: pay.fact.title in question)
    assert cli(*words).status == 0


@pytest.mark.parametrize("way", ["named", "pasted"])
@pytest.mark.parametrize("is_logged", [False, True])
def test_a_voucher_is_read_out_before_it_is_used_but_never_to_a_log(
    pay, serve, cli, monkeypatch, tmp_path, way, is_logged
):
    site, relay, (_, token) = serve(pay.question)
    named = ["--voucher", tmp_path / "pay.csv"] if way == "named" else []
    words = "respond", make_link(relay.url, token), *named
    monkeypatch.setattr(asking, "_is_terminal", lambda: True)
    monkeypatch.setattr("sys.stderr.isatty", lambda: not is_logged)
    monkeypatch.setattr("getpass.getpass", lambda *_: pay.bo)
    if not is_logged:
        monkeypatch.setattr("typer.confirm", lambda *_, **__: False)
        declined = cli(*words)
        assert "your voucher says that pay is: 31000" in declined.err
        assert (declined.status, relay.messages, vldp.epsilon_spent()) == (2, [], {})
    monkeypatch.setattr("typer.confirm", lambda *_, **__: True)
    done = cli(*words)
    assert ("is: 31000" in done.err, "31000" in done.out) == (not is_logged, False)
    assert "72000" not in done.err
    assert collector.results(site.path)["pay"].reports == 1


def test_a_token_given_as_an_answer_must_agree_with_the_named_voucher(pay, serve):
    key, holder = SigningKey.generate(), Voucher.parse(pay.ada).holder
    fact = replace(pay.fact, issuer=bytes(key.verify_key))
    named, other, alike = (fact.issue(key, holder, number).token for number in (1, 99_000, 1))
    _, relay, (token, _) = serve(pay.question | {"vouched": fact})
    with pytest.raises(InputError, match="hold different values"):
        vldp.respond(relay.url, token, answers={"pay": other}, vouchers=named)
    with pytest.raises(VoucherError, match="foreign"):
        vldp.respond(relay.url, token, answers={"pay": pay.ada}, vouchers=named)
    assert relay.heard_of_nobody
    assert vldp.respond(relay.url, token, answers={"pay": alike}, vouchers=named).accepted


def test_asking_about_a_voucher_writes_nothing_to_standard_output(pay, serve, cli, monkeypatch):
    _, relay, (token, _) = serve(pay.question)
    monkeypatch.setattr(asking, "_is_terminal", lambda: True)
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr("sys.stdin", io.StringIO("y\n"))
    done = cli("respond", relay.url, "--token", token, "--voucher", pay.ada, "--json")
    assert "[y/N]" in done.err
    assert done.out.startswith("{")
