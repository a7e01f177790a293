"""The first schema."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "derived_collapse",
        sa.Column("network", sa.String()),
        sa.Column("fleet_size", sa.Integer()),
        sa.Column("load", sa.Float()),
        sa.Column("capacity", sa.Integer()),
        sa.Column("setting_id", sa.String()),
        sa.Column("efficiency", sa.Float()),
        sa.Column("p_delay", sa.Float()),
        sa.Column("effective_fleet_size", sa.Float()),
        sa.Column("half_fleet_size", sa.Float()),
        sa.Column("scaled_fleet_size", sa.Float()),
        sa.Column("scaled_effective_fleet_size", sa.Float()),
        sa.Column("unlimited_efficiency", sa.Float()),
        sa.Column("effective_efficiency", sa.Float()),
        sa.Column("extrapolated", sa.Boolean()),
        sa.Column("universal_efficiency", sa.Float()),
    )
    op.create_table(
        "derived_delay_estimates",
        sa.Column("network", sa.String()),
        sa.Column("load", sa.Float()),
        sa.Column("capacity", sa.Integer()),
        sa.Column("fleet_size", sa.Integer()),
        sa.Column("large_fleet", sa.Boolean()),
        sa.Column("p_delay", sa.Float()),
        sa.Column("p_delay_regular", sa.Float()),
        sa.Column("p_delay_exponential", sa.Float()),
        sa.Column("p_delay_regular_measured", sa.Float()),
        sa.Column("p_delay_exponential_measured", sa.Float()),
        sa.Column("p_delay_regular_published", sa.Float()),
        sa.Column("p_delay_exponential_published", sa.Float()),
        sa.Column("note", sa.String()),
    )
    op.create_table(
        "derived_findings",
        sa.Column("name", sa.String()),
        sa.Column("value", sa.Float()),
        sa.Column("description", sa.String()),
    )
    op.create_table(
        "derived_half_efficiency",
        sa.Column("network", sa.String()),
        sa.Column("load", sa.Float()),
        sa.Column("half_fleet_size", sa.Float()),
        sa.Column("extrapolated", sa.Boolean()),
        sa.Column("note", sa.String()),
    )
    op.create_table(
        "derived_required_fleets",
        sa.Column("network", sa.String()),
        sa.Column("rate", sa.Float()),
        sa.Column("capacity", sa.Integer()),
        sa.Column("target_efficiency", sa.Float()),
        sa.Column("arrivals", sa.String()),
        sa.Column("simulated_fleet_size", sa.Integer()),
        sa.Column("simulated_efficiency", sa.Float()),
        sa.Column("predicted_fleet_size", sa.Integer()),
        sa.Column("predicted_p_delay", sa.Float()),
        sa.Column("limit_predicted_fleet_size", sa.Integer()),
        sa.Column("prediction_error", sa.Float()),
        sa.Column("extrapolated", sa.Boolean()),
        sa.Column("note", sa.String()),
    )
    op.create_table(
        "derived_topologies",
        sa.Column("network", sa.String()),
        sa.Column("mean_hops", sa.Float()),
        sa.Column("p_dropoff_first", sa.Float()),
        sa.Column("p_dropoff_later", sa.Float()),
        sa.Column("limit_load", sa.Float()),
        sa.Column("limit_half_fleet_size", sa.Float()),
        sa.Column("counted_half_fleet_size", sa.Float()),
        sa.Column("counted_error", sa.Float()),
        sa.Column("left_out_error", sa.Float()),
    )
    op.create_table(
        "derived_two_node_theory",
        sa.Column("fleet_size", sa.Integer()),
        sa.Column("capacity", sa.Integer()),
        sa.Column("load", sa.Float()),
        sa.Column("mean_queue", sa.Float()),
        sa.Column("efficiency", sa.Float()),
        sa.Column("p_delay", sa.Float()),
    )
    op.create_table(
        "derived_universal_function",
        sa.Column("scaled_fleet_size", sa.Float()),
        sa.Column("efficiency", sa.Float()),
        sa.Column("monotone_efficiency", sa.Float()),
        sa.Column("closed_form_efficiency", sa.Float()),
    )
    op.create_table(
        "scenarios",
        sa.Column("scenario_id", sa.String(), nullable=False),
        sa.Column("network", sa.String(), nullable=False),
        sa.Column("demand", sa.String(), nullable=False),
        sa.Column("nodes", sa.Integer(), nullable=False),
        sa.Column("streets", sa.Integer(), nullable=False),
        sa.Column("stops", sa.Integer(), nullable=False),
        sa.Column("mean_trip", sa.Float(), nullable=False),
        sa.Column("real_units", sa.Boolean(), nullable=False),
        sa.Column("replayed", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("scenario_id", name="pk_scenarios"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_scenarios_network", "scenarios", ["network"])
    op.create_table(
        "study",
        sa.Column("title", sa.String(), nullable=False),
        sa.PrimaryKeyConstraint("title", name="pk_study"),
    )
    op.create_table(
        "settings",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("scenario_id", sa.String(), nullable=False),
        sa.Column("fleet_size", sa.Integer(), nullable=False),
        sa.Column("load", sa.Float(), nullable=False),
        sa.Column("capacity", sa.Integer()),
        sa.Column("dispatcher", sa.String(), nullable=False),
        sa.Column("dispatcher_options", sa.String(), nullable=False),
        sa.Column("start", sa.String(), nullable=False),
        sa.Column("block_requests", sa.Integer()),
        sa.Column("time_series", sa.Boolean(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.Column("model_version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["scenario_id"], ["scenarios.scenario_id"], name="fk_settings_scenarios"
        ),
        sa.PrimaryKeyConstraint("setting_id", name="pk_settings"),
        sqlite_with_rowid=False,
    )
    op.create_index(
        "ix_settings_scenario_id", "settings", ["scenario_id", "fleet_size", "load", "capacity"]
    )
    op.create_table(
        "sizing_answers",
        sa.Column("question_id", sa.String(), nullable=False),
        sa.Column("option", sa.Integer(), nullable=False),
        sa.Column("name", sa.String()),
        sa.Column("scenario_id", sa.String(), nullable=False),
        sa.Column("dispatcher", sa.String(), nullable=False),
        sa.Column("dispatcher_options", sa.String(), nullable=False),
        sa.Column("rate", sa.Float(), nullable=False),
        sa.Column("capacity", sa.Integer()),
        sa.Column("target_efficiency", sa.Float()),
        sa.Column("target_served_share", sa.Float()),
        sa.Column("target_mean_wait", sa.Float()),
        sa.Column("target_p95_wait", sa.Float()),
        sa.Column("confidence", sa.Float(), nullable=False),
        sa.Column("seed", sa.Integer(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("fleet_size", sa.Integer()),
        sa.Column("fewest_possible", sa.Integer()),
        sa.Column("predicted_fleet_size", sa.Integer()),
        sa.Column("efficiency", sa.Float()),
        sa.Column("served_share", sa.Float()),
        sa.Column("mean_wait", sa.Float()),
        sa.Column("p95_wait", sa.Float()),
        sa.Column("explanation", sa.String()),
        sa.ForeignKeyConstraint(
            ["scenario_id"], ["scenarios.scenario_id"], name="fk_sizing_answers_scenarios"
        ),
        sa.PrimaryKeyConstraint("question_id", "option", name="pk_sizing_answers"),
    )
    op.create_table(
        "runs",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("replication", sa.Integer(), nullable=False),
        sa.Column("status", sa.String(), nullable=False),
        sa.Column("efficiency", sa.Float()),
        sa.Column("served_share", sa.Float()),
        sa.Column("efficiency_stderr", sa.Float()),
        sa.Column("p_delay", sa.Float()),
        sa.Column("mean_scheduled", sa.Float()),
        sa.Column("mean_occupancy", sa.Float()),
        sa.Column("mean_wait", sa.Float()),
        sa.Column("median_wait", sa.Float()),
        sa.Column("p95_wait", sa.Float()),
        sa.Column("mean_ride", sa.Float()),
        sa.Column("median_ride", sa.Float()),
        sa.Column("p95_ride", sa.Float()),
        sa.Column("mean_detour", sa.Float()),
        sa.Column("median_detour", sa.Float()),
        sa.Column("p95_detour", sa.Float()),
        sa.Column("idle_share", sa.Float()),
        sa.Column("empty_share", sa.Float()),
        sa.Column("distance_ratio", sa.Float()),
        sa.Column("p_dropoff_first", sa.Float()),
        sa.Column("p_dropoff_later", sa.Float()),
        sa.Column("requests", sa.Integer(), nullable=False),
        sa.Column("samples", sa.Integer(), nullable=False),
        sa.Column("seconds", sa.Float(), nullable=False),
        sa.Column("finished_at", sa.String(), nullable=False),
        sa.Column("host", sa.String(), nullable=False),
        sa.Column("ridepool_version", sa.String(), nullable=False),
        sa.Column("libraries", sa.String(), nullable=False),
        sa.ForeignKeyConstraint(["setting_id"], ["settings.setting_id"], name="fk_runs_settings"),
        sa.PrimaryKeyConstraint("setting_id", "replication", name="pk_runs"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "sweep_settings",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("sweep", sa.String(), nullable=False),
        sa.Column("network", sa.String(), nullable=False),
        sa.Column("replications", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(
            ["setting_id"], ["settings.setting_id"], name="fk_sweep_settings_settings"
        ),
        sa.PrimaryKeyConstraint("setting_id", "sweep", "network", name="pk_sweep_settings"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "time_series",
        sa.Column("setting_id", sa.String(), nullable=False),
        sa.Column("replication", sa.Integer(), nullable=False),
        sa.Column("sample", sa.Integer(), nullable=False),
        sa.Column("time", sa.Float(), nullable=False),
        sa.Column("load", sa.Float(), nullable=False),
        sa.Column("scheduled", sa.Float(), nullable=False),
        sa.Column("occupancy", sa.Float(), nullable=False),
        sa.ForeignKeyConstraint(
            ["setting_id", "replication"],
            ["runs.setting_id", "runs.replication"],
            name="fk_time_series_runs",
        ),
        sa.PrimaryKeyConstraint("setting_id", "replication", "sample", name="pk_time_series"),
        sqlite_with_rowid=False,
    )
