"""Reading, choosing and checking the vouchers that a respondent has named."""

import os
from collections.abc import Callable, Iterable, Sequence

from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher, VoucherError
from vldp_core.files import read_text
from vldp_core.questionnaires import Questionnaire
from vldp_core.text import quoted, warn

_MAX_FILE_BYTES = 2**20

Named = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""Tokens, or the paths of files that hold them."""

GivenVouchers = Named | Callable[[Fact], Named] | None


class Wallet:
    """The argument `vouchers` of `respond`, for one holder. Its files are read at once."""

    def __init__(self, named: GivenVouchers = None, holder: bytes = b"") -> None:
        self._named = named if named is None or callable(named) else read_vouchers(named)
        self._holder = holder
        self.needs_asking = callable(named)
        self.picked: dict[Fact, Voucher] = {}

    def pick_all(self, questionnaire: Questionnaire) -> None:
        """Check the named voucher for every fact, whichever items will be sent."""
        if self._named is None:
            return
        if not questionnaire.facts:
            warn("this survey asks for no voucher, so none is shown")
        for fact in dict.fromkeys(questionnaire.facts.values()):
            named = read_vouchers(self._named(fact)) if callable(self._named) else self._named
            self.picked[fact] = pick(named, fact, self._holder, questionnaire.backend)

    def voucher(self, fact: Fact, answer: object, backend: str | None) -> Voucher:
        """A vouched question's answer, if it is given one, must be a voucher's token."""
        is_token = isinstance(answer, str) and "vldpv" in answer
        if answer is not None and not is_token:
            raise InputError(
                f"{quoted(fact.name)} is vouched for by its issuer, so you cannot state it; "
                "give your voucher, with --voucher"
            )
        if is_token or fact not in self.picked:
            named = Voucher.find_all(str(answer)) if is_token else []
            found = pick(named, fact, self._holder, backend)
            _check_agreement(fact, [found, self.picked.setdefault(fact, found)])
        return self.picked[fact]


def read_vouchers(named: Named) -> list[Voucher]:
    several = named if isinstance(named, Iterable) and not isinstance(named, str) else [named]
    return [voucher for one in several for voucher in Voucher.find_all(_text(one))]


def pick(vouchers: Sequence[Voucher], fact: Fact, holder: bytes, backend: str | None) -> Voucher:
    """Return the voucher for `fact` and `holder`, or else name the fault of the nearest."""
    if not vouchers:
        raise InputError(f"the survey needs your voucher for {quoted(fact.name)}; give --voucher")
    nearest = max(vouchers, key=lambda v: (v.fact == fact.digest, v.holder == holder))
    fact.check(nearest, holder, backend=backend)
    _check_agreement(fact, [v for v in vouchers if (v.fact, v.holder) == (fact.digest, holder)])
    return nearest


def _check_agreement(fact: Fact, vouchers: Sequence[Voucher]) -> None:
    if len({voucher.number for voucher in vouchers}) > 1:
        raise InputError(
            f"your vouchers for {quoted(fact.name)} hold different values; ask their issuer "
            "which is right, and give only that one"
        )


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
