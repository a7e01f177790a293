"""The riders met, the estimates from them, and the tests of the law for any dispatcher."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def _columns(kind: type[sa.types.TypeEngine], names: str) -> list[sa.Column]:
    return [sa.Column(name, kind()) for name in names.split()]


def upgrade() -> None:
    added = {
        "runs": _columns(sa.Float, "mean_riders_met riders_met_sd riders_met_origin_sd"),
        "derived_delay_estimates": _columns(sa.Float, "p_delay_unlimited_run"),
        "derived_required_fleets": [
            *_columns(sa.Integer, "unlimited_run_fleet_size"),
            *_columns(sa.Float, "unlimited_run_p_delay unlimited_run_error"),
        ],
    }
    for table, columns in added.items():
        for column in columns:
            op.add_column(table, column)
    op.create_table(
        "derived_law_tests",
        *_columns(sa.String, "network dispatcher variant"),
        *_columns(sa.Integer, "fleet_size"),
        *_columns(sa.Float, "load"),
        *_columns(sa.Integer, "capacity"),
        *_columns(sa.String, "setting_id"),
        *_columns(sa.Float, "served_share p_delay efficiency effective_fleet_size"),
        *_columns(sa.Float, "unlimited_efficiency effective_efficiency miss miss_stderr"),
        *_columns(sa.String, "note"),
    )
    op.create_table(
        "derived_law_summary",
        *_columns(sa.String, "network dispatcher variant"),
        *_columns(sa.Integer, "settings"),
        *_columns(sa.Float, "mean_miss largest_miss bias mean_stderr uncorrected_miss"),
        *_columns(sa.Integer, "left_out"),
    )
