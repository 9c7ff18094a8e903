"""Drawing a tally from the law that real reports follow, with no proofs and no messages.

The generator is numpy's, and may be seeded, so nothing drawn here is private. The import rules
keep this package out of reach of every client.
"""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from vldp_core.limits import check_count
from vldp_core.mechanisms import Table
from vldp_core.mechanisms.tally import Tally
from vldp_core.sheets.gathering import count_each
from vldp_core.trials.exchanges import Indices

_BLOCK_REPORTS = 2**14


def generator(seed: int | None) -> Generator:
    if seed is not None:
        seed = int(seed) if isinstance(seed, np.integer) else seed
        check_count("the seed", seed, 0, 2**128)
    return np.random.default_rng(seed)


def simulate_tally(table: Table, values: Indices, random: Generator) -> Tally:
    """Return the tally of one honest report for each of `values`."""
    return _LAWS[table.mechanism](table, values, random)


def _krr(table: Table, values: Indices, random: Generator) -> Tally:
    """A report is the truth with chance `p − q`, and otherwise uniform over all categories."""
    count = table.categories
    kept = random.binomial(count_each(values, count), float(table.p - table.q))
    noise = random.multinomial(len(values) - kept.sum(), np.full(count, 1 / count))
    return Tally(table, len(values), kept + noise)


def simulate_cells(table: Table, values: Indices, random: Generator) -> Tally:
    """Draw each cell's count apart from the others, in a time that hardly grows with the reports.

    That is OUE's law. Under OLH it is the law of any two cells, so means and variances are right.
    """
    holders = np.array(count_each(values, table.categories))
    hot = random.binomial(holders, float(table.p))
    return Tally(table, len(values), hot + random.binomial(len(values) - holders, float(table.q)))


def _olh(table: Table, values: Indices, random: Generator) -> Tally:
    """The hash ties the categories' counts together, so each report gets a key of its own."""
    tally, buckets, places = Tally.empty(table), table.outcomes, np.arange(table.key_length - 1)
    for start in range(0, len(values), _BLOCK_REPORTS):
        bits = values[start : start + _BLOCK_REPORTS, None].astype(np.int64) >> places & 1
        keys = random.integers(buckets, size=(len(bits), table.key_length))
        hashed = keys[:, -1] + np.einsum("ij,ij->i", keys[:, :-1], bits)
        lies = random.random(len(bits)) >= float(table.p)
        draws = (hashed + lies * random.integers(1, buckets, len(bits))) % buckets
        tally.add_arrays(keys, draws[:, None])
    return tally


_LAWS: dict[str, Callable[[Table, Indices, Generator], Tally]] = {
    "krr": _krr,
    "oue": simulate_cells,
    "olh": _olh,
}
