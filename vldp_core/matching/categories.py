"""The answers that a survey allows, and matching what people type against them."""

import numbers
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from itertools import islice

from vldp_core.errors import InputError
from vldp_core.matching.comma_lists import split_labels, warn_if_cut
from vldp_core.matching.numerals import parse_number, readings
from vldp_core.matching.spelling import as_text, match_key, plain_key
from vldp_core.mechanisms import OLH
from vldp_core.text import listing, quoted

MAX_CATEGORIES = OLH.max_categories
MAX_LABEL_LENGTH = 1000
_MAX_TYPED_LENGTH = 8 * MAX_LABEL_LENGTH
"""Before spaces are collapsed and accents composed."""
_SHOWN_LABELS = 50
_SECONDS, _SECONDS_A_CHARACTER = 1e-4, 1e-6
"""Several times what the slowest way to find a label takes."""


def answer_key(value: object, mark: str | None = None) -> Hashable:
    """Return what all spellings of one answer share: its number, or else its plain text."""
    number = parse_number(value, mark)
    return plain_key(value) if number is None else number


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
            return cls.of(_count_or_labels(declared))
        if isinstance(declared, numbers.Integral) and not isinstance(declared, bool):
            return cls(int(declared))
        if not isinstance(declared, Iterable) or isinstance(declared, dict | bytes):
            raise InputError("categories must be a count or a list of labels")
        typed = list(islice(declared, MAX_CATEGORIES + 1))
        _check_count(len(typed))
        return cls(len(typed), tuple(map(_label, range(len(typed)), typed)))

    def __post_init__(self) -> None:
        _check_count(self.count)
        for index, label in enumerate(self.labels or ()):
            _check_length(index, label, MAX_LABEL_LENGTH)
        repeats = len(self._indices) < self.count
        for index, label in enumerate(self.labels or ()):
            if label.encode(errors="replace").decode() != label:
                raise InputError(f"category {index + 1} is not valid Unicode text")
            if repeats and self._indices[match_key(label)] != index:
                raise InputError(
                    f"category {quoted(label)} is listed twice (case and spacing are ignored)"
                )

    @cached_property
    def _indices(self) -> dict[str, int]:
        return {match_key(label): index for index, label in enumerate(self.labels or ())}

    @cached_property
    def _plain_indices(self) -> dict[Hashable, int | None]:
        return _unless_shared(map(plain_key, self.labels or ()))

    @cached_property
    def _number_indices(self) -> dict[Hashable, int | None]:
        return _unless_shared(map(parse_number, self.labels or ()))

    def prepare(self) -> None:
        """Build all that `find` needs. From then on, its work does not grow with the labels."""
        _ = self._plain_indices, self._number_indices

    @cached_property
    def most_seconds(self) -> float:
        """A generous bound on the time to find any one category, once they are prepared."""
        return _SECONDS + _SECONDS_A_CHARACTER * max(map(len, self.labels or [""]))

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels or map(str, range(self.count)))

    def __contains__(self, value: object) -> bool:
        return self.find(value) is not None

    def __str__(self) -> str:
        return listing(self.labels) if self.labels else f"the numbers 0 to {self.count - 1}"

    def describe(self) -> str:
        """Show the labels whole, so that whoever declared them can see how they were split."""
        if not self.labels:
            return str(self)
        return listing(self.labels, _SHOWN_LABELS, MAX_LABEL_LENGTH)

    def find(self, value: object, mark: str | None = None) -> int | None:
        """Return the index of the category that `value` names, if it names exactly one.

        The closest kind of match decides, so labels such as `1` and `01` keep their meanings.
        `mark` is the decimal mark, where that is known.
        """
        self.prepare()  # Whatever the value, or the time taken would tell how it is spelt.
        if isinstance(value, str) and len(value) > _MAX_TYPED_LENGTH:
            return None
        key = match_key(value)
        if key in self._indices:
            return self._indices[key]
        if not self.labels and key.isascii() and key.isdecimal() and len(key) < 20:
            return int(key) if int(key) < self.count else None
        if (plain := plain_key(value)) in self._plain_indices:
            return self._plain_indices[plain]
        index = self._find_number(parse_number(value, mark))
        if index is not None and mark is None:
            # `1.000` names neither of the categories 1 and 1000.
            rivals = set(map(self._find_number, readings(value).values())) - {index, None}
            return None if rivals else index
        return index

    def _find_number(self, number: Decimal | None) -> int | None:
        if number is None:
            return None
        if self.labels:
            return self._number_indices.get(number)
        return int(number) if 0 <= number < self.count and number == int(number) else None

    def index(self, value: object) -> int:
        """As `find`, but raise `InputError`. The message leaves the value out: it may be secret."""
        index = self.find(value)
        if index is None:
            raise InputError(f"the value is not one of the survey's categories: {self}")
        return index


def _count_or_labels(line: str) -> int | list[str]:
    digits = line.strip()
    if digits.isdecimal():
        return int(digits) if len(digits) < 20 else MAX_CATEGORIES + 1
    labels = list(islice(split_labels(line), MAX_CATEGORIES + 1))
    if len(labels) == 1:
        raise InputError(
            f"{quoted(line)} is neither a count nor a list of at least 2 categories; "
            "give every label, with commas between, as in 1,2,3,4,5"
        )
    _check_count(len(labels))
    warn_if_cut(line, labels)
    return labels


def _check_count(count: int) -> None:
    if count < 2:
        raise InputError(f"a survey needs at least 2 categories, not {count}")
    if count > MAX_CATEGORIES:
        raise InputError(f"a survey takes at most {MAX_CATEGORIES:,} categories; merge some")


def _check_length(index: int, label: str, most: int) -> None:
    if not 0 < len(label) <= most:
        raise InputError(f"category {index + 1} must have 1 to {MAX_LABEL_LENGTH:,} characters")


def _label(index: int, typed: object) -> str:
    if isinstance(typed, str):
        _check_length(index, typed, _MAX_TYPED_LENGTH)
    label = as_text(typed)
    _check_length(index, label, MAX_LABEL_LENGTH)
    if not unicodedata.is_normalized("NFC", label):
        raise InputError(f"category {index + 1} piles up too many accents; remove some")
    return label


def _unless_shared(keys: Iterable[Hashable]) -> dict[Hashable, int | None]:
    """Map each key to its index, or to `None` if several labels have it."""
    indices: dict[Hashable, int | None] = {}
    for index, key in enumerate(keys):
        indices[key] = None if key in indices else index
    return indices
