"""Everything that the figures read from the database, and what each hands back."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from ridepool.analysis.results import is_papers_model
from ridepool.figures.names import paper_part
from ridepool.figures.network_styles import NetworkStyles
from ridepool.store.database import Database, fetch
from ridepool.store.schema import DERIVED_TABLES

POINT = ["network", "fleet_size", "load", "capacity"]

_RESULTS = """
    SELECT * FROM sweep_results ORDER BY sweep, network, capacity, fleet_size, load, setting_id
"""
# For the error bars of the measurements that the views have no standard error for.
_RUNS = """
    SELECT setting_id, distance_ratio, p95_extra_time FROM runs
    JOIN (SELECT setting_id, max(replications) AS wanted FROM sweep_settings GROUP BY 1)
    USING (setting_id) WHERE wanted > 1 AND replication < wanted
"""
_NETWORKS = "SELECT DISTINCT network FROM sweep_settings"
_SERIES = """
    SELECT sweep, network, fleet_size, settings.load, capacity, real_units, setting_id,
           time, time_series.load AS current_load, scheduled, occupancy
    FROM (SELECT sweep, network, setting_id FROM sweep_settings)
    JOIN settings USING (setting_id)
    JOIN (SELECT scenario_id, real_units FROM scenarios) USING (scenario_id)
    JOIN time_series USING (setting_id)
    WHERE replication = 0
    ORDER BY sweep, network, capacity, fleet_size, settings.load, setting_id, sample
"""


class Drawing(NamedTuple):
    title: str
    caption: str
    figure: Figure
    numbers: pd.DataFrame


@dataclass(frozen=True, eq=False)
class StudyData:
    title: str
    results: pd.DataFrame
    series: pd.DataFrame
    derived: dict[str, pd.DataFrame]
    networks: frozenset[str] = frozenset()  # of the whole study, which may still lack results

    @classmethod
    def read(cls, database: Database) -> "StudyData":
        with database.reading() as connection:
            connection.execute("BEGIN")
            (title,) = connection.execute("SELECT coalesce(max(title), '') FROM study").fetchone()
            results, series, runs, networks = (
                fetch(connection, sql).to_frame() for sql in (_RESULTS, _SERIES, _RUNS, _NETWORKS)
            )
            # In the order of the analysis, as a finding may refer to the one before it.
            derived = {
                name: fetch(connection, f"SELECT * FROM {table.name} ORDER BY rowid").to_frame()
                for name, table in DERIVED_TABLES.items()
            }
        # A rate is stored as a load, which leaves noise in its last digits.
        results["rate"] = [float(f"{rate:.8g}") for rate in results["rate"]]
        errors = runs.set_index("setting_id").astype(float).groupby("setting_id").sem()
        results = results.join(errors.add_suffix("_stderr"), on="setting_id")
        return cls(title, results, series, derived, frozenset(networks["network"]))

    @cached_property
    def styles(self) -> NetworkStyles:
        required = self.derived["required_fleets"]
        return NetworkStyles({*self.networks, *self.results["network"], *required["network"]})

    @cached_property
    def paper_figure_of(self) -> dict[str, str | None]:
        """For each sweep, the paper's figure that its name assigns it to, if any."""
        is_papers = is_papers_model(self.results).groupby(self.results["sweep"]).all()
        return {
            str(sweep): paper_part(str(sweep)) if only else None
            for sweep, only in is_papers.items()
        }

    def for_figure(self, figure: str, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["sweep"].map(self.paper_figure_of) == figure]

    def steady(self, figure: str) -> pd.DataFrame:
        """The steady settings of the sweeps for one of the paper's figures."""
        rows = self.for_figure(figure, self.results)
        return rows[rows["status"] == "steady"].drop_duplicates(POINT)

    def collapse(self, settings: pd.DataFrame) -> pd.DataFrame:
        """The rows of the collapse for these settings, where they have a B½."""
        rows = self.derived["collapse"].dropna(subset="half_fleet_size")
        chosen = set(zip(settings["network"], settings["setting_id"], strict=True))
        return rows.loc[
            [key in chosen for key in zip(rows["network"], rows["setting_id"], strict=True)]
        ]


def limited(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["capacity"].notna()]


def unlimited(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["capacity"].isna()]
