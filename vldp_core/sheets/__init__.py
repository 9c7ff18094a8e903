"""Files and data frames, as spreadsheets, survey tools and people save them."""

from vldp_core.sheets.cells import Cells, gather
from vldp_core.sheets.header import ColumnError
from vldp_core.sheets.interpreting import Interpreter
from vldp_core.sheets.reading import Column, Rows, Sheet, open_rows, read_column

__all__ = [
    "Cells",
    "Column",
    "ColumnError",
    "Interpreter",
    "Rows",
    "Sheet",
    "gather",
    "open_rows",
    "read_column",
]
