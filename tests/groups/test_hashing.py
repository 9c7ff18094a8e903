"""The edges of the RFC 9380 helpers. The conformance kit's known answers cover their usual path."""

from dataclasses import replace

import pytest

from vldp_core.groups import sswu
from vldp_core.groups.hashing import expand_message_xmd


def test_expansion_has_a_limit():
    assert len(expand_message_xmd(b"a", b"b", 255 * 32, "sha256")) == 255 * 32
    with pytest.raises(ValueError, match="at most 8160 bytes"):
        expand_message_xmd(b"a", b"b", 255 * 32 + 1, "sha256")


def test_the_exceptional_input_maps_to_the_curve(monkeypatch):
    monkeypatch.setattr(sswu, "hash_to_field", lambda *_: [0])
    [(x, y)] = sswu.SECP256K1.hash_to_points(b"a", b"b")
    assert (x**3 + 7 - y**2) % sswu.SECP256K1.p == 0


@pytest.mark.parametrize(("change", "reason"), [({"p": 13}, "3 mod 4"), ({"a": 0}, "isogenous")])
def test_unsupported_curves_are_refused(change, reason):
    with pytest.raises(ValueError, match=reason):
        replace(sswu.SECP256K1, **change)
