"""The tables as the latest migration leaves them, what their bytes mean, and reading older ones."""

import struct
import threading
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sqlalchemy as sa

from vldp_core.errors import InputError
from vldp_core.mechanisms import Table
from vldp_core.mechanisms.tally import Tally
from vldp_core.questionnaires.groupings import Segment
from vldp_core.text import quoted

REVISIONS = ("1", "2", "3")

_MIGRATING = threading.Lock()
"""Alembic keeps its connection in a global, so two threads would work on each other's."""

metadata = sa.MetaData()

survey = sa.Table(
    "vldp_survey",
    metadata,
    sa.Column("fingerprint", sa.LargeBinary, primary_key=True),
    sa.Column("closes", sa.BigInteger),
)
"""One row, which every writer locks first."""

combinations = sa.Table(
    "vldp_combinations",
    metadata,
    sa.Column("combination", sa.LargeBinary, primary_key=True),
    sa.Column("respondents", sa.BigInteger, nullable=False),
)
"""Keyed by a segment and a wave."""

counts = sa.Table(
    "vldp_counts",
    metadata,
    sa.Column("tally", sa.LargeBinary, primary_key=True),
    sa.Column("offers", sa.BigInteger, nullable=False),
    sa.Column("accepted", sa.BigInteger, nullable=False),
    sa.Column("refused", sa.BigInteger, nullable=False),
)
"""Keyed by a segment and an item. It is apart from the tallies, so that an offer rewrites none."""

tallies = sa.Table(
    "vldp_tallies",
    metadata,
    sa.Column("tally", sa.LargeBinary, primary_key=True),
    sa.Column("support", sa.LargeBinary, nullable=False),
)
"""Keyed as the counts are. Split further into shards, it would show the outputs of fewer people."""

participants = sa.Table(
    "vldp_participants",
    metadata,
    sa.Column("participant", sa.LargeBinary, primary_key=True),
    sa.Column("finished", sa.Integer, nullable=False),
    sa.Column("begun", sa.Boolean, nullable=False),
    sa.Column("counted", sa.Boolean, nullable=False),
    sa.Column("labels", sa.LargeBinary, nullable=False),
    sa.Column("serial", sa.SmallInteger, nullable=False),
    sa.Column("revoked_below", sa.SmallInteger, nullable=False),
    sa.Column("wave", sa.SmallInteger, nullable=False),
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

TABLES = {
    "1": ("vldp_survey", "vldp_tally", "vldp_participants"),
    "2": ("vldp_survey", "vldp_items", "vldp_tallies", "vldp_invitations", "vldp_exchanges"),
    "3": tuple(metadata.tables),
}
"""In the order in which a backup digests them."""


class Views(NamedTuple):
    """Queries that show a database in the latest format. Reading must not migrate one in use."""

    respondents: str
    totals: str
    participants: str


VIEWS = {
    "1": Views(
        "SELECT 0, accepted FROM vldp_survey",
        "SELECT 0, offers, accepted, refused, support FROM vldp_survey, vldp_tally",
        "SELECT participant, CAST(closed AS integer), true, closed, '', 0, 0, 0"
        " FROM vldp_participants",
    ),
    "2": Views(
        "SELECT 0, respondents FROM vldp_survey",
        "SELECT * FROM vldp_items JOIN vldp_tallies USING (item)",
        "SELECT participant, finished, begun, counted, '', 0, CAST(revoked AS integer), 0"
        " FROM vldp_invitations",
    ),
    "3": Views(
        "SELECT * FROM vldp_combinations",
        "SELECT * FROM vldp_counts LEFT JOIN vldp_tallies USING (tally)",
        "SELECT * FROM vldp_participants",
    ),
}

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


def fingerprint(connection: sa.Connection) -> bytes | None:
    found: bytes | None = connection.scalar(sa.select(survey.c.fingerprint))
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


def unpack(table: Table, reports: int, data: bytes | None) -> Tally:
    if data is None:
        return Tally.empty(table)
    support = np.frombuffer(data, f"<u{len(data) // table.categories}")
    return Tally(table, reports, support.astype(np.int64))


@lru_cache(maxsize=4096)
def pack_labels(segment: Segment) -> bytes:
    return struct.pack(f">{len(segment)}H", *segment)


@lru_cache(maxsize=4096)
def unpack_labels(data: bytes) -> Segment:
    return struct.unpack(f">{len(data) // 2}H", data) if data else ()


def pack_key(segment: Segment, number: int) -> bytes:
    return pack_labels(segment) + number.to_bytes(4)


def unpack_key(key: bytes | int) -> tuple[Segment, int]:
    """Before format 3, a key is the number alone."""
    return (
        ((), key) if isinstance(key, int) else (unpack_labels(key[:-4]), int.from_bytes(key[-4:]))
    )
