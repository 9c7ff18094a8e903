"""The issuer's side of vouchers: its folder, and vouching for a list of people."""

from vldp_core.issuing.folder import init
from vldp_core.issuing.lists import Vouchers, vouch

__all__ = ["Vouchers", "init", "vouch"]
