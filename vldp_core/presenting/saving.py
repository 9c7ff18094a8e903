"""Writing a write-up to a file, in each form that there is."""

from collections.abc import Callable
from pathlib import Path

from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.presenting.csv_file import write_csv
from vldp_core.presenting.writeup import Writeup

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


def check_plot(path: Path | None) -> None:
    """Refuse a plot that could not be drawn, or not saved under that name."""
    if path and path.suffix.lower() not in PLOT_SUFFIXES:
        raise InputError(f"a plot's name must end in one of {', '.join(PLOT_SUFFIXES)}")
    require_extra("plot", "a plot", "matplotlib")


def save_csv(path: Path, writeup: Writeup) -> None:
    write_csv(path, writeup.records(), writeup.columns)


def save_xlsx(path: Path, writeup: Writeup) -> None:
    from vldp_core.presenting.workbook import write_workbook

    write_workbook(path, writeup)


def save_html(path: Path, writeup: Writeup) -> None:
    from vldp_core.presenting.html_report import report

    path.write_text(report(writeup), encoding="utf-8")


def save_plot(path: Path, writeup: Writeup) -> None:
    check_plot(path)
    from vldp_core.presenting.plots import plot

    plot(writeup).savefig(path)


SAVERS: dict[str, Callable[[Path, Writeup], None]] = {
    ".csv": save_csv,
    ".xlsx": save_xlsx,
    ".html": save_html,
    **dict.fromkeys(PLOT_SUFFIXES, save_plot),
}
