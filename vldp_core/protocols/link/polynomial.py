"""The link's check F, which ties the vouched number to the pledged input."""

from collections.abc import Sequence

from vldp_core.mechanisms.statement import LinearForm
from vldp_core.protocols.link.relation import LinkRelation
from vldp_core.protocols.sigma.polynomial import Quadratic


class FactPolynomial(Quadratic):
    """F for one link. It has no `c²` term exactly when the input is the category of the number."""

    def __init__(self, relation: LinkRelation, input_form: LinearForm, x: int, order: int) -> None:
        super().__init__(x, order, ())
        self._relation = relation
        self._input = input_form

    def one_hot_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """Exactly one run is picked."""
        return [c * (sum(z[self._relation.picks]) - c)]

    def category_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """The picked run is that of the pledged input."""
        picks = zip(self._relation.runs, z[self._relation.picks], strict=True)
        return [c * (sum(category * pick for category, pick in picks) - self._input.at(z, c))]

    def fact_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """The number lies in the picked run."""
        relation = self._relation
        picks = zip(relation.places, z[relation.picks], strict=True)
        return [c * z[relation.number] - sum(pick * place.at(z, c) for place, pick in picks)]

    def label_checks(self, c: int, z: Sequence[int]) -> list[int]:
        """The number is the pledged input."""
        return [c * (z[self._relation.number] - self._input.at(z, c))]

    def checks(self, c: int, z: Sequence[int]) -> list[int]:
        relation = self._relation
        if not relation.runs:
            return self.label_checks(c, z)
        return [
            *self.bit_checks(c, z[relation.pledged : relation.entries]),
            *self.one_hot_checks(c, z),
            *self.category_checks(c, z),
            *self.fact_checks(c, z),
        ]
