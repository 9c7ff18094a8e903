"""Reading a collector's URL. Nothing here opens a connection."""

import pytest

from vldp_core.client.address import Address
from vldp_core.client.proxies import Proxy
from vldp_core.errors import InputError


@pytest.mark.parametrize(
    "host", ["localhost", "LocalHost.:81", "127.0.0.1", "127.8.9.1", "[::1]", "[::ffff:127.0.0.1]"]
)
def test_plain_http_is_allowed_to_loopback(host):
    assert Address.parse(f"http://{host}", allow_http=False).collector == "localhost"


@pytest.mark.parametrize(
    "host", ["survey.example", "192.0.2.1", "127.0.0.1.example", "localhost.example", "0.0.0.0"]
)
def test_plain_http_elsewhere_needs_consent(host):
    with pytest.raises(InputError, match="--allow-http"):
        Address.parse(f"http://{host}", allow_http=False)
    assert Address.parse(f"http://{host}", allow_http=True).host == host


@pytest.mark.parametrize(
    "url",
    [
        "https://bücher.example",
        " HTTPS://BÜCHER.example.:8443/a b/ ",
        "https://xn--bcher-kva.example",
    ],
)
def test_spellings_of_a_host_are_one_collector(url):
    assert Address.parse(url, allow_http=False).collector == "xn--bcher-kva.example"


@pytest.mark.parametrize(
    "url",
    [
        "",
        "hunter2",
        "localhost:8000",
        "file:///hunter2",
        "ftp://localhost:21",
        "http://localhost:hunter2",
        "http://[::1",
        "https://a b.example",
        "https://a..example",
        "https://me:hunter2@survey.example",
        "https://survey.example/?token=hunter2",
        "https://survey.example/#hunter2",
    ],
)
def test_other_urls_are_refused_and_not_shown(url):
    with pytest.raises(InputError, match="collector's URL") as caught:
        Address.parse(url, allow_http=True)
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("url", "spelling"),
    [
        ("HTTPS://Survey.Example.:443/a/", "https://survey.example/a"),
        ("http://[::1]:81", "http://localhost:81"),
        ("https://[2001:DB8:0::1]:444", "https://[2001:db8::1]:444"),
    ],
)
def test_a_url_has_one_spelling(url, spelling):
    assert Address.parse(url, allow_http=False).url == spelling


@pytest.mark.parametrize(
    ("host", "exempting", "other"),
    [
        ("a.survey.example", "survey.example:443", "survey.example:444"),
        ("a.survey.example.", ".SURVEY.example.", "vey.example"),
        ("survey.example:8443", "b.example survey.example:8443", "a.survey.example"),
        ("survey.example", "b.example,*", ",.,:443"),
        ("192.0.2.9", "192.0.2.0/28", "192.0.2.0/29"),
        ("[2001:db8::1]", "[2001:db8::1]:443", "[2001:db8::1]:444"),
        ("[2001:db8::443]", "2001:db8:0::443", "2001:db8:1::/48"),
    ],
)
def test_what_no_proxy_covers(monkeypatch, host, exempting, other):
    address = Address.parse(f"https://{host}", allow_http=False)
    monkeypatch.setenv("https_proxy", "me:p%40ss@127.0.0.1:3128")
    monkeypatch.setenv("no_proxy", exempting)
    assert Proxy.between(address) is None
    monkeypatch.setenv("no_proxy", other)
    request = Proxy.between(address).request_for(address).decode()
    assert request.startswith(f"CONNECT {host}")
    assert request.endswith("Proxy-Authorization: Basic bWU6cEBzcw==\r\n\r\n")
