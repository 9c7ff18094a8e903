"""Vouching for facts: `init` an issuer's folder, and `vouch` for a list of people.

A vouched question names the folder's public `fact.toml`, or its `Fact`.
See docs/guides/vouchers.md.
"""

from vldp_core.facts import Fact, load_fact
from vldp_core.issuing import Vouchers, init, vouch

__all__ = ["Fact", "Vouchers", "init", "load_fact", "vouch"]
