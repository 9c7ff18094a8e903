"""Stopping a client half way, and looking into its ledger."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from vldp_core.client import UnavailableError, respond

_MESSAGES = {"plain": 1, "compact": 2, "coin": 2, "paper": 3}
STEPS = [(protocol, step) for protocol, count in _MESSAGES.items() for step in range(count)]


def stall(relay, token, step, heard=False, item=None, **options):
    """Begin an answer that gets no reply at `step`, though the collector may have `heard` it."""
    route = f"messages/{step}" if item is None else f"items/{item}/messages/{step}"
    relay.at(route, lambda honest: honest()[:0] if heard else b"")
    with pytest.raises(UnavailableError):
        respond(relay.url, token, **options or {"value": 2})
    relay.mend()


def forget(site, relay, host):
    """Put behind `relay` a collector whose database was restored from before any message."""
    site.db = f"sqlite:///{site.path}/forgetful.sqlite"
    (site.path / "served.toml").unlink(missing_ok=True)
    relay.http = host(site)


def ledger_path():
    return Path(os.environ["VLDP_STATE"], "ledger.sqlite")


def alter_ledger(statement):
    with closing(sqlite3.connect(ledger_path())) as database, database:
        return database.execute(statement).fetchall()


def stored(column):
    """Return a column of the ledger's items."""
    return [cell for (cell,) in alter_ledger(f"SELECT {column} FROM items ORDER BY answer, item")]
