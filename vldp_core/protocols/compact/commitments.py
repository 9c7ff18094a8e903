"""Pedersen commitments to bits, at the same cost whatever the bits."""

from collections.abc import Sequence
from typing import Any

from vldp_core.groups import Group

_WINDOW = 5


class BitCommitter:
    """Computes `Σ bit·G_β + blinding·J` with one addition for every few bits.

    Each entry of a window's table also holds one J, so that none is the identity, which some
    backends would add more quickly.
    """

    def __init__(self, group: Group[Any], bases: Sequence[Any], blinder: Any) -> None:
        self._group = group
        self._blinder = blinder
        self._windows = []
        for start in range(0, len(bases), _WINDOW):
            sums = [blinder]
            for base in bases[start : start + _WINDOW]:
                sums += [group.add(partial, base) for partial in sums]
            self._windows.append(sums)

    def commit(self, bits: Sequence[int], blinding: int) -> Any:
        group = self._group
        total = group.multiply((blinding - len(self._windows)) % group.order, self._blinder)
        for number, sums in enumerate(self._windows):
            window = bits[number * _WINDOW : (number + 1) * _WINDOW]
            total = group.add(total, sums[sum(bit << place for place, bit in enumerate(window))])
        return total
