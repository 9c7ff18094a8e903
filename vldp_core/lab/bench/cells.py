"""The grids of surveys that a benchmark covers."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from vldp_core.errors import InputError
from vldp_core.groups import list_backends, select_backend
from vldp_core.mechanisms import MECHANISMS
from vldp_core.protocols import PROTOCOLS, Protocol
from vldp_core.protocols.coin import Coin
from vldp_core.protocols.sigma import SigmaProtocol

Cell = dict[str, Any]
"""Arguments for `plan`."""

FIGURE_WIDTHS = (100, 1000)
_FIGURE_CATEGORIES = range(2, 33)
_CATEGORIES = (2, 10, 32, 1024)
_WIDTHS = (None, 100)
_BINS = 5


def default_cells(fixed: Cell, vouched: bool = False) -> Iterator[Cell]:
    """Vary everything that `fixed` leaves open."""
    axes: dict[str, Any] = {
        "protocol": PROTOCOLS,
        "mechanism": ["olh"] if fixed.get("buckets") else MECHANISMS,
        "categories": _CATEGORIES,
        "width": _WIDTHS,
    }
    if vouched:
        linkable = [name for name, kind in PROTOCOLS.items() if issubclass(kind, SigmaProtocol)]
        axes |= {"protocol": linkable, "categories": [_BINS], "width": [None]}
    axes |= {name: [value] for name, value in fixed.items()}
    for number, (group, backend) in enumerate(_backends(fixed)):
        for values in product(*axes.values()):
            cell = dict(zip(axes, values, strict=True)) | {"group": group, "backend": backend}
            protocol = PROTOCOLS.get(cell["protocol"], Protocol)  # `plan` reads any other name.
            # A width is for comparing with the paper's tables, which `coin` does not list.
            if protocol is Coin and cell["width"] != fixed.get("width"):
                continue
            # Without proofs there is no group arithmetic, so one backend stands for all.
            if number == 0 or protocol.verifies:
                yield cell


def figure_cells(fixed: Cell) -> Iterator[Cell]:
    """The paper's grid, where OLH has d/2 buckets, and `compact` on its planned tables."""
    if narrowed := fixed.keys() & {"categories", "protocol", "width", "buckets"}:
        raise InputError(f"the paper's figures set {', '.join(sorted(narrowed))} themselves")
    groups = dict.fromkeys(group for group, _ in _backends(fixed))
    mechanisms = [fixed["mechanism"]] if "mechanism" in fixed else MECHANISMS
    for group, mechanism, size in product(groups, mechanisms, _FIGURE_CATEGORIES):
        backend = select_backend(group, fixed.get("backend")).name
        cell = fixed | {"group": group, "backend": backend, "mechanism": mechanism}
        yield cell | {"categories": size, "protocol": "compact", "width": None}
        buckets = max(2, size // 2) if mechanism == "olh" else None
        for width in FIGURE_WIDTHS:
            yield cell | {
                "categories": size,
                "protocol": "paper",
                "width": width,
                "buckets": buckets,
            }


def _backends(fixed: Cell) -> list[tuple[str, str]]:
    group, backend = fixed.get("group"), fixed.get("backend")
    matching = [
        (status.group, status.backend)
        for status in list_backends()
        if status.available and group in (None, status.group) and backend in (None, status.backend)
    ]
    if not matching:
        select_backend(group or "ristretto255", backend)  # It raises with the valid names.
    return matching
