"""Bounds on the requests in hand."""

from collections.abc import Hashable

from vldp_core.collector.rejections import Cause, RejectionError


class Seats:
    """So many in all, and `each` for any one holder. Use as `with seats.take(holder)`."""

    def __init__(self, total: int, each: int | None = None) -> None:
        self.taken = 0
        self._total = total
        self._each = each or total
        self._holders: dict[Hashable, int] = {}

    @property
    def full(self) -> bool:
        return self.taken >= self._total

    def take(self, holder: Hashable = None) -> "_Seat":
        held = self._holders.get(holder, 0)
        if self.full or held >= self._each:
            raise RejectionError(Cause.BUSY)
        self.taken += 1
        self._holders[holder] = held + 1
        return _Seat(self, holder)

    def give_back(self, holder: Hashable) -> None:
        self.taken -= 1
        if held := self._holders.pop(holder) - 1:
            self._holders[holder] = held


class _Seat:
    def __init__(self, seats: Seats, holder: Hashable) -> None:
        self._seats = seats
        self._holder = holder

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._seats.give_back(self._holder)
