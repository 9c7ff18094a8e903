"""From files and data frames, as spreadsheets, survey tools and people save them, to cells."""

from vldp_core.sheets.cells import Cells, gather
from vldp_core.sheets.columns import ColumnError, Sought
from vldp_core.sheets.reading import Column, Rows, Sheet, open_rows, read_column

__all__ = [
    "Cells",
    "Column",
    "ColumnError",
    "Rows",
    "Sheet",
    "Sought",
    "gather",
    "open_rows",
    "read_column",
]
