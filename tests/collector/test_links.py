"""Links, the forms that they are handed out in, and what a browser meets at the collector."""

import csv
import time
import weakref
from datetime import datetime
from types import SimpleNamespace

import pytest

from tests.collector.harness import bearer
from vldp_core import collector
from vldp_core.collector import page_plugin
from vldp_core.collector.inviting import inviter
from vldp_core.errors import InputError, VldpWarning
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import split_link


@pytest.fixture
def install(monkeypatch):
    def render(words):
        if words and set(words) != {"submit"}:
            raise ValueError("unknown word")
        return f"<p>{(words or {}).get('submit', 'Send')}".encode(), "default-src 'none'"

    def run(installed=True):
        plugin = SimpleNamespace(GROUPS=["ristretto255"], PROTOCOLS=["compact"], render=render)
        for module in (page_plugin, inviter):
            monkeypatch.setattr(module, "find_page", lambda: plugin if installed else None)

    run()
    return run


@pytest.mark.parametrize("hosted", [None, "https://trusted.example/answer.html"])
def test_a_link_gives_back_its_collector_and_token(new_site, install, hosted):
    site, url = new_site(), "https://example.org/a%20poll"
    for link in collector.invite(site.path, 200, url=f" {url}/", page=hosted):
        assert link.startswith(f"{hosted or url + '/'}#vldp1_")
        found, token = split_link(link.replace("#", "?utm_source=mail#"))
        assert (found, token[-1].isalnum()) == (url, True)
        assert site.folder.check(Invitation.find(link)).token == token


@pytest.mark.parametrize(
    ("protocol", "url", "installed", "doubt"),
    [
        ("paper", "http://localhost:8000", True, "does not support the paper protocol"),
        ("compact", "http://example.org", True, "only over https"),
        ("compact", "https://example.org", False, "pip install ./plugins/web"),
    ],
)
def test_links_that_may_not_work_come_with_a_warning(
    new_site, install, protocol, url, installed, doubt
):
    install(installed)
    with pytest.warns(VldpWarning, match=doubt) as warned:
        collector.invite(new_site(protocol).path, url=url)
    assert len(warned) == 1


def test_links_are_written_for_a_mail_merge_and_as_qr_codes(new_site, install, cli, tmp_path):
    table, sheet = tmp_path / "links.csv", tmp_path / "codes.html"
    options = ("--count", 3, "--url", "https://example.org", "--csv", table, "--qr", sheet)
    links = cli("invite", new_site().path, *options).out.split()
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert rows == [{"number": str(n), "link": link} for n, link in enumerate(links, 1)]
    assert sheet.read_text().count("<svg") == len(links) == 3
    assert {path.stat().st_mode & 0o777 for path in (table, sheet)} == {0o600}


def test_a_title_stays_text_and_a_failure_leaves_no_file(tmp_path):
    links = ["https://example.org/#vldp1_"]
    collector.write_invitations(links, qr=tmp_path / "a.html", title="<script>{0}")
    assert "&lt;script&gt;{0}" in (tmp_path / "a.html").read_text()
    with pytest.raises(InputError, match="cannot write"):
        collector.write_invitations(links, csv=tmp_path / "b.csv", qr=tmp_path / "no/b.html")
    assert not (tmp_path / "b.csv").exists()


def test_the_page_is_served_in_the_operators_words(new_site, host, install):
    site = new_site()
    (site.path / "words.toml").write_text('submit = "Senden"', encoding="utf-16")
    http = host(site)
    for accepted, used in (("gzip, br", "gzip"), ("gzip;q=0, br", None), ("identity", None)):
        response = http.get("/", headers={"Accept-Encoding": accepted})
        assert (response.text, response.headers.get("Content-Encoding")) == ("<p>Senden", used)
        assert response.headers["Content-Security-Policy"] == "default-src 'none'"
    (site.path / "words.toml").write_text('sumbit = "Senden"')
    with pytest.raises(InputError, match=r"words\.toml: unknown word"):
        host(site)


def test_without_the_page_the_collector_says_what_to_install(new_site, host, install):
    install(False)
    assert "pip install ./plugins/web" in host(new_site()).get("/").text


def test_other_origins_may_use_a_respondents_routes_only(new_site, host):
    site = new_site()
    http, participant = host(site), site.participant()
    shared = ["/v1/survey", "/v1/invitation", "/v1/messages/0", "/v1/items/0/messages/1"]
    replies = [*map(http.options, shared), *map(http.get, shared[:2]), *map(http.post, shared[2:])]
    replies += [http.get(shared[1], headers=bearer(participant.token)), participant.finish(http)]
    assert {reply.headers["Access-Control-Allow-Origin"] for reply in replies} == {"*"}
    assert "Authorization" in replies[0].headers["Access-Control-Allow-Headers"]
    for route in ("/", "/v1/results", "/metrics", "/health", "/openapi.json"):
        for reply in (http.get(route, headers=site.operator), http.options(route)):
            assert "Access-Control-Allow-Origin" not in reply.headers


def test_looking_at_an_invitation_spends_nothing(new_site, host):
    site = new_site()
    http, tokens = host(site), (site.invite(), site.invite(1))
    states = [http.get("/v1/invitation", headers=bearer(token)).json() for token in tokens * 2]
    assert states == [{"state": "open"}, {"state": "expired"}] * 2
    assert site.counts() == (0, 0, 0)


def test_cards_are_legible_and_can_be_told_apart(new_site, install, tmp_path):
    links = list(collector.invite(new_site().path, 2, url="https://example.org/poll"))
    thai = "แบบสำรวจความพึงพอใจของพนักงาน" * 4
    captions = set()
    for number, link in enumerate(links):
        sheet = tmp_path / f"{number}.html"
        collector.write_invitations([link], qr=sheet, title=f"\x1b\u202e{thai}\0")
        text = sheet.read_text(encoding="utf-8")
        assert f">{thai}<" in text
        assert ">example.org/poll<" in text
        assert f">{link}<" in text
        captions.add(text.partition("<figcaption>")[2])
    assert len(captions) == 2


def test_links_are_written_as_they_come(tmp_path):
    """Nothing keeps a link once its row is written, so memory stays flat."""

    class Link(str):
        pass

    def links():
        for _ in range(10):
            assert sum(each() is not None for each in made) <= 2
            made.append(weakref.ref(link := Link("https://example.org/#vldp1_")))
            yield link

    made = []
    collector.write_invitations(links(), csv=tmp_path / "links.csv")
    assert len((tmp_path / "links.csv").read_text().splitlines()) == 11


def test_invite_says_when_its_links_expire(new_site, cli, monkeypatch):
    site = new_site()
    monkeypatch.setattr(time, "time", lambda: 2_000_000_000)
    told = cli("invite", site.path, "--expires-in", "14d").err
    assert datetime.fromisoformat(told.split(" at ")[1].strip()).timestamp() == 2_001_209_600
    assert "warning" not in told
    assert "in seconds; for days, write 14d" in cli("invite", site.path, "--expires-in", 14).err
