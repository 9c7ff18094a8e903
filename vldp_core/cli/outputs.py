"""The options that say how results are worked out, shown and saved."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from vldp_core.cli.options import CsvFile, Json, PlotFile, gathering
from vldp_core.cli.terminal import print_json
from vldp_core.errors import InputError
from vldp_core.presenting import Presentable, saving


@dataclass(frozen=True)
class CommonOutputs:
    """What results and a comparison of them both take."""

    by: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GROUP",
            help="Also give results by this group, or by wave. Repeat it for combinations.",
        ),
    ] = None
    weights: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Weight to a population: a table of some groups, and count."
        ),
    ] = None
    population: Annotated[
        bool,
        typer.Option(
            "--population", help="Widen margins, for a random sample of a large population."
        ),
    ] = False
    json: Json = False
    html: Annotated[Path | None, typer.Option(help="Also write a report to send on.")] = None
    xlsx: Annotated[Path | None, typer.Option(help="Also write a workbook for Excel.")] = None
    csv: CsvFile = None
    plot: PlotFile = None

    @property
    def whom(self) -> dict[str, Any]:
        """The keywords that say whom the figures are to describe."""
        return {"by": self.by or (), "weights": self.weights, "population": self.population}

    def check(self, *inputs: Path | None) -> None:
        """Refuse a file that could not be written, or that is one of `inputs`."""
        _check_writable((self.html, self.xlsx, self.csv, self.plot), (*inputs, self.weights))
        if self.xlsx and self.xlsx.suffix.lower() != ".xlsx":
            raise InputError("a workbook's name must end in .xlsx, or Excel will not open it")
        if self.plot:
            saving.check_plot(self.plot)

    def report(self, results: Presentable) -> None:
        if self.json:
            print_json(results.to_dict())
        else:
            print(results)
        files = {
            saving.save_csv: self.csv,
            saving.save_html: self.html,
            saving.save_xlsx: self.xlsx,
            saving.save_plot: self.plot,
        }
        if wanted := {save: path for save, path in files.items() if path}:
            writeup = results.writeup()
            for save, path in wanted.items():
                save(path, writeup)


@dataclass(frozen=True)
class Outputs(CommonOutputs):
    consistent: Annotated[
        str | None,
        typer.Option(
            help="Add shares that are never negative and sum to 100%: "
            "bayes (recommended), simplex or ibu."
        ),
    ] = None
    wave: Annotated[
        str | None,
        typer.Option(
            metavar="N|all", help="One wave, or all pooled.  [default: the latest with reports]"
        ),
    ] = None
    candidates: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Estimate these strings of free text, and search for no others."
        ),
    ] = None

    def check(self, *inputs: Path | None) -> None:
        super().check(*inputs, self.candidates)

    @property
    def analysis(self) -> dict[str, Any]:
        """The keywords of `run` and `results` that these options stand for."""
        return {
            **self.whom,
            "consistent": self.consistent,
            "candidates": self.candidates,
            "wave": self.wave,
        }


with_common_outputs = gathering("outputs", CommonOutputs)
with_outputs = gathering("outputs", Outputs)
"""Gives a command these options, gathered in its parameter `outputs`."""


def _check_writable(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before the work and not after it, a file that could not or must not be written."""
    taken = [path for path in inputs if path]
    for path in filter(None, outputs):
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: permission denied")
        if any(_same_file(path, other) for other in taken):
            raise InputError(f"{path} is in use by this command already; choose another name")
        if path.suffix.lower() == ".toml" and path.exists():
            raise InputError(
                f"{path} may be a survey file, which would be lost; choose another name"
            )
        taken.append(path)


def _same_file(one: Path, other: Path) -> bool:
    """Names differ for one file through a hard link, or on a disk that ignores case."""
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
