"""How much of a `compact` OLH report's cost is libsodium's own, at d = 1,024 and ε = 1.

It records each side's calls into the library, then times the same calls with nothing in between.
"""

from collections import Counter
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import Any

import vldp
from vldp_backends.libsodium import find_libsodium
from vldp_backends.ristretto255 import Ristretto255
from vldp_core.lab.bench.timing import time_unit
from vldp_core.protocols import ClientSession, CollectorSession, Entropy
from vldp_core.protocols.compact import Compact

Call = tuple[Any, tuple[Any, ...]]


class Recorder:
    """Stands in for the library, and notes each call in `calls`."""

    def __init__(self) -> None:
        self.library = find_libsodium()
        self.calls: list[Call] = []

    def __getattr__(self, name: str) -> Callable[..., Any]:
        function = getattr(self.library, name)

        def recorded(*arguments: Any) -> Any:
            self.calls.append((function, arguments))
            return function(*arguments)

        return recorded


def units(calls: list[Call]) -> float:
    ratios = []
    for _ in range(200):
        start = perf_counter()
        for function, arguments in calls:
            function(*arguments)
        elapsed = perf_counter() - start
        ratios.append(elapsed / time_unit())
    return median(ratios)


def main() -> None:
    recorder: Any = Recorder()
    protocol = Compact(Ristretto255(recorder), vldp.plan(1024, mechanism="olh").table, b"")
    protocol.warm_up()
    client = ClientSession(protocol.prover(0, b"", Entropy()))
    collector = CollectorSession(protocol, b"", Entropy())
    sides: dict[str, list[Call]] = {"client": [], "collector": []}

    recorder.calls = sides["client"]
    message: bytes | None = client.start()
    while message is not None:
        recorder.calls = sides["collector"]
        reply = collector.receive(message)
        recorder.calls = sides["client"]
        message = client.receive(reply)

    for side, calls in sides.items():
        print(f"{side}: {units(calls):.1f} units in libsodium alone")
        for name, count in Counter(function.__name__ for function, _ in calls).most_common():
            print(f"  {count:3} × {name}")


if __name__ == "__main__":
    main()
