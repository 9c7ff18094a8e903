"""The integers under addition stand in for a group, so that results are plain to check."""

import operator
import random

import pytest

from vldp_backends.multiexp import FEWEST_TERMS_FOR_BUCKETS, USES_BEFORE_COMB, Combiner, FixedBase


def combine(terms):
    """Return the sum, and the number of additions and doublings that it took."""
    operations = []

    def add(left, right):
        operations.append(1)
        return left + right

    combiner = Combiner(identity=0, add=add, double=lambda x: add(x, x), multiply=operator.mul)
    return combiner.combine(terms), len(operations)


def random_terms(count):
    rng = random.Random(count)
    return [(rng.getrandbits(256), rng.getrandbits(64)) for _ in range(count)]


@pytest.mark.parametrize(
    "count", [0, 1, 2, 9, FEWEST_TERMS_FOR_BUCKETS - 1, FEWEST_TERMS_FOR_BUCKETS, 700]
)
@pytest.mark.parametrize("edges", [(), (0, 1, 15, 16, 2**255, 2**256 - 1)])
def test_sums_are_right(count, edges):
    terms = random_terms(count) + [(edge, 11) for edge in edges]
    assert combine(terms)[0] == sum(scalar * point for scalar, point in terms)


@pytest.mark.parametrize(("count", "most_per_term"), [(40, 70), (2500, 40)])
def test_terms_share_their_work(count, most_per_term):
    assert combine(random_terms(count))[1] < most_per_term * count


def test_a_table_is_built_only_after_repeated_use_and_then_pays():
    base = FixedBase(13)
    for scalar, _ in random_terms(USES_BEFORE_COMB + 1):
        assert base.comb is None
        assert combine([(scalar, base)])[0] == scalar * 13
    assert base.comb is not None
    for scalar in (1, 2**32, 2**255, 2**256 - 1):
        total, operations = combine([(scalar, base)])
        assert total == scalar * 13
        assert operations <= 64
