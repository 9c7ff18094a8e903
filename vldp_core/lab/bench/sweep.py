"""Sharing a time budget among the cells of a benchmark."""

import math
import warnings
from dataclasses import asdict, dataclass
from functools import cache
from statistics import median
from time import perf_counter
from typing import Any, Unpack

from vldp_core.errors import InputError, VldpWarning
from vldp_core.groups import load_group
from vldp_core.lab.bench.cells import Cell, default_cells, figure_cells
from vldp_core.lab.bench.timing import Clock, measure, time_multiplication
from vldp_core.lab.bench.vouching import with_bins
from vldp_core.surveys import Categories, Survey, SurveyOptions, plan
from vldp_core.trials.exchanges import Progress

_MULTIPLICATIONS_PER_ELEMENT = 5
"""Roughly what the shortest measurement costs: set-up, one exchange and a batch of one."""

_SCALAR_BYTES = 32
_SHARE_FOR_FIRST_PASS = 0.7
_MOST_SECONDS_PER_CELL = 10


@dataclass(frozen=True)
class BenchResults:
    """`unit_us` is one libsodium multiplication, the median over the rows.

    `rows` and `skipped` are as in the command line's JSON.
    """

    unit_us: float
    rows: list[dict[str, Any]]
    skipped: list[dict[str, Any]]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def bench(
    categories: int | None = None,
    *,
    seconds: float = 90,
    figures: bool = False,
    vouched: bool = False,
    progress: Progress | None = None,
    **options: Unpack[SurveyOptions],
) -> BenchResults:
    """Measure, in about `seconds`, every survey that the arguments leave open.

    The cheapest go first, and any that do not fit are listed as skipped. With `figures`, the grid
    is that of the paper's figures. With `vouched`, each report has a voucher for a number in bins.
    """
    if not 0 < seconds < math.inf:
        raise InputError("seconds must be above 0")
    if figures and vouched:
        raise InputError("the paper's figures have no vouchers")
    deadline = perf_counter() + seconds
    fixed: Cell = {name: value for name, value in options.items() if value is not None}
    if categories is not None:
        fixed["categories"] = len(Categories.of(categories))
    cells = list(figure_cells(fixed) if figures else default_cells(fixed, vouched))
    surveys, reasons = _plan_cells(cells, vouched)

    costs = {number: least_seconds(survey) for number, survey in surveys.items()}
    queue: list[int] = []
    needed = 0.0
    for number in sorted(costs, key=costs.__getitem__):
        if not queue or needed + costs[number] <= _SHARE_FOR_FIRST_PASS * seconds:
            queue.append(number)
            needed += costs[number]

    rows: dict[int, dict[str, Any]] = {}
    for done, number in enumerate(queue):
        left = deadline - perf_counter()
        if rows and left < costs[number]:
            break
        share = costs[number] + max(0, left - needed) / (len(queue) - done)
        needed -= costs[number]
        measured = asdict(measure(surveys[number], min(share, _MOST_SECONDS_PER_CELL)))
        rows[number] = _identify(cells[number], surveys[number]) | measured
        if progress:
            progress(done + 1, len(queue))

    for number in surveys.keys() - rows.keys():
        reasons[number] = "no time left; narrow the sweep or raise --seconds"
    skipped = [
        _identify(cells[number], surveys.get(number)) | {"reason": reason}
        for number, reason in sorted(reasons.items())
    ]
    unit_us = median(row["unit_us"] for row in rows.values())
    return BenchResults(unit_us, [rows[number] for number in sorted(rows)], skipped)


def _plan_cells(cells: list[Cell], vouched: bool) -> tuple[dict[int, Survey], dict[int, str]]:
    """Return the cells' surveys, and the reason for each cell that has none."""
    surveys, reasons = {}, {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", VldpWarning)
        for number, cell in enumerate(cells):
            try:
                surveys[number] = with_bins(plan(**cell)) if vouched else plan(**cell)
            except InputError as error:
                reasons[number] = str(error)
    if not surveys:
        raise InputError(reasons[0])
    return surveys, reasons


def _identify(cell: Cell, survey: Survey | None) -> dict[str, Any]:
    names = ("group", "backend", "protocol", "mechanism", "categories")
    described = survey.summary() if survey else {name: cell[name] for name in names}
    return {"plan": described, "width": cell["width"]}


def least_seconds(survey: Survey, clock: Clock = perf_counter) -> float:
    """Estimate the shortest measurement. Under `coin`, the responses are most of the work."""
    layouts = survey.engine.layouts
    elements = sum(
        max(each.elements, each.scalars) + each.tail // _SCALAR_BYTES for each in layouts
    )
    return _MULTIPLICATIONS_PER_ELEMENT * elements * _speed(survey.group, survey.backend, clock)


@cache
def _speed(group: str, backend: str | None, clock: Clock) -> float:
    return time_multiplication(load_group(group, backend), 15, clock)
