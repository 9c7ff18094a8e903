"""Results as text, a web page, a plot, a workbook or CSV.

Results describe themselves as a `Writeup`, and every form is drawn from that alone.
"""

from vldp_core.presenting.presentable import Presentable
from vldp_core.presenting.writeup import CrossTable, Row, Scale, Section, Writeup

__all__ = ["CrossTable", "Presentable", "Row", "Scale", "Section", "Writeup"]
