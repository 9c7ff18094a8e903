"""The conformance kit: a backend's group checks, then every mechanism under every protocol.

Those that can take a voucher are run with one too.
"""

from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from nacl.signing import SigningKey

from vldp_core.errors import InputError, VldpError
from vldp_core.groups import BackendStatus, Group, list_backends, load_group
from vldp_core.groups.laws import agreement_failures, failures_of, group_failures, require
from vldp_core.mechanisms import KRR, OLH, OUE, Table
from vldp_core.protocols import (
    PROTOCOLS,
    ClientSession,
    CollectorSession,
    Linked,
    Protocol,
    SeededEntropy,
    exchange,
)
from vldp_core.protocols.link.voucher import HOLDER_SIZE, Voucher
from vldp_core.protocols.sigma import SigmaProtocol

__all__ = ["ConformanceError", "ConformanceResult", "check_backends", "check_group"]

_SMALLEST_TABLES = (
    KRR(categories=2, high=2, low=1),
    OUE(categories=2, width=3, hot=2, cold=1),
    OLH(categories=2, high=2, low=1, buckets=2),
)
_CUTS = 0, 1, 3
_DIGEST, _HOLDER = bytes(32), bytes(HOLDER_SIZE)


class ConformanceError(VldpError):
    """A backend failed the conformance kit. The message lists every failure."""


@dataclass(frozen=True)
class ConformanceResult:
    """How one installed backend fared. Each failure is a line that starts with the check's name."""

    group: str
    backend: str
    passed: bool
    failures: list[str]


def check_group(group: Group[Any], name: str | None = None) -> None:
    """Run the kit on a backend, installed or not, and raise `ConformanceError` if it fails.

    Give the group's `name` to compare it with the known answers and the group's other backends too.
    """
    if failures := _failures(group, name):
        raise ConformanceError(
            "\n  ".join([f"{type(group).__name__} does not conform:", *failures])
        )


def check_backends(group: str | None = None, backend: str | None = None) -> list[ConformanceResult]:
    """Run the kit on every installed backend, or on those with these names.

    One that does not load fails. Raise `InputError` if the names match none.

    ```pycon
    >>> import vldp
    >>> vldp.check_backends("ristretto255", "libsodium")
    [ConformanceResult(group='ristretto255', backend='libsodium', passed=True, failures=[])]

    ```
    """
    installed = list_backends()
    chosen = [s for s in installed if group in (None, s.group) and backend in (None, s.backend)]
    if not chosen:
        wanted = f"{group or 'any group'} on {backend or 'any backend'}"
        valid = ", ".join(f"{status.group} on {status.backend}" for status in installed)
        raise InputError(f"nothing installed gives {wanted}: choose from {valid}")
    return [_check_installed(status) for status in chosen]


def _check_installed(status: BackendStatus) -> ConformanceResult:
    if status.available:
        failures = _failures(load_group(status.group, status.backend), status.group)
    else:
        failures = [f"loading: {status.problem}"]
    return ConformanceResult(status.group, status.backend, not failures, failures)


def _failures(group: Group[Any], name: str | None) -> list[str]:
    """Stop at the first stage that fails, since the later ones would only echo it."""
    if failures := group_failures(group, name) or _exchange_failures(group, group, ""):
        return failures
    for status in list_backends():
        if status.available and status.group == name:
            peer = load_group(status.group, status.backend)
            conflicts = [] if peer is group else _peer_failures(group, peer, status.backend)
            if conflicts and not group_failures(peer, name):  # A broken peer takes the blame.
                failures += conflicts
    return failures


def _peer_failures(group: Group[Any], peer: Group[Any], peer_name: str) -> list[str]:
    return [
        *agreement_failures(group, peer, peer_name),
        *_exchange_failures(group, peer, f", with {peer_name} as collector"),
        *_exchange_failures(peer, group, f", with {peer_name} as client"),
    ]


def _exchange_failures(client: Group[Any], collector: Group[Any], note: str) -> list[str]:
    failures = []
    for kind, table in product(PROTOCOLS.values(), _SMALLEST_TABLES):
        name, given = f"{table.mechanism} under {kind.name}", (table, client, collector)
        failures += failures_of(name + note, partial(_bare_exchange, kind, *given))
        if issubclass(kind, SigmaProtocol):
            failures += failures_of(
                f"vouched {name}{note}", partial(_linked_exchange, kind, *given)
            )
    return failures


def _bare_exchange(kind: type[Protocol], table: Table, *groups: Group[Any]) -> None:
    _exchange(1, *(kind(group, table, _DIGEST) for group in groups))


def _linked_exchange(kind: type[SigmaProtocol], table: Table, *groups: Group[Any]) -> None:
    key, entropy = SigningKey(bytes(32)), SeededEntropy(b"issuer")
    voucher = Voucher.issue(key, groups[0], _DIGEST, _HOLDER, _CUTS[-1] - 1, entropy)
    sides = (kind(group, table, _DIGEST) for group in groups)
    issuer = bytes(key.verify_key)
    _exchange(voucher, *(Linked(side, _DIGEST, issuer, _DIGEST, _CUTS) for side in sides))


def _exchange(value: int | Voucher, client: Protocol, collector: Protocol) -> None:
    participant = b"conformance"
    prover = client.prover(value, participant, SeededEntropy(b"client"))
    session = CollectorSession(collector, participant, SeededEntropy(b"collector"), _HOLDER)
    output = exchange(ClientSession(prover), session)
    require(output is not None, "the report was accepted, but did not open")
