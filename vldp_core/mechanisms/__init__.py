"""kRR, OUE and OLH as tables of whole numbers. No cryptography.

`tally` and `estimators` need numpy, which a respondent never loads, so they are not imported here.
"""

from vldp_core.mechanisms.krr import KRR
from vldp_core.mechanisms.olh import OLH
from vldp_core.mechanisms.oue import OUE
from vldp_core.mechanisms.table import Key, Output, Table

MECHANISMS: dict[str, type[Table]] = {table.mechanism: table for table in (KRR, OUE, OLH)}

__all__ = ["KRR", "MECHANISMS", "OLH", "OUE", "Key", "Output", "Table"]
