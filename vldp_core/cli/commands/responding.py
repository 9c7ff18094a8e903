"""`vldp respond`."""

import codecs
import sys
from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.options import Json, backend_choice
from vldp_core.cli.terminal import note, print_json
from vldp_core.errors import InputError, VldpError
from vldp_core.surveys import Survey

_MAX_LINE_BYTES = 2**16


def respond(
    url: Annotated[str, typer.Argument(help="The collector, such as https://survey.example.org.")],
    token: Annotated[str, typer.Option(envvar="VLDP_TOKEN", help="Your invitation.")],
    value: Annotated[
        str | None, typer.Option(help="Your answer.  [default: a prompt, or standard input]")
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(help="The ledger's folder.  [default: VLDP_STATE or ~/.local/state/vldp]"),
    ] = None,
    max_epsilon: Annotated[float, typer.Option(help="Refuse a true ε above this.")] = 5,
    budget: Annotated[
        float | None, typer.Option(help="Refuse to spend more ε in all with this collector.")
    ] = None,
    allow_http: Annotated[
        bool, typer.Option("--allow-http", help="Allow plain HTTP beyond loopback.")
    ] = False,
    timeout: Annotated[float, typer.Option(help="Seconds to keep retrying a request.")] = 60,
    backend: Annotated[str | None, typer.Option(help="[default: the fastest]")] = None,
    json: Json = False,
) -> None:
    """Answer a survey, once. Running it again is always safe."""
    from vldp_core import client

    try:
        receipt = client.respond(
            url,
            token,
            _ask if value in (None, "-") else value,
            state=state,
            max_epsilon=max_epsilon,
            budget=budget,
            allow_http=allow_http,
            timeout=timeout,
            backend=backend_choice(backend),
            notify=note,
        )
    except VldpError as error:
        if json and not isinstance(error, InputError):
            print_json({"accepted": False, "error": str(error)})
        raise
    if receipt.resumed:
        note("you had answered already, and the value that you gave then stands")
    if json:
        print_json(
            {
                "accepted": True,
                "resumed": receipt.resumed,
                "true_epsilon": receipt.survey.true_epsilon,
                "collector": receipt.collector,
                "total_epsilon": receipt.total_epsilon,
            }
        )
    else:
        print(f"accepted; ε spent with {receipt.collector} in all: {receipt.total_epsilon:.3f}")


def _ask(survey: Survey) -> str:
    """Prompt without echo on a terminal, and otherwise read one line."""
    if sys.stdin is None or not sys.stdin.isatty():
        return _piped_line()
    note(f"the categories: {survey.categories}")
    while True:
        answer: str = typer.prompt("your answer (hidden)", hide_input=True, err=True)
        if answer in survey.categories:
            return answer
        note("that is not one of the categories")


def _piped_line() -> str:
    line = sys.stdin.buffer.readline(_MAX_LINE_BYTES) if sys.stdin else b""
    try:
        if line.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            text = line[: len(line) // 2 * 2].decode("utf-16")
        else:
            text = line.decode("utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("the value on standard input is not UTF-8 text") from None
    if not text.strip():
        raise InputError("there is no value; pass --value, or write it to standard input")
    return text
