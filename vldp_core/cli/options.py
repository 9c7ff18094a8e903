"""Options that several commands share."""

import functools
import inspect
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from vldp_core.errors import InputError
from vldp_core.questionnaires.files import is_frozen, is_questionnaire, read_settings

Command = Callable[..., int | None]

Settings = dict[str, Any]
"""The survey file's keys, under `VLDP_BACKEND` and the flags. `read_questionnaire` takes it."""

Json = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
CsvFile = Annotated[Path | None, typer.Option("--csv", help="Also write the table as CSV.")]
PlotFile = Annotated[Path | None, typer.Option("--plot", help="Also draw a .png, .svg or .pdf.")]
Jobs = Annotated[int | None, typer.Option(help="Processes to use.  [default: one a core]")]
Limit = Annotated[int | None, typer.Option(min=1, help="Use only this many rows.")]
Encoding = Annotated[str | None, typer.Option(help="The file's code page, such as cp1251.")]
SheetName = Annotated[str | None, typer.Option(help="Which sheet of a workbook to read.")]
SkipRows = Annotated[
    int | None, typer.Option(min=0, help="Rows to skip under the header.  [default: detected]")
]
DecimalMark = Annotated[
    str | None, typer.Option(help="The decimal mark, . or ,  [default: detected]")
]
Directory = Annotated[Path, typer.Argument(metavar="DIR", help="The survey's folder.")]
Db = Annotated[
    str | None,
    typer.Option(
        envvar="VLDP_DB",
        metavar="URL",
        help="postgresql://USER@HOST/NAME or sqlite:///FILE.  [default: a file in DIR]",
    ),
]

_SURVEY_OPTIONS: dict[str, tuple[Any, str]] = {
    "survey": (Path, "A TOML file with any of the options below, or a questionnaire."),
    "categories": (str, 'A count, or labels with commas. Quote one that holds a comma: "a, b".'),
    "category": (list[str], "One label, taken whole. Repeat it, in place of --categories."),
    "question": (str, "The question's wording, which makes it a questionnaire of one question."),
    "ask": (str, "A questionnaire's items for each respondent: best, a number, all or auto."),
    "epsilon": (
        float,
        "The privacy budget: 0.05 to 10, or more over several budgets.  [default: 1]",
    ),
    "mechanism": (str, "auto, krr, oue or olh.  [default: auto]"),
    "protocol": (
        str,
        "compact, coin, auto (coin at high ε), paper or plain.  "
        "[default: compact; with --question or a questionnaire, auto]",
    ),
    "group": (str, "One of `vldp backends`.  [default: ristretto255]"),
    "backend": (str, "Beats VLDP_BACKEND and the file.  [default: the fastest]"),
    "tolerance": (float, "Error allowed above the textbook's.  [default: 0.05]"),
    "width": (int, "Size the table as the paper does, in place of the planner."),
    "buckets": (int, "The size of OLH's hash range."),
}


def backend_choice(flag: str | None) -> str | None:
    return flag or os.environ.get("VLDP_BACKEND") or None


BackendName = Annotated[
    str | None, typer.Option(callback=backend_choice, help="[default: the fastest]")
]


def is_options(settings: Settings) -> bool:
    """Tell whether the settings are keywords of `plan`: neither frozen nor with questions."""
    return not (is_frozen(settings) or is_questionnaire(settings))


def unfrozen(settings: Settings) -> Settings:
    """Return options for a command that plans many surveys of its own."""
    if not is_options(settings):
        raise InputError(
            "a sweep plans its own surveys; give options, not a frozen survey or a question"
        )
    return settings


def gathering(
    name: str, gather: Callable[..., object], options: Iterable[inspect.Parameter] = ()
) -> Callable[[Command], Command]:
    """Give a command `options`, by default the parameters of `gather`, gathered in `name`."""
    shared = list(options or inspect.signature(gather).parameters.values())

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**arguments: Any) -> int | None:
            flags = {option.name: arguments.pop(option.name) for option in shared}
            return command(**arguments, **{name: gather(**flags)})

        own = inspect.signature(command).parameters.values()
        parameters = [p.replace(kind=p.KEYWORD_ONLY) for p in (*own, *shared) if p.name != name]
        gathered.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        gathered.__annotations__ = {p.name: p.annotation for p in parameters}
        return gathered

    return decorate


def read_category_flags(line: str | None, labels: list[str] | None) -> str | list[str] | None:
    if labels and line is not None:
        raise InputError("give --categories or --category, not both")
    return labels or line


def _settings(**flags: Any) -> Settings:
    path = flags.pop("survey")
    flags["backend"] = backend_choice(flags["backend"])
    flags["categories"] = read_category_flags(flags["categories"], flags.pop("category"))
    if flags["ask"] and flags["ask"].isdecimal() and len(flags["ask"]) < 9:
        flags["ask"] = int(flags["ask"])
    for name in "mechanism", "protocol":
        flags[name] = flags[name] and flags[name].lower()
    given = {name: value for name, value in flags.items() if value is not None}
    settings = read_settings(path) if path else {}
    if "ask" in given and not is_questionnaire(settings | given):
        raise InputError("--ask is for a questionnaire; drop it, or give one with --survey")
    if is_frozen(settings):
        for name, value in given.items():
            if name != "backend" and value != settings.get(name):
                raise InputError(f"the survey in {path} is frozen, so --{name} cannot change it")
    return settings | given


with_survey_options = gathering(
    "settings",
    _settings,
    (
        inspect.Parameter(
            name,
            inspect.Parameter.KEYWORD_ONLY,
            default=None,
            annotation=Annotated[kind | None, typer.Option(help=text)],
        )
        for name, (kind, text) in _SURVEY_OPTIONS.items()
    ),
)
"""Gives a command the survey options, gathered in its parameter `settings`."""
