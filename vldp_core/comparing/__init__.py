"""The change from one survey's results to another's."""

from vldp_core.comparing.comparison import Comparison, compare

__all__ = ["Comparison", "compare"]
