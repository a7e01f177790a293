"""The measurement of arrivals by a time."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("runs", sa.Column("mean_early_arrival", sa.Float()))
