from vldp_p256.group import P256

from vldp_core.conformance import check_group
from vldp_core.groups import load_group


def test_conforms():
    check_group(P256(), "p256")


def test_is_found_once_installed():
    assert isinstance(load_group("p256"), P256)
