"""What every kind of results can do, once it gives its write-up."""

import os
from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vldp_core.presenting.saving import SAVERS, check_plot
from vldp_core.presenting.writeup import Writeup
from vldp_core.text import check_choice

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Presentable(ABC):
    """Results that print as a table, show in a notebook, and can be plotted and saved."""

    def __init_subclass__(cls) -> None:
        # `dataclass` writes a `__repr__` for any class that has none of its own.
        cls.__repr__ = Presentable.__repr__  # type: ignore[method-assign]

    @abstractmethod
    def writeup(self) -> Writeup:
        """Return what there is to show. Internal."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Return the command line's JSON document."""

    def plot(self, question: str | None = None) -> "Figure":
        """Return a matplotlib figure of the estimates, or of the question with that name."""
        check_plot(None)
        from vldp_core.presenting.plots import plot

        writeup = self.writeup()
        if question is None or not writeup.sections:
            return plot(writeup)
        named = {name: s for s in writeup.sections for name in (s.name, *s.row_names)}
        return plot(writeup, named[check_choice("question", question, named)])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write an `.html` report, an `.xlsx` workbook, a `.csv` table, or a plot."""
        file = Path(path)
        SAVERS[check_choice("file ending", file.suffix.lower(), SAVERS)](file, self.writeup())

    def __repr__(self) -> str:
        from vldp_core.presenting.plain_text import render

        return render(self.writeup())

    def _repr_html_(self) -> str:
        from vldp_core.presenting.html_report import fragment

        return fragment(self.writeup())
