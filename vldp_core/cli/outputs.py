"""The options that say how results are shown and saved."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

from vldp_core.cli.options import CsvFile, Json, PlotFile, gathering
from vldp_core.cli.reporting import check_writable
from vldp_core.cli.terminal import print_json
from vldp_core.errors import InputError
from vldp_core.presenting import Presentable, saving


@dataclass(frozen=True)
class Outputs:
    consistent: Annotated[
        str | None,
        typer.Option(
            help="Add shares that are never negative and sum to 100%: "
            "bayes (recommended), simplex or ibu."
        ),
    ] = None
    json: Json = False
    html: Annotated[Path | None, typer.Option(help="Also write a report to send on.")] = None
    xlsx: Annotated[Path | None, typer.Option(help="Also write a workbook for Excel.")] = None
    csv: CsvFile = None
    plot: PlotFile = None

    def check(self, *inputs: Path | None) -> None:
        """Refuse a file that could not be written, or that is one of `inputs`."""
        check_writable((self.html, self.xlsx, self.csv, self.plot), inputs)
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


with_outputs = gathering("outputs", Outputs)
"""Gives a command these options, gathered in its parameter `outputs`."""
