"""Studies, which are runs of another kind."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("runs", sa.Column("study", sa.Text))
    op.create_index("ix_runs_listed", "runs", ["is_trial", "study", "id"])
