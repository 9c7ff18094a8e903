"""The prime-order group that every protocol is written against."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import reduce
from typing import Generic, TypeVar

Element = TypeVar("Element")


class DecodeError(ValueError):
    """The bytes are not the canonical encoding of a group element."""


class Group(ABC, Generic[Element]):
    """A group of prime order in which DDH is hard, written additively.

    Scalars are `int`. Elements are immutable and opaque: compare them with `equal`.
    Arithmetic is total: zero, negative and oversized scalars, the identity and empty sums all work.
    Scalars may be secret, except in a method with `vartime` in its name.
    Threads share one instance.
    """

    order: int
    element_size: int
    generator: Element
    identity: Element

    @abstractmethod
    def add(self, left: Element, right: Element) -> Element:
        """Return `left + right`."""

    @abstractmethod
    def multiply(self, scalar: int, element: Element) -> Element:
        """Return `scalar·element`."""

    @abstractmethod
    def encode(self, element: Element) -> bytes:
        """Return the one encoding of `element`, `element_size` bytes long even for the identity."""

    @abstractmethod
    def decode(self, data: bytes) -> Element:
        """Invert `encode`. Raise `DecodeError` for any bytes that `encode` never returns."""

    @abstractmethod
    def hash_to_element(self, message: bytes, domain: bytes) -> Element:
        """Return an element whose logarithm nobody knows. `domain` is RFC 9380's DST."""

    # Each method below works as it is. A backend overrides it only to be faster.

    def equal(self, left: Element, right: Element) -> bool:
        """Tell whether two elements are the same."""
        return self.encode(left) == self.encode(right)

    def precompute(self, element: Element) -> Element:
        """Return an equal element that may be quicker to multiply again and again."""
        return element

    def combine(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        """Return `Σ scalar·element`. Raise `ValueError` if the lengths differ."""
        terms = [self.multiply(*term) for term in zip(scalars, elements, strict=True)]
        return reduce(self.add, terms) if terms else self.identity

    def combine_vartime(self, scalars: Sequence[int], elements: Sequence[Element]) -> Element:
        """As `combine`, in a time that may reveal the scalars. Often has thousands of terms."""
        return self.combine(scalars, elements)

    def combine_many(
        self, sums: Sequence[tuple[Sequence[int], Sequence[Element]]]
    ) -> list[Element]:
        """Return `combine(scalars, elements)` for each of many short sums."""
        return [self.combine(scalars, elements) for scalars, elements in sums]

    def encode_many(self, elements: Sequence[Element]) -> bytes:
        """Return the encodings of `elements`, end to end."""
        return b"".join(map(self.encode, elements))

    def decode_many(self, data: bytes) -> list[Element]:
        """Invert `encode_many`. Raise `DecodeError` if any element is bad or cut short."""
        size = self.element_size
        return [self.decode(data[start : start + size]) for start in range(0, len(data), size)]
