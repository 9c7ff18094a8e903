"""The vectors of RFC 9380 and RFC 9496, which are not distributed: see FOLDER."""

import json
from pathlib import Path

import pytest
from ecdsa import NIST256p

from vldp_core.groups import DecodeError, list_backends, load_group
from vldp_core.groups.hashing import expand_message_xmd, hash_to_field
from vldp_core.groups.sswu import SECP256K1, Suite

FOLDER = Path(__file__).resolve().parents[3] / "shared" / "vectors"
P256 = Suite(p=int(NIST256p.curve.p()), a=-3, b=int(NIST256p.curve.b()), z=-10)


def vectors(name):
    path = FOLDER / f"{name}.json"
    if not path.exists():
        pytest.skip(f"{path.name} is not there")
    return json.loads(path.read_text())


def backends(*groups):
    return [(s.group, s.backend) for s in list_backends() if s.available and s.group in groups]


def coordinates(point):
    return int(point["x"], 16), int(point["y"], 16)


@pytest.mark.parametrize("name", ["SHA256_38", "SHA256_256", "SHA512_38"])
def test_expand_message_xmd(name):
    suite = vectors(f"expand_message_xmd_{name}")
    for case in suite["tests"]:
        length = int(case["len_in_bytes"], 16)
        data = expand_message_xmd(
            case["msg"].encode(), suite["DST"].encode(), length, suite["hash"].lower()
        )
        assert data.hex() == case["uniform_bytes"]


@pytest.mark.parametrize(("name", "ours"), [("secp256k1", SECP256K1), ("P256", P256)])
def test_simplified_swu(name, ours):
    suite = vectors(f"{name}_XMD_SHA-256_SSWU_RO_")
    for case in suite["vectors"]:
        inputs = case["msg"].encode(), suite["dst"].encode()
        assert hash_to_field(*inputs, ours.p, 2) == [int(u, 16) for u in case["u"]]
        assert ours.hash_to_points(*inputs) == [coordinates(case["Q0"]), coordinates(case["Q1"])]


@pytest.mark.parametrize(("name", "backend"), backends("secp256k1", "p256"))
def test_hash_to_curve(name, backend):
    suite = vectors(f"{'P256' if name == 'p256' else name}_XMD_SHA-256_SSWU_RO_")
    group = load_group(name, backend)
    for case in suite["vectors"]:
        x, y = coordinates(case["P"])
        element = group.hash_to_element(case["msg"].encode(), suite["dst"].encode())
        assert group.encode(element) == bytes([2 + y % 2]) + x.to_bytes(32)


@pytest.mark.parametrize(("name", "backend"), backends("ristretto255"))
def test_ristretto255_encodings(name, backend):
    suite, group = vectors("ristretto255_rfc9496"), load_group(name, backend)
    for scalar, expected in enumerate(suite["multiples_of_generator"]):
        assert group.encode(group.multiply(scalar, group.generator)).hex() == expected
        assert group.encode(group.decode(bytes.fromhex(expected))).hex() == expected
    for case in suite["invalid_encodings"]:
        with pytest.raises(DecodeError):
            group.decode(bytes.fromhex(case["encoding"]))


@pytest.mark.parametrize(("name", "backend"), backends("ristretto255"))
def test_ristretto255_one_way_map(name, backend, monkeypatch):
    """The vectors start after the expansion, so the backend's is made to pass its input on."""
    suite, group = vectors("ristretto255_rfc9496"), load_group(name, backend)
    monkeypatch.setattr(f"{type(group).__module__}.expand_message_xmd", lambda data, *_: data)
    same = suite["one_way_map_same_output"]
    cases = suite["one_way_map"] + [{"input": i, "output": same["output"]} for i in same["inputs"]]
    for case in cases:
        element = group.hash_to_element(bytes.fromhex(case["input"]), b"unused")
        assert group.encode(element).hex() == case["output"]
