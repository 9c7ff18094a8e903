"""`compare`, and what it returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from vldp_core.comparing.changes import Change, changes_between
from vldp_core.comparing.describing import writeup_of
from vldp_core.comparing.pairing import Omission, Pair, pair_up
from vldp_core.comparing.sides import Side, is_folder, read_side
from vldp_core.errors import InputError
from vldp_core.presenting import Presentable, Writeup

_REASONS_GIVEN = 3


@dataclass(frozen=True)
class Comparison(Presentable):
    """The change from one survey to another. It prints, plots and saves as results do.

    Each of `changes` has the attributes that the JSON has as keys. Each of `not_compared` has a
    `question` and a `reason`.
    """

    changes: list[Change]
    not_compared: list[Omission]
    _sides: tuple[Side, Side] = field(repr=False)
    _pairs: Sequence[Pair] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""
        before, after = self._sides
        return {
            "before": before.summary(),
            "after": after.summary(),
            "changes": [change.to_dict() for change in self.changes],
            "not_compared": [omission._asdict() for omission in self.not_compared],
        }

    def writeup(self) -> Writeup:
        return writeup_of(*self._sides, self._pairs, self.changes, self.not_compared)


def compare(
    before: object,
    after: object,
    *,
    same: Mapping[str, str] | None = None,
    by: str | Sequence[str] = (),
    weights: object = None,
    population: bool = False,
    db_before: str | None = None,
    db_after: str | None = None,
    wave_before: int | str | None = None,
    wave_after: int | str | None = None,
) -> Comparison:
    """Return the change in each figure that two surveys share, with its margin.

    Each side is results, their `to_dict()`, the path of their saved JSON, or a survey's folder.
    A folder is read with `by`, `weights`, `population`, its database and its wave, as by
    `vldp.collector.results`. To compare two waves, give one folder twice.

    Questions are paired by name, unless their wording differs. `same` maps a question's earlier
    name to its later one, and says that it still means the same. If nothing can be compared,
    this raises `InputError`.
    """
    if (by or weights is not None or population) and not (is_folder(before) or is_folder(after)):
        raise InputError(
            "--by, --weights and --population are for a survey's folder; saved results keep the "
            "ones that they were worked out with"
        )
    for side, wave in (before, wave_before), (after, wave_after):
        if wave is not None and not is_folder(side):
            raise InputError("only a survey's folder has waves to choose from")
    options = {"by": by, "weights": weights, "population": population}
    sides = (
        read_side(before, "the first", db=db_before, wave=wave_before, **options),
        read_side(after, "the second", db=db_after, wave=wave_after, **options),
    )
    pairs, omissions = pair_up(*sides, same or {})
    if not (changes := changes_between(*sides, pairs)):
        reasons = "; ".join(map(str, omissions[:_REASONS_GIVEN]))
        raise InputError(f"the two have no figure in common. {reasons}")
    return Comparison(changes, omissions, sides, pairs)
