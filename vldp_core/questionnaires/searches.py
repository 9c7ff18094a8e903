"""A search asks for the commonest texts, where a query asks for figures about known answers.

A respondent sends one hashed prefix of their text, or a hash of it all.
"""

import hashlib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

from vldp_core.errors import InputError
from vldp_core.matching.spelling import spell
from vldp_core.protocols.hashing import join_fields
from vldp_core.questionnaires.variables import DIGEST, Variable

CELLS = 2**15
CHECKS = 2
"""How many variables hash the whole text."""
MAX_BYTES = 30

_MOST_READ = 256
_INVISIBLE = re.compile("[\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f\ufeff]")
_BLANKS = re.compile("[\0- \x7f-\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+")
_SETTLED = re.compile(
    "[ -\u0377\u037a-\u037f\u0384-\u038a\u038c\u038e-\u03a1\u03a3-\u052f\u0531-\u0556\u0591-\u05c7"
    "\u0600-\u06ff\u0900-\u097f\u09bc-\u09c4\u09c7\u09d7\u09dc\u09dd\u09df\u0b92\u0bbe\u0bc6\u0bc7"
    "\u0bd7\u0d3e\u0d46\u0d47\u0d57\u1100-\u11ff\u1c90-\u1cba\u1e00-\u1eff\u2100-\u218b"
    "\u3041-\u3096\u3099-\u30ff\uac00-\ud7a3\uff21-\uff3a]+"
)
"""Unicode 14 assigns all of these, so no later version changes their case or their NFC."""


@dataclass(frozen=True)
class Search:
    """Among the first `length` bytes of the texts that a `question` gives."""

    question: str
    length: int
    keep_case: bool = False

    @cached_property
    def variables(self) -> list[Variable]:
        """No answer is the empty text, so no variable needs a level for it."""
        sources = (DIGEST, (self.question, 0))
        return [
            Variable(self.question, CELLS, False, sources, partial(cell, index), index, alone=True)
            for index in range(self.length + CHECKS)
        ]

    def read(self, value: object) -> bytes:
        """Return a text as the variables take it."""
        if isinstance(value, list | tuple | set | Mapping):
            raise InputError("it takes one text")
        if isinstance(value, bytes):
            value = value[: 4 * _MOST_READ].decode(errors="replace")
        return self.padded(self.normalised(value if isinstance(value, str) else spell(value)))

    def normalised(self, text: str) -> str:
        """Return a text as it is counted: in one spelling, and cut to fit."""
        units = text[: 2 * _MOST_READ].encode("utf-16-le", "surrogatepass")
        visible = _INVISIBLE.sub("", units.decode("utf-16-le", "replace")[:_MOST_READ])
        tidy = _SETTLED.sub(self._composed, _BLANKS.sub(" ", visible)).lstrip(" ")
        return tidy.encode()[: self.length].decode(errors="ignore").rstrip(" ")

    def _composed(self, run: re.Match[str]) -> str:
        text = run[0] if self.keep_case else run[0].lower().replace("ς", "σ")
        return unicodedata.normalize("NFC", text)

    def padded(self, text: str) -> bytes:
        return text.encode().ljust(self.length, b"\0")

    def may_be_cut(self, text: str) -> bool:
        """Tell whether a space and one more character like its own would not have fitted."""
        widest = max((len(character.encode()) for character in text), default=1)
        return len(text.encode()) + 1 + widest > self.length


def window(index: int, digest: bytes, stem: bytes) -> int:
    """Return the cell of variable `index` that stands for `stem` and then a zero byte."""
    described = join_fields(b"vldp/3/text", digest, index.to_bytes(4), stem)
    return int.from_bytes(hashlib.sha256(described).digest()[:2]) % CELLS


def cell(index: int, digest: bytes, padded: bytes) -> int:
    return (window(index, digest, padded[:index]) + sum(padded[index : index + 1])) % CELLS
