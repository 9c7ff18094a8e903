"""The answers that a survey allows, and matching what people type against them."""

import numbers
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from vldp_core.errors import InputError
from vldp_core.mechanisms import OLH
from vldp_core.text import listing, quoted

MAX_CATEGORIES = OLH.max_categories
MAX_LABEL_LENGTH = 1000

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
_INVISIBLE = dict.fromkeys([0xAD, *range(0x200B, 0x2010), *range(0x202A, 0x202F), 0x2060, 0xFEFF])
_FOLDED = _FULL_WIDTH | _INVISIBLE


def as_text(value: object) -> str:
    """Return a value as a label, without stray spaces. A missing value gives the empty string."""
    if not isinstance(value, str):
        if value is None or type(value).__name__ in ("NAType", "NaTType"):
            return ""
        if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
            if value != value:
                return ""
            # One missing value turns a pandas column of integers into floats.
            if float(value).is_integer():
                value = int(float(value))
    return unicodedata.normalize("NFC", " ".join(str(value).split()))


def match_key(value: object) -> str:
    """Return a value with its spacing, case, letter width and invisible marks set aside."""
    return as_text(value).translate(_FOLDED).casefold()


@dataclass(frozen=True)
class Categories:
    """`count` categories. Without `labels`, they are the numbers from 0 to `count − 1`."""

    count: int
    labels: tuple[str, ...] | None = None

    @classmethod
    def of(cls, declared: int | Iterable[object]) -> "Categories":
        """Take a count or labels. A string holds either one, the labels with commas between."""
        if isinstance(declared, Categories):
            return declared
        if isinstance(declared, str):
            digits = declared.strip()
            is_count = digits.isdecimal() and len(digits) < 20
            return cls.of(int(digits) if is_count else declared.split(","))
        if isinstance(declared, numbers.Integral) and not isinstance(declared, bool):
            return cls(int(declared))
        if not isinstance(declared, Iterable) or isinstance(declared, dict | bytes):
            raise InputError("categories must be a count or a list of labels")
        labels = tuple(map(as_text, islice(declared, MAX_CATEGORIES + 1)))
        return cls(len(labels), labels)

    def __post_init__(self) -> None:
        if self.count < 2:
            raise InputError(f"a survey needs at least 2 categories, not {self.count}")
        if self.count > MAX_CATEGORIES:
            raise InputError(f"a survey takes at most {MAX_CATEGORIES:,} categories; merge some")
        repeats = len(self._indices) < self.count
        for index, label in enumerate(self.labels or ()):
            if not 0 < len(label) <= MAX_LABEL_LENGTH:
                raise InputError(
                    f"category {index + 1} must have 1 to {MAX_LABEL_LENGTH:,} characters"
                )
            if label.encode(errors="replace").decode() != label:
                raise InputError(f"category {index + 1} is not valid Unicode text")
            if repeats and self._indices[match_key(label)] != index:
                raise InputError(
                    f"category {quoted(label)} is listed twice (case and spacing are ignored)"
                )

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {match_key(label): index for index, label in enumerate(self.labels or ())}

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels or map(str, range(self.count)))

    def __contains__(self, value: object) -> bool:
        return self.find(value) is not None

    def __str__(self) -> str:
        return listing(self.labels) if self.labels else f"the numbers 0 to {self.count - 1}"

    def find(self, value: object) -> int | None:
        """Return the index of the category that `value` names, if it names one."""
        key = match_key(value)
        if self.labels:
            return self._indices.get(key)
        if key.isascii() and key.isdecimal() and len(key) < 20 and int(key) < self.count:
            return int(key)
        return None

    def index(self, value: object) -> int:
        """As `find`, but raise `InputError`. The message leaves the value out: it may be secret."""
        index = self.find(value)
        if index is None:
            raise InputError(f"the value is not one of the survey's categories: {self}")
        return index
