"""From files and data frames, as spreadsheets, survey tools and people save them, to cells."""

from vldp_core.sheets.reading import Column, Rows, Sheet, open_rows, read_column

__all__ = ["Column", "Rows", "Sheet", "open_rows", "read_column"]
