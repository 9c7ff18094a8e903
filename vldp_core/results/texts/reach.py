"""How rare a string can be, and still be found."""

import numpy as np

from vldp_core.questionnaires.searches import CHECKS
from vldp_core.results.ratios import Floats
from vldp_core.results.texts.search import TRIED
from vldp_core.results.texts.tree import deviance

SCRIPT = "latin"
"""`smallest_share` is for this script. benchmarks/free_text.py plants strings in others too."""

_SHARES = np.geomspace(1 / TRIED, 1, 700)
_SEARCH = 2.6, 1.5
_CHECK = 3.6, 1.7
"""By how many standard errors a count must stand out, when it is so many short of its mean.

The search's pair is fitted to planted strings. The check's is its usual bar, and bad luck.
"""


def smallest_share(reports: Floats, p: float, q: float) -> float | None:
    """Return the least share at which random letters of full length are found nine times in ten.

    `reports` has an entry for each variable. There is no such share if there are too few.
    """
    rates, passes = q + (p - q) * _SHARES, np.ones(len(_SHARES), np.bool_)
    sizes = reports[:-CHECKS].mean(), reports[-CHECKS:].sum()
    for size, (bar, shortfall) in zip(sizes, (_SEARCH, _CHECK), strict=True):
        seen = rates - shortfall * np.sqrt(rates * (1 - rates) / max(size, 1e-9))
        passes &= (seen > q) & (2 * deviance(size, seen, q) > bar**2)
    return float(f"{_SHARES[passes][0]:.2g}") if passes.any() else None
