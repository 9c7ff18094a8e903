"""The change in each figure that two sides share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from vldp_core.comparing.pairing import Pair
from vldp_core.comparing.sides import Side
from vldp_core.results.differences import Difference, judged


@dataclass(frozen=True, slots=True, kw_only=True)
class Change(Difference):
    """`difference` is `after` less `before`. `group` is empty for the change among everyone."""

    before: float
    after: float

    def to_dict(self) -> dict[str, Any]:
        return Difference.to_dict(self) | {"before": self.before, "after": self.after}


def changes_between(before: Side, after: Side, pairs: Sequence[Pair]) -> list[Change]:
    """Take the two sides' errors to be independent, as the noise of two surveys is."""
    groups = [group for group in after.groups if group in before.groups]
    changes = [
        Change(
            after.groups[group],
            *later,
            new.value - old.value,
            math.hypot(old.stderr, new.stderr),
            before=old.value,
            after=new.value,
        )
        for pair in pairs
        for later, earlier in pair.subjects.items()
        for group in groups
        if (old := before.figures[group].get(earlier)) and (new := after.figures[group].get(later))
    ]
    return judged(changes, len(changes))
