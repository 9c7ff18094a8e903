"""Linear equations, as data that the prover and the verifier share."""

from functools import cached_property
from typing import NamedTuple

G, H, J, FIRST_ENTRY = range(4)


class Equation(NamedTuple):
    """`Σ factor·point = Σ factor·witness·base`, where points, witnesses and bases are indices."""

    name: str
    left: tuple[tuple[int, int], ...]
    right: tuple[tuple[int, int, int], ...]


class Relation:
    """The shape of a proof. The indices of an `Equation` refer to lists that begin like this:

    points   P0, P1
    witness  the entries of w, γ0, γ1
    bases    G, H, J, and G_β for every entry

    The first `pledged` entries are in P0: `input_bits` bits, then numbers. The rest are bits in P1.
    """

    letter = "L"
    """What the names of the equations start with."""

    def __init__(self, input_bits: int, pledged: int, entries: int, degree: int) -> None:
        self.input_bits = input_bits
        self.pledged = pledged
        self.entries = entries
        self.degree = degree
        """How many coefficients of F the client commits to."""
        self.points = 2
        self.witnesses = entries + 2
        self.generators = FIRST_ENTRY + entries

    @cached_property
    def equations(self) -> tuple[Equation, ...]:
        """L1 and L2, which open the two commitments, and then a protocol's own."""

        def opening(name: str, point: int, entries: range) -> Equation:
            terms = ((1, entry, FIRST_ENTRY + entry) for entry in entries)
            return Equation(name, ((1, point),), (*terms, (1, self.entries + point, J)))

        return (
            opening(f"{self.letter}1", 0, range(self.pledged)),
            opening(f"{self.letter}2", 1, range(self.pledged, self.entries)),
            *self._further_equations(),
        )

    def _further_equations(self) -> tuple[Equation, ...]:
        return ()
