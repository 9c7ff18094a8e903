"""From files and data frames, as spreadsheets, survey tools and people save them, to cells.

`reading` opens any format as `Contents`. `open_rows` and `read_column` give those as text, a row
at a time, and `gathering` keeps whole columns in little memory.
"""

from vldp_core.sheets.reading import Column, Rows, Sheet, open_rows, read_column

__all__ = ["Column", "Rows", "Sheet", "open_rows", "read_column"]
