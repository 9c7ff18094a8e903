"""CSV files, as spreadsheets and people save them."""

from vldp_core.sheets.reading import Column, read_column
from vldp_core.sheets.writing import write_csv

__all__ = ["Column", "read_column", "write_csv"]
