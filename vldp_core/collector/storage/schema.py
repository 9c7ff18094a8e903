"""The tables as the latest migration leaves them, and getting a database there."""

from pathlib import Path

import sqlalchemy as sa

from vldp_core.errors import InputError
from vldp_core.text import quoted

REVISIONS = ("1",)

metadata = sa.MetaData()

survey = sa.Table(
    "vldp_survey",
    metadata,
    sa.Column("fingerprint", sa.LargeBinary, primary_key=True),
    sa.Column("offers", sa.BigInteger, nullable=False),
    sa.Column("accepted", sa.BigInteger, nullable=False),
    sa.Column("refused", sa.BigInteger, nullable=False),
)
"""One row, which every writer locks first."""

tally = sa.Table("vldp_tally", metadata, sa.Column("support", sa.LargeBinary, nullable=False))
"""One row. Split into shards, it would show the outputs of small groups of participants."""

participants = sa.Table(
    "vldp_participants",
    metadata,
    sa.Column("participant", sa.LargeBinary, primary_key=True),
    sa.Column("digests", sa.LargeBinary, nullable=False),
    sa.Column("receipt", sa.LargeBinary, nullable=False),
    sa.Column("closed", sa.Boolean, nullable=False),
    sa.Column("refused", sa.Boolean, nullable=False),
)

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


def upgrade(connection: sa.Connection) -> None:
    """Run the missing migrations, in the caller's transaction."""
    from alembic import command, config

    settings = config.Config(attributes={"connection": connection})
    scripts = str(Path(__file__).with_name("migrations"))
    settings.set_main_option("script_location", scripts.replace("%", "%%"))
    command.upgrade(settings, REVISIONS[-1])
