"""The `vldp` command. Commands import what they need when they run, to keep start-up short."""

import io
import sys
import warnings
from collections.abc import Sequence
from typing import Annotated

import typer

from vldp_core import __version__
from vldp_core.cli.commands import (
    attacking,
    backends,
    benchmarking,
    collecting,
    comparing,
    inviting,
    issuing,
    operating,
    planning,
    responding,
    runs,
)
from vldp_core.cli.terminal import note
from vldp_core.errors import InputError, VldpError, VldpWarning

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _command in (
    runs.demo,
    runs.run,
    planning.plan,
    backends.backends,
    backends.conformance,
    attacking.attack,
    benchmarking.bench,
    collecting.init,
    inviting.invite,
    collecting.serve,
    responding.respond,
    inviting.progress,
    collecting.results,
    comparing.compare,
    issuing.issuer,
    issuing.vouch,
    operating.close,
    operating.reopen,
    operating.revoke,
    operating.backup,
    operating.restore,
    operating.metrics_token,
):
    app.command()(_command)


@app.callback(invoke_without_command=True)
def _vldp(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Verifiable local differential privacy. Start with: vldp demo"""
    if version:
        print(f"vldp {__version__}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        print(context.get_help())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0 when done, 1 when something was refused, 2 for bad input."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.simplefilter("default", VldpWarning)
        warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
        try:
            status = app(arguments, prog_name="vldp", standalone_mode=False)
        except typer.Abort:
            return 130
        except typer.TyperException as error:
            note(f"error: {' '.join(error.format_message().split())} (see --help)")
            return 2
        except OSError as error:
            note(f"error: {error}")
            return 2
        except VldpError as error:
            note(f"error: {error}")
            return 2 if isinstance(error, InputError) else 1
    return status if isinstance(status, int) else 0
