"""The few functions of libsecp256k1 that the group needs. None takes a zero or the identity.

This uses coincurve's raw binding, because its classes multiply a point only in variable time.
"""

from collections.abc import Sequence
from typing import Any, NewType

from coincurve._libsecp256k1 import ffi, lib
from coincurve.context import GLOBAL_CONTEXT

Point = NewType("Point", object)
"""A `secp256k1_pubkey *` that nobody writes to again."""

_CONTEXT = GLOBAL_CONTEXT.ctx
_POINT = ffi.typeof("secp256k1_pubkey *")


def parse(data: bytes) -> Point | None:
    """Return the point that has this SEC 1 encoding, if there is one."""
    point = Point(ffi.new(_POINT))
    return point if lib.secp256k1_ec_pubkey_parse(_CONTEXT, point, data, len(data)) else None


def from_coordinates(coordinates: bytes) -> Point:
    """Return the point with these 32 bytes of x and 32 of y."""
    point = parse(b"\4" + coordinates)
    if point is None:
        raise ArithmeticError("the coordinates are not on secp256k1")
    return point


def compress(point: Point) -> bytes:
    output, size = ffi.new("unsigned char[33]"), ffi.new("size_t *", 33)
    lib.secp256k1_ec_pubkey_serialize(_CONTEXT, output, size, point, lib.SECP256K1_EC_COMPRESSED)
    return bytes(ffi.buffer(output))


def total(points: Sequence[Point]) -> Point | None:
    """Return the sum, or None for the identity."""
    if not points:  # libsecp256k1 would abort the process.
        return None
    result = Point(ffi.new(_POINT))
    finite = lib.secp256k1_ec_pubkey_combine(_CONTEXT, result, points, len(points))
    return result if finite else None


def negate(point: Point) -> Point:
    result = _copy(point)
    _require(lib.secp256k1_ec_pubkey_negate(_CONTEXT, result))
    return result


def multiply_generator(scalar: int) -> Point:
    """Multiply in constant time, from the library's own table."""
    result = Point(ffi.new(_POINT))
    _require(lib.secp256k1_ec_pubkey_create(_CONTEXT, result, scalar.to_bytes(32)))
    return result


def multiply(scalar: int, point: Point) -> Point:
    """Multiply in constant time. Only ECDH does that, so it gets a "hash" that keeps the point."""
    output = ffi.new("unsigned char[64]")
    _require(lib.secp256k1_ecdh(_CONTEXT, output, point, scalar.to_bytes(32), _KEEP, ffi.NULL))
    return from_coordinates(bytes(ffi.buffer(output)))


def multiply_vartime(scalar: int, point: Point) -> Point:
    result = _copy(point)
    _require(lib.secp256k1_ec_pubkey_tweak_mul(_CONTEXT, result, scalar.to_bytes(32)))
    return result


def _copy(point: Any) -> Point:
    return Point(ffi.new(_POINT, point[0]))


def _require(status: int) -> None:
    if status != 1:
        raise ArithmeticError("libsecp256k1 refused a scalar or a point")


def _keep_coordinates(output: Any, x: Any, y: Any, _data: Any) -> int:
    ffi.memmove(output, x, 32)
    ffi.memmove(output + 32, y, 32)
    return 1


_KEEP = ffi.callback("secp256k1_ecdh_hash_function", _keep_coordinates)
