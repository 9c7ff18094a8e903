"""Results go to standard output, and progress and warnings to standard error."""

import json
import re
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from vldp_core.text import printable

_LOG_EVERY_SECONDS = 5
_VOUCHER = re.compile(r"(vldpv\d+_)[\w-]+")


def note(message: str) -> None:
    """A voucher that was typed in the wrong place is not repeated."""
    print(printable(_VOUCHER.sub(r"\1…", message)), file=sys.stderr, flush=True)


def print_json(document: object) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


def print_fields(fields: Mapping[str, object]) -> None:
    width = max(map(len, fields))
    for name, value in fields.items():
        print(f"{name:<{width}}  {printable(str(value))}")


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> None:
    """Print `labels` columns of text, then columns of figures, without cutting any short."""
    from vldp_core.presenting.plain_text import aligned

    print(*aligned([headings, *rows], labels), sep="\n")


@contextmanager
def progress(what: str) -> Iterator[Callable[[int, int], None]]:
    """Show a bar on a terminal, and a line every few seconds anywhere else."""
    if sys.stderr.isatty():
        from rich import progress as bars
        from rich.console import Console

        columns = (*bars.Progress.get_default_columns(), bars.MofNCompleteColumn())
        console = Console(stderr=True)
        with bars.Progress(*columns, console=console, transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(what, total=None)
            yield lambda done, total: bar.update(task, completed=done, total=total)
        return

    last = time.monotonic()

    def log(done: int, total: int) -> None:
        nonlocal last
        if done == total or time.monotonic() - last > _LOG_EVERY_SECONDS:
            note(f"{what}: {done:,} of {total:,}")
            last = time.monotonic()

    yield log
