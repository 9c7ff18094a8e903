"""The built-in backends. They register through the same hook as any plugin."""

from collections.abc import Iterator
from typing import Any

from vldp_core.groups import Backend, Group, hookimpl


@hookimpl
def vldp_backends() -> Iterator[Backend]:
    yield Backend(
        group="ristretto255",
        name="libsodium",
        element_size=32,
        constant_time=True,
        load=_load_ristretto255,
    )


def _load_ristretto255() -> Group[Any]:
    from vldp_backends.libsodium import find_libsodium
    from vldp_backends.ristretto255 import Ristretto255

    return Ristretto255(find_libsodium())
