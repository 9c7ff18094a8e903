"""Facts that an issuer vouches for, and how a survey cuts one into categories."""

from vldp_core.facts.fact import Fact, holder_of
from vldp_core.facts.files import load_fact
from vldp_core.facts.vouching import Vouching
from vldp_core.protocols.link.voucher import Voucher, VoucherError

__all__ = ["Fact", "Voucher", "VoucherError", "Vouching", "holder_of", "load_fact"]
