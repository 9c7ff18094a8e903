"""Tallies drawn from a mechanism's law, and results from them."""

import numpy as np

from vldp import Tally
from vldp_core.results.counted import Analysis, Counted
from vldp_core.results.estimating import estimate_questions


def noisy(item, held, rng):
    """Draw a tally, given how many hold each category."""
    table, reports = item.table, int(held.sum())
    p, q = float(table.p), float(table.q)
    if table.mechanism == "krr":
        support = rng.multinomial(held, q + (p - q) * np.eye(len(held))).sum(axis=0)
    else:
        support = rng.binomial(held, p) + rng.binomial(reports - held, q)
    return Tally(table, reports, support)


def expected(item, held):
    """The tally that is right on average."""
    p, q = float(item.table.p), float(item.table.q)
    return Tally(item.table, sum(held), np.array(held) * (p - q) + sum(held) * q)


def results_from(whole, tallies, people, consistent=None, unanswered=(), min_reports=0, true=()):
    counted = Counted(dict(enumerate(tallies)), people, 0, dict(enumerate(unanswered)), dict(true))
    return estimate_questions(whole, {(): counted}, Analysis(consistent), "unanswered", min_reports)
