"""Queueing theory for the settings that were simulated."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.results import AnalysisInput, Tables, as_table
from ridepool.analysis.unlimited_runs import UnlimitedRuns
from ridepool.base.errors import InputError
from ridepool.theory.batch_queue import MAX_SEATS
from ridepool.theory.mean_field import DropOffs, measured_drop_offs, solve_mean_field
from ridepool.theory.published import published_p_delay
from ridepool.theory.two_nodes import TwoNodeQueue

TWO_NODE_USAGES = np.arange(1, 100) / 100  # load over capacity
LARGE_FLEET = 2  # in units of B½^(∞)


def analyse(study: AnalysisInput) -> Tables:
    delays = delay_table(study.steady, study.drop_offs(), half_by_load(study.steady))
    return {"two_node_theory": two_node_table(study.steady), "delay_estimates": delays}


def two_node_table(steady: pd.DataFrame) -> pd.DataFrame:
    """A curve over the load for each fleet size and capacity simulated on `two_nodes`."""
    simulated = steady[(steady["network"] == "two_nodes") & (steady["capacity"] <= MAX_SEATS)]
    rows = []
    for capacity, settings in simulated.groupby("capacity"):
        fleet_sizes = settings["fleet_size"].unique()
        for usage in TWO_NODE_USAGES:
            queue = TwoNodeQueue(usage * capacity, capacity)
            point = {"load": queue.load, "mean_queue": queue.mean_queue, "p_delay": queue.p_delay}
            rows += [
                point | {"capacity": capacity, "fleet_size": b, "efficiency": queue.efficiency(b)}
                for b in fleet_sizes
            ]
    return as_table("two_node_theory", rows)


def delay_table(
    steady: pd.DataFrame, drop_offs: Mapping[str, DropOffs], half: Mapping[str, pd.Series]
) -> pd.DataFrame:
    """Each estimate beside the largest steady fleet of a load and capacity."""
    limited = steady.dropna(subset=["capacity", "p_delay"])
    rows = limited.groupby(["network", "load", "capacity"]).tail(1).to_dict("records")
    unlimited = {network: UnlimitedRuns(steady, network) for network in set(limited["network"])}
    for row in rows:
        network = row["network"]
        if met := unlimited[network].at(row["fleet_size"], row["load"]):
            row["p_delay_unlimited_run"] = met.p_delay(row["capacity"])
        limit = half[network].iloc[-1] if network in half else math.inf
        row["large_fleet"] = row["fleet_size"] >= LARGE_FLEET * limit
        try:
            for column, p_delay in _estimates(row, drop_offs.get(network)):
                row[column] = p_delay
        except InputError as error:
            row["note"] = str(error)
    return as_table("delay_estimates", rows)


def _estimates(row: Mapping[str, Any], counted: DropOffs | None) -> Iterator[tuple[str, float]]:
    """The most robust first, so that a failure costs as few as possible."""
    for arrivals in ("regular", "exponential"):
        if counted is not None:
            state = solve_mean_field(row["load"], row["capacity"], counted, arrivals)
            yield f"p_delay_{arrivals}", state.p_delay
            yield f"p_delay_{arrivals}_published", published_p_delay(state)
        if not math.isnan(row["p_dropoff_first"]):
            measured = measured_drop_offs((row["p_dropoff_first"], row["p_dropoff_later"]))
            state = solve_mean_field(row["load"], row["capacity"], measured, arrivals)
            yield f"p_delay_{arrivals}_measured", state.p_delay
