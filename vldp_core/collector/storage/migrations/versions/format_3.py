"""Totals for each combination of groups, and each participant's groups, serial number and wave.

`respondents` leaves `vldp_survey` and `vldp_items` goes, so an older collector fails at its next
statement.
"""

import sqlalchemy as sa
from alembic import op

revision = "3"
down_revision = "2"


def upgrade() -> None:
    connection = op.get_bind()
    is_postgresql = connection.dialect.name == "postgresql"
    if is_postgresql:
        # A collector that still runs must not commit between the copying of one table and the next.
        op.execute("LOCK TABLE vldp_survey")

    def take(query: str) -> list[tuple[object, ...]]:
        """With no groups, a row's new key is its number alone."""
        return [(number.to_bytes(4), *rest) for number, *rest in connection.execute(sa.text(query))]

    respondents = take("SELECT 0, respondents FROM vldp_survey")
    counts = take("SELECT item, offers, accepted, refused FROM vldp_items")
    tallies = take("SELECT item, support FROM vldp_tallies")
    op.drop_table("vldp_items")
    op.drop_table("vldp_tallies")
    with op.batch_alter_table("vldp_survey") as survey:
        survey.drop_column("respondents")

    whole, flag, data = sa.BigInteger(), sa.Boolean(), sa.LargeBinary()
    filling = {
        _create("vldp_combinations", "combination", respondents=whole): respondents,
        _create("vldp_counts", "tally", offers=whole, accepted=whole, refused=whole): counts,
        _create("vldp_tallies", "tally", support=data): tallies,
    }
    if is_postgresql:
        # Compressing a large tally at every commit would cost more than writing it.
        op.execute("ALTER TABLE vldp_tallies ALTER COLUMN support SET STORAGE EXTERNAL")
    for table, rows in filling.items():
        op.bulk_insert(table, [dict(zip(table.c.keys(), row, strict=True)) for row in rows])

    _create(
        "vldp_participants",
        "participant",
        finished=sa.Integer(),
        begun=flag,
        counted=flag,
        labels=data,
        serial=sa.SmallInteger(),
        revoked_below=sa.SmallInteger(),
        wave=sa.SmallInteger(),
    )
    connection.execute(
        sa.text(
            "INSERT INTO vldp_participants SELECT participant, finished, begun, counted, :none, 0,"
            " CASE WHEN revoked THEN 1 ELSE 0 END, 0 FROM vldp_invitations ORDER BY participant"
        ),
        {"none": b""},
    )
    op.drop_table("vldp_invitations")


def _create(name: str, key: str, **types: sa.types.TypeEngine) -> sa.Table:  # type: ignore[type-arg]
    """A row number would keep the order of arrival. Only large tallies need one, to be quick."""
    return op.create_table(
        name,
        sa.Column(key, sa.LargeBinary, primary_key=True),
        *(sa.Column(column, kind, nullable=False) for column, kind in types.items()),
        sqlite_with_rowid="support" in types,
    )
