"""Vouching for facts: `init` an issuer's folder, and `vouch` for a list of people.

A vouched question names the folder's public `fact.toml`, or its `Fact`.
See docs/guides/vouchers.md.
"""

from vldp_core.facts import Fact
from vldp_core.issuing import Vouchers, init, vouch
from vldp_core.planning.facts import load_fact

__all__ = ["Fact", "Vouchers", "init", "load_fact", "vouch"]
