"""The built-in backends. They register through the same hook as any plugin."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from vldp_backends.schnorr_parameters import SCHNORR2048, SCHNORR3072, Parameters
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
    yield Backend(
        group="secp256k1",
        name="ecdsa",
        element_size=33,
        constant_time=False,
        load=_load_secp256k1,
    )
    for parameters in (SCHNORR2048, SCHNORR3072):
        yield Backend(
            group=f"schnorr{parameters.bits}",
            name="gmpy2",
            element_size=parameters.bits // 8,
            # Each power is constant-time, but gmpy2 has no such routine for multiplying them.
            constant_time=False,
            load=partial(_load_schnorr, parameters),
        )


def _load_ristretto255() -> Group[Any]:
    from vldp_backends.libsodium import find_libsodium
    from vldp_backends.ristretto255 import Ristretto255

    return Ristretto255(find_libsodium())


def _load_secp256k1() -> Group[Any]:
    from vldp_backends.secp256k1 import Secp256k1

    return Secp256k1()


def _load_schnorr(parameters: Parameters) -> Group[Any]:
    from vldp_backends.schnorr import Schnorr

    return Schnorr(parameters)
