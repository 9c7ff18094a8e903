"""`vldp respond`."""

import os
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vldp_core.cli.options import BackendName, Json
from vldp_core.cli.terminal import note, print_json
from vldp_core.errors import InputError, VldpError
from vldp_core.limits import MAX_RESPONDENT_BYTES, USUAL_MAX_EPSILON
from vldp_core.questionnaires import Questionnaire
from vldp_core.times import moment_text

if TYPE_CHECKING:
    from vldp_core.client import Receipt


def respond(
    url: Annotated[
        str,
        typer.Argument(help="Your link, or the collector, such as https://survey.example.org."),
    ],
    token: Annotated[
        str | None,
        typer.Option(help="Your invitation, if you have no link.  [default: VLDP_TOKEN]"),
    ] = None,
    value: Annotated[
        str | None,
        typer.Option(help="Your answer to a lone question.  [default: prompts, or standard input]"),
    ] = None,
    answer: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="Your answer to one question. Repeat it for each question, and for each choice.",
        ),
    ] = None,
    voucher: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE|TOKEN",
            help="Your voucher. A token typed here stays in the shell's history, so prefer a file. "
            "A terminal shows you its value, and asks before using it.  "
            "[default: prompts, or standard input]",
        ),
    ] = None,
    language: Annotated[
        str | None,
        typer.Option(help="See the questions, and answer, in this language, such as de."),
    ] = None,
    state: Annotated[
        Path | None,
        typer.Option(help="The ledger's folder.  [default: VLDP_STATE or ~/.local/state/vldp]"),
    ] = None,
    max_epsilon: Annotated[
        float, typer.Option(help="Refuse a higher true ε for all the answers together.")
    ] = int(USUAL_MAX_EPSILON),
    budget: Annotated[
        float | None, typer.Option(help="Refuse to spend more ε in all with this collector.")
    ] = None,
    max_bytes: Annotated[
        int, typer.Option(help="Refuse a survey whose messages can take more.")
    ] = MAX_RESPONDENT_BYTES,
    allow_http: Annotated[
        bool, typer.Option("--allow-http", help="Allow plain HTTP beyond loopback.")
    ] = False,
    timeout: Annotated[float, typer.Option(help="Seconds to keep retrying a request.")] = 60,
    backend: BackendName = None,
    json: Json = False,
) -> None:
    """Answer a survey, once, or the wave that is due. Running it again is always safe."""
    from vldp_core import client
    from vldp_core.cli.asking import ask, named_answers, named_vouchers
    from vldp_core.network.links import is_link, split_link

    if token is None and is_link(url):
        url, token = split_link(url)
    elif token is None and not (token := os.environ.get("VLDP_TOKEN")):
        raise InputError("there is no invitation; give your whole link, or --token or VLDP_TOKEN")
    value, named = None if value == "-" else value, [each for each in voucher or () if each != "-"]
    asking = partial(ask, language=language, has_vouchers=bool(named)) if value is None else None
    try:
        receipt = client.respond(
            url,
            token,
            value,
            answers=named_answers(answer) if answer else asking,
            vouchers=named_vouchers(named, token, backend) if named else None,
            language=language,
            state=state,
            max_epsilon=max_epsilon,
            budget=budget,
            max_bytes=max_bytes,
            allow_http=allow_http,
            timeout=timeout,
            backend=backend,
            notify=note,
        )
    except VldpError as error:
        if json and not isinstance(error, InputError):
            print_json({"accepted": False, "error": str(error)})
        raise
    _report(receipt, json)


def _report(receipt: "Receipt", json: bool) -> None:
    whole = Questionnaire.of(receipt.survey)
    if receipt.resumed:
        note(f"you had answered already, at {receipt.url}, and what you gave then stands")
        if whole.groupings:
            note("if you began with another link, you stay in the groups that it gave")
    coming = moment_text(receipt.next) if receipt.next else None
    if json:
        print_json(
            {
                "accepted": receipt.accepted,
                "resumed": receipt.resumed,
                "true_epsilon": receipt.survey.true_epsilon,
                "collector": receipt.collector,
                "url": receipt.url,
                "total_epsilon": receipt.total_epsilon,
                **({"wave": receipt.wave, "next": coming} if whole.has_waves else {}),
                **({"fact_epsilons": receipt.fact_epsilons} if receipt.fact_epsilons else {}),
            }
        )
    else:
        done = f"wave {receipt.wave} accepted" if receipt.wave else "accepted"
        spent = f"ε spent with {receipt.collector} in all: {receipt.total_epsilon:.3f}"
        print(f"{done if receipt.accepted else 'nothing is due'}; {spent}")
        for title, epsilon in receipt.fact_epsilons.items():
            print(f"ε spent on {title} in all: {epsilon:.3f}")
        if whole.has_waves:
            print(f"your next wave opens at {coming}" if coming else "you have no further wave")
