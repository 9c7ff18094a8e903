import subprocess
import sys

import pytest
from vldp_coincurve import library
from vldp_coincurve.group import Secp256k1

from vldp_core.conformance import check_group
from vldp_core.groups import select_backend

GROUP = Secp256k1()


def test_conforms_and_talks_to_ecdsa():
    assert select_backend("secp256k1", "ecdsa").name == "ecdsa"
    check_group(GROUP, "secp256k1")


def test_is_the_default_and_does_not_import_ecdsa():
    script = (
        "import sys; from vldp_core.groups import load_group, select_backend;"
        "load_group('secp256k1').hash_to_element(b'a', b'b');"
        "print(select_backend('secp256k1').name, 'ecdsa' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert output.split() == ["coincurve", "False"]


@pytest.mark.parametrize("scalar", [0, 1, -1, -2, 2**200, GROUP.order])
def test_every_secret_scalar_makes_the_same_constant_time_calls(scalar, monkeypatch):
    element = GROUP.hash_to_element(b"a", b"b")
    calls, real = [], library.lib

    class Recorder:
        def __getattr__(self, name):
            calls.append(name.removeprefix("secp256k1_"))
            return getattr(real, name)

    monkeypatch.setattr(library, "lib", Recorder())
    GROUP.combine([scalar, scalar], [GROUP.generator, element])
    assert calls == [
        "ec_pubkey_create",
        "ec_pubkey_negate",
        "ecdh",
        "ec_pubkey_parse",
        "ec_pubkey_negate",
        "ec_pubkey_combine",
    ]


def test_an_empty_sum_does_not_abort_the_process():
    assert library.total([]) is None
