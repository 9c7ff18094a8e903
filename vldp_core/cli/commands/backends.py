"""`vldp backends` and `conformance`."""

from dataclasses import asdict
from typing import Annotated

import typer

from vldp_core.cli.options import Json
from vldp_core.cli.terminal import print_json, print_table
from vldp_core.groups import list_backends
from vldp_core.text import printable


def backends(json: Json = False) -> None:
    """List the installed backends."""
    statuses = list_backends()
    if json:
        print_json([asdict(status) for status in statuses])
        return
    rows = [
        (
            status.group or "?",
            status.backend,
            status.element_size or "?",
            "yes" if status.constant_time else "no",
            "yes" if status.available else f"no: {status.problem}",
        )
        for status in statuses
    ]
    print_table(("group", "backend", "element bytes", "constant time", "available"), rows, labels=5)


def conformance(
    group: Annotated[str | None, typer.Option(help="Check this group only.")] = None,
    backend: Annotated[str | None, typer.Option(help="Check this backend only.")] = None,
    json: Json = False,
) -> int:
    """Check that backends compute correctly and refuse what they must."""
    from vldp_core.conformance import check_backends

    results = check_backends(group, backend)
    if json:
        print_json([asdict(result) for result in results])
    else:
        rows = [(r.group, r.backend, "passed" if r.passed else "FAILED") for r in results]
        print_table(("group", "backend", "result"), rows, labels=3)
        for result in results:
            for failure in result.failures:
                print(printable(f"{result.group} on {result.backend}: {failure}"))
    return int(not all(result.passed for result in results))
