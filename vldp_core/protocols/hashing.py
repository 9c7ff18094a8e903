"""Turning byte strings into integers, scalars and generators, without ambiguity."""

import hashlib
import struct

from vldp_core.groups import Group
from vldp_core.groups.interface import Element

SPARE_BYTES = 16
"""Drawn beyond a scalar's length, so that reduction leaves a bias below 2^-128."""


def byte_length(bound: int) -> int:
    """Return how many bytes hold every integer below `bound`."""
    return ((bound - 1).bit_length() + 7) // 8


def split_integers(data: bytes, size: int) -> list[int]:
    """Read big-endian integers of `size` bytes each."""
    return list(map(int.from_bytes, struct.unpack(f"{size}s" * (len(data) // size), data)))


def join_fields(*fields: bytes) -> bytes:
    """Join byte strings, each after its length, so that no two lists give the same bytes."""
    return b"".join([len(field).to_bytes(4) + field for field in fields])


def hash_to_scalar(order: int, label: bytes, *fields: bytes) -> int:
    digest = hashlib.shake_256(join_fields(label, *fields)).digest(byte_length(order) + SPARE_BYTES)
    return int.from_bytes(digest) % order


def hashed_generator(group: Group[Element], name: str) -> Element:
    """Return a generator with no known relation to any other."""
    return group.hash_to_element(name.encode(), b"vldp/1/generator")
