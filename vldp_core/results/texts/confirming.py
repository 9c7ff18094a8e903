"""Whether the variables after a string's end bear it out, and whether its prefixes do."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vldp_core.questionnaires.searches import CELLS
from vldp_core.results.ratios import Floats
from vldp_core.results.texts.search import search
from vldp_core.results.texts.tree import Tree

FALSE_STRINGS = 0.02
"""The most that the chance may be of showing any string that nobody holds."""

_FAVOURED = 10
"""About this many of the most promising strings get the mildest test."""
_DECOYS = 4 * CELLS
_CAP = 2
"""A string's strongest cell counts as at most this many standard errors above its others."""
_STRANGER = 4
"""A cell that is this many standard errors above a string's others is left out as shared."""
_BORDERLINE = 2
_RARER, _RARER_PART = 3, 0.75

Mask = NDArray[np.bool_]


class Strings(NamedTuple):
    """Some texts, with a column for each: its cells, and the variables that it is estimated from.

    A text is `borderline` if it barely passed, and `borrowed` if its prefixes are rarer than it.
    """

    texts: Sequence[str]
    paths: NDArray[np.intp]
    used: Mask
    borderline: Mask
    borrowed: Mask


def found(tree: Tree) -> Strings:
    """Search, and keep the strings that pass both tests, the commonest first."""
    texts = search(tree)
    firsts = _lengths(texts).clip(max=tree.search.length - 1) + 1
    strings = _strings(tree, texts, firsts)
    excess = tree.excess(strings.paths)
    margins = _margins(tree, excess, firsts)
    order = np.argsort(-tree.share(excess, strings.used), kind="stable")
    kept = order[((margins > 0) & ~strings.borrowed)[order]]
    columns: list[Any] = [strings.paths, strings.used, margins < _BORDERLINE, strings.borrowed]
    return Strings([texts[number] for number in kept], *(each[..., kept] for each in columns))


def given(tree: Tree, texts: Sequence[str]) -> Strings:
    """No search has used the variable that holds a given text's end, so that counts too."""
    return _strings(tree, texts, _lengths(texts).clip(max=tree.search.length - 1))


def _lengths(texts: Sequence[str]) -> NDArray[np.intp]:
    return np.array([len(text.encode()) for text in texts], np.intp)


def _strings(tree: Tree, texts: Sequence[str], firsts: NDArray[np.intp]) -> Strings:
    paths, indices = tree.paths(texts), np.arange(len(tree.reports))[:, None]
    excess, own = tree.excess(paths), indices >= firsts
    shares = np.where(own, excess / np.maximum(tree.reports, 1)[:, None], -np.inf)
    strongest = indices == shares.argmax(axis=0)
    used = own & ~(strongest & _is_above(tree, excess, strongest, own & ~strongest, _STRANGER))
    # A forged string can share all but its last prefixes with the string that it borrows from.
    borrowed = np.zeros(len(texts), np.bool_)
    for count in 1, 2, 4, 8, 16, 32:
        prefixes = ~own & (indices >= firsts - count)
        is_less = tree.share(excess, prefixes) < _RARER_PART * tree.share(excess, used)
        borrowed |= is_less & _is_above(tree, excess, used, prefixes, _RARER)
    return Strings(texts, paths, used, np.zeros(len(texts), np.bool_), borrowed)


def _is_above(tree: Tree, excess: Floats, upper: Mask, lower: Mask, errors: float) -> Mask:
    """Tell whether some variables give a greater share than others, by that many errors."""
    sizes = [tree.reports @ among for among in (upper, lower)]
    variances = tree.variances(tree.share(excess, upper | lower)) + 1 / tree.p[:, None] ** 2
    variance = sum(
        (variances * among).sum(axis=0) / np.maximum(size, 1) ** 2
        for among, size in zip((upper, lower), sizes, strict=True)
    )
    gap = tree.share(excess, upper) - tree.share(excess, lower)
    return np.asarray((gap > errors * np.sqrt(variance)) & (np.minimum(*sizes) > 0))


def _margins(tree: Tree, excess: Floats, firsts: NDArray[np.intp]) -> Floats:
    """Return by how many standard errors each string beats what one that nobody holds can reach.

    The cells of such a string are random ones. So decoys, which have random cells too, give the law
    of its score, whatever the noise and whoever shares those cells.
    """
    levels = 1 / (np.arange(len(firsts)) + _FAVOURED)
    allowed = (levels / levels.sum() * FALSE_STRINGS * (_DECOYS + 1)).astype(np.intp)
    random, margins = np.random.default_rng(0), np.zeros(len(firsts))
    decoys = tree.excess(random.integers(CELLS, size=(len(tree.reports), _DECOYS)))
    for first in np.unique(firsts).tolist():
        these = firsts == first
        bars = np.append(np.inf, -np.sort(-_scores(tree, decoys, first)))[allowed[these]]
        scores, size = _scores(tree, excess[:, these], first), max(tree.reports[first:].sum(), 1)
        errors = np.sqrt(tree.variances(scores / size)[first:].sum(axis=0) + 1e-9)
        margins[these] = (scores - bars - 1e-6) / errors
    return margins


def _scores(tree: Tree, excess: Floats, first: int) -> Floats:
    """Add up the variables from `first` on, but cap the strongest, which may be another's cell."""
    sizes, excess = np.maximum(tree.reports[first:], 1), excess[first:]
    strongest = np.argmax(excess / sizes[:, None], axis=0)
    most, size = np.take_along_axis(excess, strongest[None], axis=0)[0], sizes[strongest]
    rest, p, q = excess.sum(axis=0) - most, tree.p[first:][strongest], tree.q[first:][strongest]
    share = rest / (sizes.sum() - size)
    error = np.sqrt(size * (q + (p - q) * np.clip(share, 0, 1)) + 1) / (p - q)
    return np.asarray(rest + np.minimum(most, size * share + _CAP * error))
