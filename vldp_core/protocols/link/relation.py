"""Where each secret stands in the link's witness, and the linear equations V1 to V3."""

from functools import lru_cache
from itertools import pairwise

from vldp_core.mechanisms.statement import LinearForm, range_bits, range_weights
from vldp_core.protocols.sigma.relation import Equation, Relation


class LinkRelation(Relation):
    """The shape of the link. The indices of an `Equation` refer to these lists:

    points   P0, Q, V
    witness  the pledged entries, e_v for each run, the offset bits, γ0, γ_Q, m, γ
    bases    G, H, J, G_β for every entry, H_v, J_v

    A fact of labels has no `cuts`, and so neither runs nor offset bits.
    """

    letter = "V"

    def __init__(self, input_bits: int, pledged: int, cuts: tuple[int, ...]) -> None:
        self.cuts = cuts
        self.runs = {v: range(*ends) for v, ends in enumerate(pairwise(cuts)) if ends[0] < ends[1]}
        """The numbers of each category that has any."""
        longest = max(map(len, self.runs.values()), default=1)
        self.offset_bits = (longest - 1).bit_length()  # κ
        self.picks = slice(pledged, pledged + len(self.runs))  # e
        super().__init__(input_bits, pledged, self.picks.stop + self.offset_bits, degree=2)
        self.number = self.witnesses  # m
        self.points += 1
        self.witnesses += 2
        self.places = [
            LinearForm(range_weights(len(run)), self.picks.stop, run.start)
            for run in self.runs.values()
        ]
        """Each run's start plus the offset, under weights with which no offset can leave it."""

    def _further_equations(self) -> tuple[Equation, ...]:
        opening = (1, self.number, self.generators), (1, self.number + 1, self.generators + 1)
        return (Equation("V3", ((1, 2),), opening),)

    def category_of(self, number: int) -> int:
        """Every cut is compared, wherever the number lies."""
        return sum([cut <= number for cut in self.cuts[1:-1]]) if self.cuts else number

    def helper_bits(self, number: int) -> list[int]:
        """Return every e_v, and the offset bits."""
        if not self.runs:
            return []
        category = self.category_of(number)
        run = self.runs[category]
        picks = [int(v == category) for v in self.runs]
        return picks + range_bits(number - run.start, len(run), self.offset_bits)


relation_of = lru_cache(maxsize=256)(LinkRelation)
