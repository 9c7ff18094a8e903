"""The page that `vldp serve` finds through the entry point `vldp.pages`."""

from vldp_web.page import GROUPS, OPTIONAL, render

__all__ = ["FORMATS", "GROUPS", "OPTIONAL", "PROTOCOLS", "render"]

FORMATS = (1, 2, 3)
PROTOCOLS = ("compact", "coin")
