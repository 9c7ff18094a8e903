"""Checking the equations of many reports in one sum."""

from collections.abc import Sequence
from itertools import chain, zip_longest
from typing import Any, NamedTuple

from vldp_core.groups import Group
from vldp_core.protocols.entropy import Entropy

_WEIGHT_BYTES = 16


class Claim(NamedTuple):
    """A report's equations, each under its own weight, as one sum that must be the identity.

    `scalars` go with the report's own `elements`. `shared` go with the first so many of the
    generators that all reports share. The very first is G, whose scalar may hold secrets.
    """

    scalars: list[int]
    elements: list[Any]
    shared: list[int]

    def joined(self, other: "Claim") -> "Claim":
        """Return the claim that both hold. Their weights must have been drawn apart."""
        shared = list(map(sum, zip_longest(self.shared, other.shared, fillvalue=0)))
        return Claim(self.scalars + other.scalars, self.elements + other.elements, shared)


def draw_weights(count: int) -> list[int]:
    """Draw secret weights. They never come from a seed: a retry must not meet the same ones."""
    return Entropy().integers(_WEIGHT_BYTES, count)


def check_claims(
    group: Group[Any], generators: Sequence[Any], claims: Sequence[Claim]
) -> list[bool]:
    """Tell which claims hold. A sum that fails is halved until each false claim stands alone."""

    def total_of(part: Sequence[Claim]) -> Any:
        columns = zip_longest(*(claim.shared for claim in part), fillvalue=0)
        secret, *shared = (sum(column) % group.order for column in columns)
        public = group.combine_vartime(
            list(chain(shared, *(claim.scalars for claim in part))),
            list(chain(generators[1 : 1 + len(shared)], *(claim.elements for claim in part))),
        )
        return group.add(public, group.multiply(secret, generators[0]))

    def judge(part: Sequence[Claim], total: Any) -> list[bool]:
        holds = group.equal(total, group.identity)
        if holds or len(part) == 1:
            return [holds] * len(part)
        half = len(part) // 2
        first = total_of(part[:half])
        second = group.add(total, group.multiply(-1, first))
        return judge(part[:half], first) + judge(part[half:], second)

    return judge(claims, total_of(claims)) if claims else []
