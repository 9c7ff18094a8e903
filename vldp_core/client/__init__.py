"""The respondent's side: it answers a survey once, whatever the collector or the network does."""

from vldp_core.client.ledger import epsilon_spent
from vldp_core.client.responding import Receipt, respond
from vldp_core.errors import UnavailableError

__all__ = ["Receipt", "UnavailableError", "epsilon_spent", "respond"]
