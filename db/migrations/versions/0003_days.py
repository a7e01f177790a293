"""Whole days: periods, fleet schedules, shifts and costs."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_OF_A_DAY = ("vehicle_hours", "vehicle_km", "overtime_hours")
_OF_RIDERS = ("served_share", "mean_wait", "p95_wait", "efficiency", "served_length_share")


def upgrade() -> None:
    op.add_column("scenarios", sa.Column("period", sa.Integer()))
    op.add_column("settings", sa.Column("fleet_schedule", sa.String()))
    for name in _OF_A_DAY:
        op.add_column("runs", sa.Column(name, sa.Float()))
    for name in ("schedule", "shifts"):
        op.add_column("sizing_answers", sa.Column(name, sa.String()))
    for name in ("vehicle_hours", "paid_hours", "cost_per_day", "cost_per_trip"):
        op.add_column("sizing_answers", sa.Column(name, sa.Float()))
    op.create_table(
        "periods",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("replication", sa.Integer(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("start", sa.Integer(), nullable=False),
        sa.Column("requests", sa.Float(), nullable=False),
        sa.Column("vehicles", sa.Integer(), nullable=False),
        *(sa.Column(name, sa.Float()) for name in (*_OF_RIDERS, *_OF_A_DAY)),
        sa.PrimaryKeyConstraint("setting_id", "replication", "number", name="pk_periods"),
        sa.ForeignKeyConstraint(
            ["setting_id", "replication"],
            ["runs.setting_id", "runs.replication"],
            name="fk_periods_runs",
        ),
        sqlite_with_rowid=False,
    )
    op.add_column(
        "runs", sa.Column("period_count", sa.Integer(), server_default="0", nullable=False)
    )
