"""Lists of labels typed on one line, with commas between."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from vldp_core.text import listing, quoted, warn

_LABEL = re.compile(r'\s*+"(?P<quoted>(?:[^"]++|"")*+)"\s*+(?=,|\Z)|[^,]*+')
_BEFORE_THOUSANDS = re.compile(r"(?<!\d)\d{1,3}\Z")
_THOUSANDS = re.compile(r"\d{3}(?!\d)")
_WHOLE = re.compile(r"0|[1-9][0-9]{0,17}")
_QUOTES = "“”„‟«»"
_JOINED = re.compile(
    rf'[^"{_QUOTES}]*+(?:[{_QUOTES}] ?, ?["{_QUOTES}]|" ?, ?[{_QUOTES}])|[^‘‚]*[‘’] ?, ?[‘’‚]'
)
"""Matches a label in which a quotation that never began ends, and another begins."""


def split_labels(line: str) -> Iterator[str]:
    """Yield the labels. One wholly in double quotes may hold commas, and `""` for a quote."""
    start = 0
    while start <= len(line) and (label := _LABEL.match(line, start)):
        yield label[0] if label["quoted"] is None else label["quoted"].replace('""', '"')
        start = label.end() + 1


def warn_if_cut(line: str, labels: list[str]) -> None:
    """Warn if a comma that split `line` seems to belong inside a number or a quotation."""
    cut_number = not _counts_up(labels) and any(
        _THOUSANDS.match(right)
        and _BEFORE_THOUSANDS.search(left[-4:])
        and ('"' not in line or len(labels) > 1000 or f"{left},{right}" in line)
        for left, right in pairwise(labels)
    )
    cut_quote = any(re.match(r'\s*("[^"]*|“[^”]*)\Z', label[:1000]) for label in labels)
    if cut_number or cut_quote:
        warn(
            f"the commas make {len(labels):,} labels: {listing(labels)}. Put a label that holds "
            "a comma in double quotes, or give it with --category; write a count without a comma"
        )


def warn_if_joined(labels: Iterable[str]) -> None:
    """Warn of a label such as `yes”, “no`: two, whose quotes a word processor has curled."""
    for label in labels:
        if "," in label and _JOINED.match(label):
            warn(
                f"{quoted(label)} is one label, as curly quotes end nothing; "
                'if you meant several, retype the quotes as straight ones (")'
            )
            return


def _counts_up(labels: list[str]) -> bool:
    """Tell a list such as `50,100,200` or `100,200` from one number."""
    if not all(map(_WHOLE.fullmatch, labels)):
        return False
    rising = all(left < right for left, right in pairwise(map(int, labels)))
    return rising and (len(labels) > 2 or len(labels[0]) > 2)
