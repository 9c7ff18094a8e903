"""What a voucher adds to a report of five bins over a million, in bytes and in CPU time.

python benchmarks/link_costs.py [BACKEND ...]
"""

import sys
from statistics import median
from time import process_time

from vldp import list_backends, plan
from vldp_core.lab.bench.timing import measure
from vldp_core.lab.bench.vouching import with_bins

ROUNDS, SECONDS = 5, 0.6
COLUMNS = "bytes", "client_units", "collector_units", "collector_batched_units"


def added(group: str, backend: str, protocol: str) -> list[float]:
    """The two surveys take turns, so that a drift in the machine's speed meets both."""
    bare = plan(5, mechanism="krr", protocol=protocol, group=group, backend=backend)
    surveys = bare, with_bins(bare)
    rounds = [[measure(one, SECONDS, process_time) for one in surveys] for _ in range(ROUNDS)]
    return [
        median(getattr(linked, column) - getattr(alone, column) for alone, linked in rounds)
        for column in COLUMNS
    ]


if __name__ == "__main__":
    print("| group | backend | protocol | bytes | client | collector, one report | batched |")
    print("|---" * 7 + "|")
    for status in list_backends():
        if status.available and status.backend in (sys.argv[1:] or [status.backend]):
            for protocol in "compact", "coin":
                size, *units = added(status.group, status.backend, protocol)
                names = f"{status.group} | `{status.backend}` | `{protocol}`"
                print(f"| {names} | {size:,} |", *(f"{unit:.1f} |" for unit in units), flush=True)
