"""Which byte is likely to come next. It starts from UTF-8's layout, and learns the script."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np

from vldp_core.results.ratios import Floats

_BYTES = np.arange(256)
_CONFIDENCE = 30
"""What is expected beforehand counts for as much as this many prefixes that were found."""
_LATIN_LEADS = {*range(0xC2, 0xCD), 0xE1, 0xE2}
_NEIGHBOURS = [(0xCE, 0xCF), (0xD0, 0xD1), (0xD5, 0xD6), (0xD8, 0xDB), (0xE3, 0xE9), (0xEA, 0xED)]
"""The first bytes of Greek, Cyrillic, Armenian, Arabic, Chinese with Japanese, and Korean."""

Context = tuple[bytes, int]
"""The bytes so far of an unfinished character, or else the first byte of the script in use."""


class Script:
    def __init__(self, keep_case: bool) -> None:
        self._keep_case = keep_case
        self._counts: dict[Context, Floats] = defaultdict(lambda: np.zeros(len(_BYTES)))

    def chances(self, stems: Sequence[bytes]) -> Floats:
        """Return, for each stem, the chance of each next byte. A zero byte ends the text."""

        @cache
        def given(context: Context) -> Floats:
            weights = _CONFIDENCE * _expected(context, self._keep_case) + self._counts[context]
            return np.asarray(weights / weights.sum())

        return np.array([given(_context(stem)) for stem in stems])

    def learn(self, prefixes: Sequence[bytes], beliefs: Floats) -> None:
        """Count the last byte of each prefix, as far as someone is believed to hold it."""
        for prefix, belief in zip(prefixes, beliefs.tolist(), strict=True):
            self._counts[_context(prefix[:-1])][prefix[-1]] += belief


def _context(stem: bytes) -> Context:
    letters = stem.rstrip(b" ")
    head = letters.rstrip(bytes(range(0x80, 0xC0)))
    if not head:
        return b"", -1
    lead, last = head[-1], letters[len(head) - 1 :]
    if len(last) < 1 + (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0):
        return last, 0
    if lead < 0x80 or lead in _LATIN_LEADS:
        return b"", 0
    return b"", next((low for low, high in _NEIGHBOURS if low <= lead <= high), lead)


@cache
def _expected(context: Context, keep_case: bool) -> Floats:
    begun, script = context
    if begun:
        return _among(0x80, 0xBF)
    letters = _among(0x61, 0x7A)
    signs = _among(0x21, 0x7E) * (keep_case | (_BYTES < 0x41) | (_BYTES > 0x5A))
    plain = 0.65 * letters + 0.25 * signs + 0.1 * keep_case * _among(0x41, 0x5A)
    gaps, leads = _among(0, 0) + _among(0x20, 0x20), _among(0xC2, 0xF4)
    if script < 0:
        return 0.6 * plain + 0.4 * leads
    if not script:
        return plain + 0.06 * gaps + 0.02 * leads + 0.01 * _among(0xC3, 0xC5)
    own = _among(script, dict(_NEIGHBOURS).get(script, script))
    return 0.75 * own + 0.08 * gaps + 0.08 * plain + 0.03 * leads


def _among(low: int, high: int) -> Floats:
    return np.asarray(((low <= _BYTES) & (high >= _BYTES)) / (high - low + 1))
