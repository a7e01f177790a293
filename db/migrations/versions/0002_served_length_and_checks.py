"""The served share by length, and the runs that check a sizing."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    for table in ("runs", "sizing_answers"):
        op.add_column(table, sa.Column("served_length_share", sa.Float()))
    # Only the paper's dispatcher is known to have served every length of trip.
    papers = "served_share NOT NULL AND dispatcher = 'no-delay'"
    op.execute(f"UPDATE sizing_answers SET served_length_share = 1 WHERE {papers}")
    op.execute(
        "UPDATE runs SET served_length_share = 1 WHERE EXISTS "
        f"(SELECT 1 FROM settings WHERE settings.setting_id = runs.setting_id AND {papers})"
    )
    op.create_table(
        "sizing_checks",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("replication", sa.Integer(), nullable=False),
        sa.Column("scenario_id", sa.String(), nullable=False),
        sa.Column("setting", sa.String(), nullable=False),
        sa.Column("outcome", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("setting_id", "replication", name="pk_sizing_checks"),
    )
