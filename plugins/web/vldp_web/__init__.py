"""The page that `vldp serve` finds through the entry point `vldp.pages`."""

from vldp_web.page import OPTIONAL, render

__all__ = ["FORMATS", "GROUPS", "OPTIONAL", "PROTOCOLS", "render"]

FORMATS = (1, 2, 3)
GROUPS = ("ristretto255", "secp256k1", "p256")
PROTOCOLS = ("compact", "coin")
