"""Registers secp256k1 on libsecp256k1 with vldp."""

from collections.abc import Iterator
from typing import Any

from vldp_core.groups import Backend, Group, hookimpl


@hookimpl
def vldp_backends() -> Iterator[Backend]:
    yield Backend(
        group="secp256k1",
        name="coincurve",
        element_size=33,
        constant_time=True,
        priority=10,
        load=_load,
    )


def _load() -> Group[Any]:
    from vldp_coincurve.group import Secp256k1

    return Secp256k1()
