"""Reading a collector's URL. Nothing here opens a connection."""

import pytest

from vldp_core.client.address import Address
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
