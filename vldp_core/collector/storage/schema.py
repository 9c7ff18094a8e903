"""The tables as the latest migration leaves them, and getting a database there."""

import threading
from pathlib import Path

import numpy as np
import sqlalchemy as sa

from vldp_core.errors import InputError
from vldp_core.mechanisms import Table
from vldp_core.mechanisms.tally import Tally
from vldp_core.text import quoted

REVISIONS = ("1", "2")

_MIGRATING = threading.Lock()
"""Alembic keeps its connection in a global, so two threads would work on each other's."""

metadata = sa.MetaData()

survey = sa.Table(
    "vldp_survey",
    metadata,
    sa.Column("fingerprint", sa.LargeBinary, primary_key=True),
    sa.Column("respondents", sa.BigInteger, nullable=False),
    sa.Column("closes", sa.BigInteger),
)
"""One row, which every writer locks first."""

items = sa.Table(
    "vldp_items",
    metadata,
    sa.Column("item", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("offers", sa.BigInteger, nullable=False),
    sa.Column("accepted", sa.BigInteger, nullable=False),
    sa.Column("refused", sa.BigInteger, nullable=False),
)

tallies = sa.Table(
    "vldp_tallies",
    metadata,
    sa.Column("item", sa.Integer, primary_key=True, autoincrement=False),
    sa.Column("support", sa.LargeBinary, nullable=False),
)
"""One row an item. Split into shards, it would show the outputs of small groups of people."""

invitations = sa.Table(
    "vldp_invitations",
    metadata,
    sa.Column("participant", sa.LargeBinary, primary_key=True),
    sa.Column("finished", sa.Integer, nullable=False),
    sa.Column("begun", sa.Boolean, nullable=False),
    sa.Column("counted", sa.Boolean, nullable=False),
    sa.Column("revoked", sa.Boolean, nullable=False),
)

exchanges = sa.Table(
    "vldp_exchanges",
    metadata,
    sa.Column("exchange", sa.LargeBinary, primary_key=True),
    sa.Column("digests", sa.LargeBinary, nullable=False),
    sa.Column("receipt", sa.LargeBinary, nullable=False),
    sa.Column("closed", sa.Boolean, nullable=False),
    sa.Column("refused", sa.Boolean, nullable=False),
)

TABLES = {"1": ("vldp_survey", "vldp_tally", "vldp_participants"), "2": tuple(metadata.tables)}

TOTALS = {
    "1": sa.text("SELECT *, accepted AS respondents FROM vldp_survey, vldp_tally"),
    "2": sa.text(
        "SELECT * FROM vldp_survey, vldp_items JOIN vldp_tallies USING (item) ORDER BY item"
    ),
}
"""One row an item, in each format: reading results must not migrate a database that is in use."""

version = sa.table("vldp_version", sa.column("version_num"))


def revision(connection: sa.Connection) -> str | None:
    """Return the database's format, or `None` if it is empty. Refuse a newer one."""
    if not sa.inspect(connection).has_table(version.name):
        return None
    found: str | None = connection.scalar(sa.select(version))
    if found not in REVISIONS:
        raise InputError(
            f"this vldp reads database formats up to {REVISIONS[-1]}, not {quoted(found)}; "
            "upgrade it"
        )
    return found


def upgrade(connection: sa.Connection, to: str = REVISIONS[-1]) -> None:
    """Run the missing migrations, in the caller's transaction."""
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    scripts = str(Path(__file__).with_name("migrations"))
    settings.set_main_option("script_location", scripts.replace("%", "%%"))
    with _MIGRATING:
        command.upgrade(settings, to)


def pack(tally: Tally) -> bytes:
    """A tally is written at each commit, so it takes the narrowest integers that do."""
    return tally.support.astype(f"<u{np.min_scalar_type(tally.reports).itemsize}").tobytes()


def unpack(table: Table, reports: int, data: bytes) -> Tally:
    support = np.frombuffer(data, f"<u{len(data) // table.categories}")
    return Tally(table, reports, support.astype(np.int64))
