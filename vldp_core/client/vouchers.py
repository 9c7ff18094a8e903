"""Choosing and checking the vouchers that a respondent has named."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher, VoucherError
from vldp_core.files import read_text
from vldp_core.text import quoted

_MAX_FILE_BYTES = 2**20

Named = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""Tokens, or the paths of files that hold them."""


@dataclass(frozen=True)
class Wallet:
    """All the vouchers that were named, read before the collector is first called."""

    vouchers: tuple[Voucher, ...] = field(repr=False)

    @classmethod
    def of(cls, named: object) -> "Wallet":
        is_several = isinstance(named, Iterable) and not isinstance(named, str)
        each = named if is_several else [named]
        return cls(tuple(found for one in each for found in Voucher.find_all(_text(one))))  # type: ignore[attr-defined]

    @property
    def facts(self) -> set[bytes]:
        return {voucher.fact for voucher in self.vouchers}

    def pick(self, fact: Fact, holder: bytes | None, backend: str | None = None) -> Voucher:
        """Return the voucher for `fact` and `holder`, or else name the fault of the nearest."""
        if not self.vouchers:
            raise InputError(
                f"the survey needs your voucher for {quoted(fact.name)}; give --voucher"
            )
        nearest = max(self.vouchers, key=lambda v: (v.fact == fact.digest, v.holder == holder))
        fact.check(nearest, holder, backend=backend)
        own = (v for v in self.vouchers if (v.fact, v.holder) == (nearest.fact, nearest.holder))
        if len({voucher.number for voucher in own}) > 1:
            raise InputError(
                f"your vouchers for {quoted(fact.name)} hold different values; ask their issuer "
                "which is right, and give only that one"
            )
        return nearest


@dataclass(frozen=True)
class Shown:
    """The value of a vouched item: the voucher that its report will show, and what that costs."""

    token: str = field(repr=False)
    fact: Fact
    epsilon: float


Vouchers = Named | Callable[[Fact], Named] | None


def _text(named: object) -> str:
    """What names no file may be a damaged token, so no error repeats it."""
    if not isinstance(named, str | os.PathLike):
        raise InputError("a voucher is given as its token, or as the path of a file of tokens")
    if os.path.exists(named):  # noqa: PTH110 (pathlib raises for a name that is too long)
        too_large = InputError(f"a file of vouchers takes up to {_MAX_FILE_BYTES >> 20} MiB")
        return read_text(named, _MAX_FILE_BYTES, too_large)
    if "vldpv" not in (text := os.fspath(named)):
        raise VoucherError(
            "damaged", "the voucher is damaged, or there is no such file; one starts with vldpv1_"
        )
    return text
