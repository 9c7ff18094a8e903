"""The collector's database, on SQLite or PostgreSQL."""

from vldp_core.collector.storage.store import Changes, Store, TallyKey

__all__ = ["Changes", "Store", "TallyKey"]
