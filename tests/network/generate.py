"""Writes vectors.json, which every client reads. Run it as `python -m tests.network.generate`."""

import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import quote

from nacl.signing import SigningKey

from vldp_core.network.invitations import Invitation

FILE = Path(__file__).with_name("vectors.json")
KEY = SigningKey(bytes(range(32)))
URL = "https://a.example/poll"


def issue(expires=0, **fields):
    return Invitation.issue(KEY, bytes(range(224, 256)), b"\xff\xef\xbe\x01" * 4, expires, **fields)


GOOD = {
    "format 1": issue(),
    "format 1, expiring": issue(2_000_000_000),
    "no groups": issue(format=2),
    "one group": issue(2**33, format=2, segment=(2,)),
    "two groups, reissued": issue(2_000_000_000, format=2, segment=(0, 258), serial=1),
    "a holder": issue(format=2, holder=bytes(range(16))),
    "the longest": issue(2**40 - 1, format=2, segment=(1023,) * 8, serial=255, holder=b"h" * 16),
}
OLD, NEW = GOOD["format 1"].token, GOOD["one group"].token


def invitations():
    for name, good in GOOD.items():
        fields = {k: v.hex() if isinstance(v, bytes) else v for k, v in vars(good).items()}
        yield {"name": name, "token": good.token, **fields}


def unsigned():
    good = GOOD["the longest"]
    edits = {"segment": (0,) * 8, "serial": 0, "holder": b"", "expires": 0}
    edits |= {"participant": bytes(16), "survey": bytes(32)}
    for name, value in edits.items():
        yield {
            "name": f"the longest, another {name}",
            "token": replace(good, **{name: value}).token,
        }
    yield {"name": "format 1 as format 2", "token": replace(GOOD["format 1"], format=2).token}


def texts():
    for token in (OLD, NEW):
        junk = ("", ".", ")", ">", "/", "%20", "?utm_source=mail", "_", "-more", " and more", "%")
        breaks = (" ", "\r\n  ", "%20", "%0D%0A", "\xad", "%E2%80%8B")
        found = [token + end for end in junk]
        found += [token[:70] + blank + token[70:] for blank in breaks]
        found += [token.replace("_", "%5F").replace("-", "%2d"), f"{token[:2]} {token[2:]}"]
        found += [f'7,"Zoë, 100%",{URL}/#{token},%FF', f"{token} <{URL}/#{token}>"]
        yield from ({"text": text, "token": token} for text in found)
    refused = {
        "none": ["", URL, OLD[1:], OLD.upper()],
        "newer": [NEW.replace("vldp2", "vldp3"), "vldp10_"],
        "several": [f"{OLD} {NEW}", NEW + OLD],
        "damaged": [
            *(OLD[:-1], NEW[:-1], f"{NEW[:-1]}.", "vldp2_", f"{NEW[:70]}.{NEW[70:]}"),
            f"{OLD}, {NEW[:70]}",
            NEW[:-1] + chr(ord(NEW[-1]) + 1),  # A spare bit is set.
            issue(format=2, segment=(0,) * 9).token,
            issue(format=2, segment=(1024,)).token,
            issue(format=2, holder=bytes(15)).token,
        ],
    }
    for error, cases in refused.items():
        yield from ({"text": text, "error": error} for text in cases)


def links():
    page = f"https://b.example/p.html#{NEW}&collector={quote(URL, safe='')}"
    ends = ("", ".", ").", ">", "%3E", "/", "%20", "\n", "?utm_source=mail", "&utm_source=mail")
    found = [link + end for link in (f"{URL}/#{NEW}", page) for end in ends]
    found += [f"{URL}/%23{NEW}", f"{URL}#{NEW}", f" <{URL}/#{NEW}>", f"{URL}/?tag=%231#{NEW}"]
    found += [f"{URL}/#{NEW[:70]} {NEW[70:]}", page.replace("&", "&amp;")]
    found += [page.replace("&", "?utm_source=mail&"), f"https://b.example/#{NEW}&collector={URL}"]
    yield from ({"link": link, "url": URL, "token": NEW} for link in found)
    for url in ("https://a.example/vldp1_poll", "https://a.example/a%20b", "http://[::1]:8000"):
        for link in (f"{url}/#{OLD}", f"https://b.example/#{OLD}&collector={quote(url, safe='')}"):
            yield {"link": link, "url": url, "token": OLD}
    yield from ({"link": link, "error": "none"} for link in (URL, NEW, f"{URL}/{NEW}#top"))
    yield {"link": f"{URL}/#{NEW[:-1]}&collector={URL}", "error": "damaged"}


def document():
    parts = {part.__name__: list(part()) for part in (invitations, unsigned, texts, links)}
    keys = {"seed": bytes(KEY).hex(), "key": bytes(KEY.verify_key).hex()}
    return json.dumps(keys | parts, indent=1) + "\n"


if __name__ == "__main__":
    FILE.write_text(document())
