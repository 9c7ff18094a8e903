import platform
import random
import sys
import threading

import pytest
from vldp_dalek import _native
from vldp_dalek.group import Ristretto255

from vldp_core.conformance import check_group
from vldp_core.groups import load_group, select_backend

GROUP = Ristretto255()


def test_conforms_and_talks_to_libsodium():
    assert select_backend("ristretto255", "libsodium").name == "libsodium"
    check_group(GROUP, "ristretto255")


def test_is_the_default():
    assert select_backend("ristretto255").name == "dalek"


def test_x86_64_builds_hold_the_avx512_code():
    is_x86_64 = platform.machine().lower() in ("x86_64", "amd64") and sys.maxsize > 2**32
    assert is_x86_64 == _native.BUILT_WITH_AVX512


def test_random_programs_give_libsodiums_bytes():
    """Elements of every origin are mixed, since only some can be encoded in a batch."""

    def run(group):
        rng = random.Random(7)
        pool = [group.generator, group.identity, group.hash_to_element(b"a", b"b")]
        for _ in range(400):
            a, b = rng.choices(pool, k=2)
            s, t = (rng.choice([0, 1, -1, rng.getrandbits(300)]) for _ in range(2))
            results = [
                group.add(a, b),
                group.precompute(a),
                group.decode(group.encode(a)),
                group.combine([s, t], [a, b]),
                group.combine_vartime([s, t], [a, b]),
            ]
            pool.append(rng.choice(results))
        return group.encode_many(pool)

    assert run(GROUP) == run(load_group("ristretto255", "libsodium"))


@pytest.mark.parametrize(
    ("scalar", "element"), [(1.5, GROUP.generator), ("1", GROUP.generator), (1, bytes(32))]
)
def test_wrong_types_raise(scalar, element):
    with pytest.raises(TypeError):
        GROUP.multiply(scalar, element)


def test_bulk_calls_release_the_gil():
    """With forced switches off, the other thread runs only if the call lets it."""
    data = GROUP.encode(GROUP.generator) * 2000
    go, ran = threading.Event(), threading.Event()
    other = threading.Thread(target=lambda: go.wait() and ran.set())
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        overlapped = any(GROUP.decode_many(data) and ran.is_set() for _ in range(200))
    finally:
        sys.setswitchinterval(interval)
        other.join()
    assert overlapped
