"""Hashing to bytes and to a prime field, by RFC 9380, for use in `Group.hash_to_element`."""

import hashlib

__all__ = ["expand_message_xmd", "hash_to_field"]

_SPARE_BITS = 128


def expand_message_xmd(message: bytes, domain: bytes, length: int, hash_name: str) -> bytes:
    """Return `length` uniform bytes (section 5.3.1). `hash_name` is one of `hashlib`'s."""

    def digest(data: bytes) -> bytes:
        return hashlib.new(hash_name, data).digest()

    shape = hashlib.new(hash_name)
    if not 0 <= length <= 255 * shape.digest_size:
        raise ValueError(f"{hash_name} expands to at most {255 * shape.digest_size} bytes")
    if len(domain) > 255:
        domain = digest(b"H2C-OVERSIZE-DST-" + domain)
    suffix = domain + bytes([len(domain)])

    seed = digest(bytes(shape.block_size) + message + length.to_bytes(2) + b"\0" + suffix)
    blocks = [digest(seed + b"\1" + suffix)]
    while len(blocks) * shape.digest_size < length:
        chained = (int.from_bytes(seed) ^ int.from_bytes(blocks[-1])).to_bytes(len(seed))
        blocks.append(digest(chained + bytes([len(blocks) + 1]) + suffix))
    return b"".join(blocks)[:length]


def hash_to_field(
    message: bytes, domain: bytes, modulus: int, count: int, hash_name: str = "sha256"
) -> list[int]:
    """Return `count` uniform numbers below `modulus` (section 5.2, with m = 1 and k = 128)."""
    size = (modulus.bit_length() + _SPARE_BITS + 7) // 8
    data = expand_message_xmd(message, domain, count * size, hash_name)
    return [int.from_bytes(data[at : at + size]) % modulus for at in range(0, len(data), size)]
