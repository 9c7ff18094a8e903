import pytest

from vldp_backends.libsodium import find_libsodium
from vldp_backends.ristretto255 import Ristretto255
from vldp_core import conformance
from vldp_core.conformance import ConformanceError, ConformanceResult, check_backends, check_group
from vldp_core.errors import InputError
from vldp_core.groups import BackendStatus, list_backends
from vldp_core.mechanisms import MECHANISMS

SODIUM = find_libsodium()


class OtherHash(Ristretto255):
    """A sound group, but not the one that its name says."""

    def hash_to_element(self, message, domain):
        return super().hash_to_element(message, domain + b"!")


def pretend_installed(monkeypatch, group, **backends):
    statuses = [BackendStatus(group, name, True, 32, True, None) for name in backends]
    monkeypatch.setattr(conformance, "list_backends", lambda: statuses)
    monkeypatch.setattr(conformance, "load_group", lambda _, name: backends[name])


@pytest.mark.parametrize(
    ("group", "backend"), [(s.group, s.backend) for s in list_backends() if s.available]
)
def test_every_installed_backend_conforms(group, backend):
    assert check_backends(group, backend) == [ConformanceResult(group, backend, True, [])]


def test_every_mechanism_is_exercised():
    assert {table.mechanism for table in conformance._SMALLEST_TABLES} == set(MECHANISMS)


@pytest.mark.parametrize("names", [("nope", None), (None, "nope"), ("schnorr2048", "ecdsa")])
def test_names_that_match_nothing_list_the_valid_ones(names):
    with pytest.raises(InputError, match=r"choose from .*ristretto255 on libsodium"):
        check_backends(*names)


def test_a_backend_that_does_not_load_fails(monkeypatch):
    status = BackendStatus("toy", "absent", False, 32, True, "no libtoy")
    monkeypatch.setattr(conformance, "list_backends", lambda: [status])
    assert check_backends() == [ConformanceResult("toy", "absent", False, ["loading: no libtoy"])]


def test_backends_of_one_group_must_agree_both_ways(monkeypatch):
    pretend_installed(monkeypatch, "toy", first=Ristretto255(SODIUM))
    with pytest.raises(ConformanceError) as caught:
        check_group(OtherHash(SODIUM), "toy")
    assert "same bytes as first: they differ in hash to element" in str(caught.value)
    assert "krr under compact, with first as collector" in str(caught.value)
    assert "vouched oue under coin, with first as collector" in str(caught.value)
    assert "olh under paper, with first as client" in str(caught.value)


def test_a_sound_backend_is_not_blamed_for_a_broken_peer(monkeypatch):
    pretend_installed(monkeypatch, "ristretto255", good=Ristretto255(SODIUM), bad=OtherHash(SODIUM))
    good, bad = check_backends()
    assert (good.passed, bad.passed) == (True, False)
    assert bad.failures == ["known answers: wrong hash to element"]


def test_a_fault_that_only_a_protocol_meets_is_caught():
    class FailsOnOurLabels(Ristretto255):
        def hash_to_element(self, message, domain):
            if b"paper" in message + domain:
                raise OSError("unlucky label")
            return super().hash_to_element(message, domain)

    with pytest.raises(ConformanceError, match="oue under paper: raised OSError: unlucky label"):
        check_group(FailsOnOurLabels(SODIUM))


def test_a_fault_that_only_a_voucher_meets_is_caught():
    class FailsOnVouchers(Ristretto255):
        def hash_to_element(self, message, domain):
            if b"voucher" in message:
                raise OSError("unlucky label")
            return super().hash_to_element(message, domain)

    with pytest.raises(ConformanceError, match="vouched krr under compact: raised OSError"):
        check_group(FailsOnVouchers(SODIUM))
