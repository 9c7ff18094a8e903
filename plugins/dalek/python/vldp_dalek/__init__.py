"""Registers ristretto255 on curve25519-dalek with vldp."""

from collections.abc import Iterator
from typing import Any

from vldp_core.groups import Backend, Group, hookimpl


@hookimpl
def vldp_backends() -> Iterator[Backend]:
    yield Backend(
        group="ristretto255",
        name="dalek",
        element_size=32,
        constant_time=True,
        priority=10,
        load=_load,
    )


def _load() -> Group[Any]:
    from vldp_dalek.group import Ristretto255

    return Ristretto255()
