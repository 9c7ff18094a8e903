"""A beam search, which grows prefixes a byte at a time.

Each prefix carries the chance that it has each share on a grid. A share can only fall as the
prefix grows. The search reads no variable after a string's end, so those can test it.
"""

from itertools import islice

import numpy as np
from numpy.typing import NDArray

from vldp_core.questionnaires.searches import CELLS, window
from vldp_core.results.ratios import Floats
from vldp_core.results.texts.scripts import Script
from vldp_core.results.texts.tree import Tree, deviance

TRIED = 600

_BEAM = 1000
_GRID = np.geomspace(1, 3e-5, 64)
_KEPT = 0.06 * (_GRID[None, :] <= _GRID[:, None]) + 0.4 * np.eye(len(_GRID))
"""For a stem with each share, how many longer prefixes to expect with each share."""
_STRANGERS = 0.1 / CELLS / np.maximum(_GRID, 1e-3) ** 0.7
"""The chance that a cell holds some other prefix with each share."""
_BLUR = 0.1
"""Shares are taken as uncertain by this part at least, since the grid is no finer."""
_BYTES = np.arange(256)


def search(tree: Tree) -> list[str]:
    """Return up to `TRIED` texts that people may hold, the most promising first."""
    script = Script(tree.search.keep_case)
    _grow(tree, script)  # The first bytes gain from what the later ones teach.
    texts = (found.decode(errors="surrogateescape") for found in _grow(tree, script))
    possible = (text for text in texts if text and tree.search.normalised(text) == text)
    return list(islice(possible, TRIED))


def _grow(tree: Tree, script: Script) -> list[bytes]:
    stems, chances = [b""], np.eye(len(_GRID))[:1]
    ended: list[tuple[float, bytes]] = []
    for index in range(tree.search.length):
        ratios, kinds = _likelihoods(tree, index)
        starts = np.array([window(index, tree.digest, stem) for stem in stems])
        seen, likely = kinds[(starts[:, None] + _BYTES) % CELLS], script.chances(stems)
        priors = chances @ _KEPT
        evidence, shares = (
            likely * np.take_along_axis(weights @ ratios.T, seen, axis=1)
            for weights in (priors, priors * _GRID)
        )
        totals = evidence + np.maximum(1 - likely * priors.sum(axis=1, keepdims=True), 0.01)
        expected = (shares / totals).ravel()
        ended += zip(expected[:: len(_BYTES)].tolist(), stems, strict=True)
        best = np.argpartition(-expected, min(_BEAM, len(expected)) - 1)[:_BEAM]
        stem, byte = np.divmod(best[expected[best] > 0], len(_BYTES))
        chances = priors[stem] * ratios[seen[stem, byte]] * (likely / totals)[stem, byte, None]
        stems = [stems[s] + bytes([b]) for s, b in zip(stem.tolist(), byte.tolist(), strict=True)]
        script.learn(stems, _beliefs(tree, index, chances))
        stems, chances = [prefix for prefix in stems if prefix[-1]], chances[byte > 0]
        if not stems:
            break
    ended += zip((chances @ _GRID).tolist(), stems, strict=True)
    return [found for _, found in sorted(ended, reverse=True)]


def _beliefs(tree: Tree, index: int, chances: Floats) -> Floats:
    """Return the chance that each prefix is common enough to be told from the noise."""
    excess = _GRID * tree.reports[index]
    return np.asarray(chances @ (excess**2 > 4 * tree.variances(_GRID)[index]))


def _likelihoods(tree: Tree, index: int) -> tuple[Floats, NDArray[np.intp]]:
    """Sort a variable's cells into a few hundred kinds by their support, however large it is.

    Return how much likelier each kind is if a prefix has each share than if nobody holds it, and
    each cell's kind.
    """
    reports, p, q, support = (each[index] for each in (tree.reports, tree.p, tree.q, tree.support))
    step = max(0.5, np.sqrt(reports * q) / 8)
    coarse = np.rint(50 * np.arcsinh((support - reports * q) / step / 50))
    _, examples, kinds = np.unique(coarse, return_index=True, return_inverse=True)
    seen, rates = support[examples, None] / max(reports, 1), q + (p - q) * _GRID
    trust = 1 / (1 + reports * (_BLUR * (rates - q)) ** 2 / (rates * (1 - rates)))
    held = np.log(trust) / 2 - trust * deviance(reports, seen, rates)
    strangers = np.logaddexp.reduce(held + np.log(_STRANGERS), axis=1, keepdims=True)
    return np.exp(held - np.logaddexp(-deviance(reports, seen, q), strangers)), kinds
