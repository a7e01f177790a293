"""Arrivals by a time, wheelchairs, rosters, pooled waits, extra times, and revenue."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    of_wheelchairs = ("requests", "served_share", "mean_wait", "p95_wait", "efficiency")
    measured = ["mean_early_arrival", *(f"wheelchair_{name}" for name in of_wheelchairs)]
    measured += ["paid_hours", "cost_per_day", "p_delay_stderr", "median_extra_time"]
    measured += ["p95_extra_time", "p99_extra_time", "extra_time_sd", "shared_share"]
    of_a_town = ["passengers", "revenue_hours", "revenue_km", "deadhead_hours"]
    of_a_town += ["passengers_per_revenue_hour", "cost_per_passenger", "mean_walk", "mean_journey"]
    for name in [*measured, *of_a_town]:
        op.add_column("runs", sa.Column(name, sa.Float()))
    op.add_column("settings", sa.Column("roster", sa.String()))
    for name in ("roster", "missed_periods", "unproven"):
        op.add_column("sizing_answers", sa.Column(name, sa.String()))
    for name in ("wheelchair_served_share", "wheelchair_mean_wait"):
        op.add_column("sizing_answers", sa.Column(name, sa.Float()))
    op.add_column("sizing_answers", sa.Column("earlier_name", sa.String()))
    for name in ("list_served_share", *of_a_town):
        op.add_column("sizing_answers", sa.Column(name, sa.Float()))
    op.add_column("derived_topologies", sa.Column("note", sa.String()))
    for table, names in {
        "half_efficiency": ["half_fleet_size_stderr"],
        "law_tests": [f"{kind}p95_extra_time" for kind in ("", "unlimited_", "effective_")],
        "law_summary": ["tail_error", "uncorrected_tail_error"],
    }.items():
        for name in names:
            op.add_column(f"derived_{table}", sa.Column(name, sa.Float()))
    op.create_table(
        "waits",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("replication", sa.Integer(), nullable=False),
        sa.Column("riders", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(
            ["setting_id", "replication"],
            ["runs.setting_id", "runs.replication"],
            name="fk_waits_runs",
        ),
        sa.PrimaryKeyConstraint("setting_id", "number", "replication", name="pk_waits"),
        sqlite_with_rowid=False,
    )
