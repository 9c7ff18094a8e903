"""Registers the NIST P-256 group with vldp."""

from collections.abc import Iterator
from typing import Any

from vldp_core.groups import Backend, Group, hookimpl


@hookimpl
def vldp_backends() -> Iterator[Backend]:
    yield Backend(
        group="p256",
        name="ecdsa",
        element_size=33,
        constant_time=False,
        load=_load,
    )


def _load() -> Group[Any]:
    from vldp_p256.group import P256

    return P256()
