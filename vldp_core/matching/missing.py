"""The words that programs write where there is no answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_lowercase

from vldp_core.errors import InputError
from vldp_core.matching.categories import answer_key
from vldp_core.matching.comma_lists import split_labels
from vldp_core.matching.spelling import as_text

_R = ("NA", "NaN", "<NA>")
_EXCEL = ("#N/A", "#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NV", "#N/D", "#N/B")
_SQL = ("NULL", "null", "(null)", "[NULL]", r"\N")
_STATA = (".", *(f".{letter}" for letter in ascii_lowercase))
_PANDAS = ("nan", "-nan", "NaT", "None", "N/A", "n/a")
MARKERS = frozenset(_R + _EXCEL + _SQL + _STATA + _PANDAS)
"""Matched in this letter case only, since `none` and `Na` are answers."""


@dataclass(frozen=True)
class Missing:
    """`value in missing` if it is null, empty or a marker. Look among the categories first."""

    keys: frozenset[object] | None = None
    """Of the markers that the user listed in place of `MARKERS`."""

    @classmethod
    def of(cls, markers: str | Iterable[object] | None) -> "Missing":
        """Take markers, or a string of them with commas between. `None` gives the usual ones."""
        if markers is None:
            return cls()
        if not isinstance(markers, Iterable):
            raise InputError("missing must be a list of markers, such as ['NA', -99]")
        listed = split_labels(markers) if isinstance(markers, str) else markers
        return cls(frozenset(map(answer_key, listed)))

    def __contains__(self, value: object) -> bool:
        text = as_text(value)
        return not text or (text in MARKERS if self.keys is None else answer_key(text) in self.keys)
