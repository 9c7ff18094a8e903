"""The two Fiat-Shamir challenges. Every argument but `order` is bytes as they travel."""

from vldp_core.protocols.hashing import hash_to_scalar


def slot_challenge(order: int, context: bytes, pledge: bytes, offer: bytes, table: bytes) -> int:
    """Return `x`, which weights the slots. `table` is P1, every W and every Y."""
    return hash_to_scalar(order, b"vldp/1/compact/x", context, pledge, offer, table)


def proof_challenge(
    order: int, context: bytes, pledge: bytes, offer: bytes, table: bytes, commitments: bytes
) -> int:
    """Return `c`. `commitments` is every K and every E."""
    return hash_to_scalar(order, b"vldp/1/compact/c", context, pledge, offer, table, commitments)
