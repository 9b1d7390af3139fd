"""Versions of systems, and runs' names."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("systems", sa.Column("owner", sa.Text))
    op.add_column("systems", sa.Column("version", sa.Integer, nullable=False, server_default="1"))
    op.add_column("systems", sa.Column("saved_by", sa.Text))
    op.add_column("systems", sa.Column("saved_at", sa.DateTime(timezone=True)))
    op.create_table(
        "earlier_systems",
        sa.Column("system_id", sa.Integer, sa.ForeignKey("systems.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("document", sa.JSON, nullable=False),
        sa.Column("saved_by", sa.Text),
        sa.Column("saved_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.add_column("runs", sa.Column("name", sa.Text, nullable=False, server_default=""))
    op.add_column("runs", sa.Column("system_version", sa.Integer, nullable=False, server_default="1"))
    op.add_column("runs", sa.Column("based_on", sa.Integer))
