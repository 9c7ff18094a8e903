"""Where a collector is, and whether it is safe to speak to it there."""

import ipaddress
import re
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from vldp_core.errors import InputError

_PORTS = {"http": 80, "https": 443}
_HOST = re.compile(r"[\w.:-]+", re.ASCII)


@dataclass(frozen=True)
class Address:
    secure: bool
    host: str
    port: int
    prefix: str

    @classmethod
    def parse(cls, url: str, allow_http: bool) -> "Address":
        """Errors leave the URL out, since a token or a password may have been pasted into it."""
        try:
            parts = urlsplit(url.strip())
            host = (parts.hostname or "").encode("idna").decode().lower()
            port = parts.port or _PORTS[parts.scheme]
            prefix = quote(parts.path.rstrip("/"), safe="/%")
        except (ValueError, KeyError):
            host = ""
        if not _HOST.fullmatch(host) or parts.scheme not in _PORTS:
            raise InputError("the collector's URL must be like https://survey.example.org")
        if "@" in parts.netloc or parts.query or parts.fragment:
            raise InputError("the collector's URL takes no user, query or fragment; remove it")
        if "vldpv1_" in url:
            raise InputError("the URL holds a voucher, which is secret; give it with --voucher")
        address = cls(parts.scheme == "https", host, port, prefix)
        if not (address.secure or address.is_loopback or allow_http):
            raise InputError(
                f"plain HTTP would let anyone on the way to {host} take the invitation; "
                "use https, or pass --allow-http"
            )
        return address

    @property
    def is_loopback(self) -> bool:
        return self.collector == "localhost"

    @property
    def authority(self) -> str:
        return f"{_bracketed(self.host)}:{self.port}"

    @property
    def url(self) -> str:
        """The URL in one spelling, by which the ledger knows where an answer went."""
        scheme = "https" if self.secure else "http"
        port = "" if self.port == _PORTS[scheme] else f":{self.port}"
        return f"{scheme}://{_bracketed(self.collector)}{port}{self.prefix}"

    @property
    def collector(self) -> str:
        """The name that ε is added up under: the host, however spelt, on any port and path."""
        name = self.host.removesuffix(".")
        try:
            number = ipaddress.ip_address(name)
        except ValueError:
            return name
        number = getattr(number, "ipv4_mapped", None) or number
        return "localhost" if number.is_loopback else str(number)


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
