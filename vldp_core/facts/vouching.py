"""How one survey uses a fact: which of its numbers belong to each category."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

from vldp_core.errors import InputError
from vldp_core.facts.fact import Fact
from vldp_core.matching.categories import Categories
from vldp_core.protocols import PROTOCOLS, Linked, Protocol
from vldp_core.protocols.hashing import join_fields
from vldp_core.protocols.sigma import SigmaProtocol
from vldp_core.text import quoted


@dataclass(frozen=True)
class Vouching:
    """Category `v` has the numbers from `cuts[v]` to below `cuts[v + 1]`. Labels need no cuts.

    Every number has a category, since whoever had none would be known by their silence.
    """

    fact: Fact
    cuts: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        fact, cuts = self.fact, self.cuts
        if bool(cuts) != bool(fact.range):
            needs = "a number, so it needs bins" if fact.range else "a label, so it takes no bins"
            raise InputError(f"the fact {quoted(fact.name)} is {needs}")
        if any(type(cut) is not int for cut in cuts) or list(cuts) != sorted(cuts):
            raise InputError("cuts must be whole numbers, in order")
        if fact.range and (cuts[0], cuts[-1]) != (0, fact.size):
            low, high = fact.range
            raise InputError(
                f"the bins must cover every value of {quoted(fact.name)}: "
                f"start them at {low} or below, and end them above {high}, as inf does"
            )

    @classmethod
    def of(cls, fact: Fact, edges: Sequence[float] = ()) -> "Vouching":
        """Cut a number at the `edges` of bins, each of which holds its lower edge alone."""
        low, high = fact.range or (0, 0)
        return cls(fact, tuple(math.ceil(min(max(edge, low), high + 1)) - low for edge in edges))

    @property
    def categories(self) -> int:
        return len(self.cuts) - 1 if self.cuts else self.fact.size

    def numbers_of(self, category: int) -> range:
        """Return the numbers in a category. A bin may have none."""
        return range(*(self.cuts[category : category + 2] or (category, category + 1)))

    def check_fits(self, protocol: str, group: str, categories: Categories) -> None:
        """Raise `InputError` unless a survey with these can use the fact in this way."""
        name, labels = quoted(self.fact.name), self.fact.labels
        if not issubclass(PROTOCOLS[protocol], SigmaProtocol):
            raise InputError(f"the protocol {protocol} cannot take a voucher; use compact or coin")
        if group != self.fact.group:
            raise InputError(
                f"the fact {name} is on the group {self.fact.group}, so the survey must be too"
            )
        if len(categories) != self.categories or (
            labels and categories.labels not in (None, labels)
        ):
            raise InputError(f"the categories are not those of the fact {name}")

    def bind(self, digest: bytes) -> bytes:
        """Return a vouched survey's digest, given the one that it would have otherwise."""
        cuts = b"".join(cut.to_bytes(8) for cut in self.cuts)
        return hashlib.sha256(
            join_fields(b"vldp/1/vouched", digest, self.fact.digest, cuts)
        ).digest()

    def link(self, protocol: Protocol, digest: bytes) -> Linked:
        """Return `protocol` with a link in each report."""
        if not isinstance(protocol, SigmaProtocol):
            raise TypeError("only compact and coin have a pledge to link")
        return Linked(protocol, digest, self.fact.issuer, self.fact.digest, self.cuts)
