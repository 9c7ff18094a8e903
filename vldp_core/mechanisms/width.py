"""Sizing a table from a width, as the paper does."""

import math

from vldp_core.errors import InputError
from vldp_core.mechanisms import KRR, MECHANISMS, OLH, OUE, Table
from vldp_core.mechanisms.epsilon import ratio_limit
from vldp_core.mechanisms.planner import best_buckets
from vldp_core.mechanisms.table import most_slots


def table_of_width(
    mechanism: str, categories: int, epsilon: float, width: int, buckets: int | None = None
) -> Table:
    """Return the paper's table, or raise `InputError` naming the nearest width that has one."""
    MECHANISMS[mechanism].check_categories(categories)

    def build(width: int) -> Table:
        if mechanism == "oue":
            return _unary_table(categories, epsilon, width)
        if mechanism == "krr":
            return KRR(categories, *_algorithm_1(categories, epsilon, width))
        size = buckets or best_buckets(epsilon)
        return OLH(categories, *_algorithm_1(size, epsilon, width), size)

    try:
        return build(width)
    except InputError as error:
        problem = f"width {width} gives no {mechanism} table at epsilon {epsilon:g}: {error}"
    columns = categories if mechanism == "oue" else 1
    widths = range(3, most_slots(columns) + 1)
    for nearby in sorted(widths, key=lambda other: (abs(other - width), -other)):
        try:
            build(nearby)
        except InputError:
            continue
        raise InputError(f"{problem}; width {nearby} works")
    raise InputError(f"{problem}; nor does any other width within the slot limits")


def _algorithm_1(outcomes: int, epsilon: float, width: int) -> tuple[int, int]:
    """Give the truth as many slots as ε allows, and share the rest out evenly."""
    odds = ratio_limit(epsilon)
    most = math.floor(width * odds / (outcomes - 1 + odds))
    low = -((most - width) // (outcomes - 1))
    high = width - low * (outcomes - 1)
    if high <= low:
        raise InputError("the truth would be no likelier than a lie")
    common = math.gcd(high, low)
    return high // common, low // common


def _unary_table(categories: int, epsilon: float, width: int) -> OUE:
    """Step 1 of Protocol 2: p is ½, and q is rounded up."""
    if width % 2:
        raise InputError("it must be even")
    cold = math.ceil(width / (1 + ratio_limit(epsilon)))
    if cold >= width // 2:
        raise InputError("the true bit would be no likelier than the others")
    return OUE(categories, width, width // 2, cold)
