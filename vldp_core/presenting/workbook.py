"""A write-up as an Excel workbook, which opens alike in every script and locale."""

from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import xlsxwriter
from rich.cells import cell_len

from vldp_core.presenting.excerpts import Excerpt
from vldp_core.presenting.labels import legible, wrapped
from vldp_core.presenting.numbers import Rounding
from vldp_core.presenting.writeup import MOST_ROWS, CrossTable, Section, Writeup, lines_of

_SHEET_ROWS = 2**20 - 1
"""What Excel holds under a header."""
_LABEL_WIDTH, _FIGURE_WIDTH, _FIGURES = 40, 14, 7
_LINE_HEIGHT, _TALLEST_ROW = 15, 409


def write_workbook(path: Path, writeup: Writeup) -> None:
    """Write a sheet to read, and sheets of the unrounded figures. Text is never a formula."""
    with path.open("wb") as file, xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        _write_results(_Sheet(book, "Results"), writeup)
        _write_data(book, writeup)


def write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> bool:
    """Write a cell that stays text, whatever it holds. Tell whether it fitted."""
    if text.startswith("<r>"):
        # XlsxWriter would take it for its own markup. In pieces, it is escaped.
        return not sheet.write_rich_string(row, column, text[0], text[1], text[2:], *style)
    return not sheet.write_string(row, column, text, *style)


class _Sheet:
    """A worksheet that is written from the top down."""

    def __init__(self, book: Any, name: str) -> None:
        self.book, self.cells, self.row = book, book.add_worksheet(name), 0

    def style(self, **properties: object) -> Any:
        return self.book.add_format({"valign": "top", **properties})

    def line(self, values: Sequence[object], styles: Sequence[Any] = ()) -> None:
        for column, value in enumerate(values):
            style = [styles[min(column, len(styles) - 1)]] if styles else []
            if isinstance(value, str):
                write_text(self.cells, self.row, column, legible(value), *style)
            elif isinstance(value, bool):
                self.cells.write_boolean(self.row, column, value, *style)
            elif value is not None:
                self.cells.write_number(self.row, column, value, *style)
        self.row += 1

    def make_room(self, texts: Sequence[str], width: int) -> None:
        """Size the next row for wrapped text, which spreadsheets do not always do themselves."""
        lines = max(len(wrapped(text, 0.9 * width, cell_len)) for text in texts)
        if lines > 1:
            self.cells.set_row(self.row, min(_LINE_HEIGHT * lines + 3, _TALLEST_ROW))

    def headings(self, names: Sequence[str]) -> None:
        look = {"bold": True, "bottom": 1, "text_wrap": True}
        self.make_room(names[1:], _FIGURE_WIDTH - 2)
        self.line(names, [self.style(**look), self.style(**look, align="right")])

    def figures(self, line: Sequence[Any], styles: Sequence[Any]) -> None:
        """Write a label, and the figures that follow it."""
        self.make_room(line[:1], _LABEL_WIDTH)
        self.line(line, styles)

    def prose(self, *paragraphs: str | None, **look: object) -> None:
        """Write each paragraph across the sheet."""
        style, width = self.style(text_wrap=True, **look), _LABEL_WIDTH + _FIGURE_WIDTH * _FIGURES
        for text in filter(None, paragraphs):
            self.make_room([text], width * 3 // 4 if look.get("bold") else width)
            self.cells.merge_range(self.row, 0, self.row, _FIGURES, "", style)
            self.line([text], [style])


def _write_results(sheet: _Sheet, writeup: Writeup) -> None:
    sheet.cells.set_column(0, 0, _LABEL_WIDTH)
    sheet.cells.set_column(1, 2 * _FIGURES, _FIGURE_WIDTH)
    sheet.cells.fit_to_pages(1, 0)
    sheet.prose(writeup.title, bold=True)
    sheet.prose(writeup.headline, writeup.warning, *writeup.preface)
    for section in writeup.sections:
        sheet.line([])
        sheet.prose(section.title, bold=True)
        sheet.prose(section.basis)
        excerpt = Excerpt(section, MOST_ROWS)
        sheet.prose(excerpt.warning, font_color="#b34700")
        if excerpt.cross:
            _write_grids(sheet, excerpt, excerpt.cross)
        elif excerpt.rows:
            _write_list(sheet, excerpt)
        sheet.prose(*excerpt.notes)
    sheet.line([])
    sheet.prose(*writeup.notes, *writeup.small_print)
    sheet.line([])
    sheet.prose("How to read this", bold=True)
    sheet.prose(*(f"{term}: {text}" for term, text in writeup.glossary.items()))


def _styles(sheet: _Sheet, section: Section, **look: object) -> list[Any]:
    """Return the style of a label, and that of a figure."""
    decimals = Rounding.of(section.scale, lines_of(section.rows)).decimals
    pattern = f"#,##0.{'0' * decimals}".rstrip(".") + ("%" if section.scale.percent else "")
    return [sheet.style(text_wrap=True, **look), sheet.style(num_format=pattern, align="right")]


def _write_list(sheet: _Sheet, excerpt: Excerpt) -> None:
    section, names = excerpt.section, (excerpt.scale.measure, "margin", "95% low", "95% high")
    figures = dict(zip(names, zip(*excerpt.figures, strict=True), strict=True))
    columns = {**excerpt.ends, **figures, **excerpt.extras, **excerpt.marks}
    sheet.headings([section.noun, *columns])
    styles = _styles(sheet, section, bold=any(excerpt.indents)), _styles(sheet, section, indent=2)
    for indented, *line in zip(excerpt.indents, excerpt.labels, *columns.values(), strict=True):
        sheet.figures(line, styles[indented])


def _write_grids(sheet: _Sheet, excerpt: Excerpt, cross: CrossTable) -> None:
    shares, margins, *_ = zip(*excerpt.figures, strict=True)
    styles = _styles(sheet, excerpt.section)
    for name, cells in {"share": shares, "margin": margins, **excerpt.extras}.items():
        sheet.headings([f"{name}: {cross.corner}", *cross.across])
        for line in cross.filled(cells):
            sheet.figures(line, styles)
        sheet.line([])


def _write_data(book: Any, writeup: Writeup) -> None:
    names = (f"Data {number}" if number > 1 else "Data" for number in count(1))

    def started() -> _Sheet:
        sheet = _Sheet(book, next(names))
        sheet.cells.set_column(0, len(writeup.columns) - 1, _FIGURE_WIDTH + 4)
        sheet.cells.freeze_panes(1, 0)
        sheet.line(writeup.columns, [sheet.style(bold=True)])
        return sheet

    sheet = started()
    for record in writeup.records():
        if sheet.row > _SHEET_ROWS:
            sheet = started()
        sheet.line([record.get(key) for key in writeup.columns])
