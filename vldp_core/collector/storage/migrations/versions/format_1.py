"""The first format."""

import sqlalchemy as sa
from alembic import op

revision = "1"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "vldp_survey",
        sa.Column("fingerprint", sa.LargeBinary, primary_key=True),
        *(
            sa.Column(name, sa.BigInteger, nullable=False)
            for name in ("offers", "accepted", "refused")
        ),
    )
    op.create_table("vldp_tally", sa.Column("support", sa.LargeBinary, nullable=False))
    op.create_table(
        "vldp_participants",
        sa.Column("participant", sa.LargeBinary, primary_key=True),
        *(sa.Column(name, sa.LargeBinary, nullable=False) for name in ("digests", "receipt")),
        *(sa.Column(name, sa.Boolean, nullable=False) for name in ("closed", "refused")),
        sqlite_with_rowid=False,  # A row number would keep the order of arrival.
    )
    if op.get_bind().dialect.name == "postgresql":
        # Compressing a large tally at every commit would cost more than writing it.
        op.execute("ALTER TABLE vldp_tally ALTER COLUMN support SET STORAGE EXTERNAL")
