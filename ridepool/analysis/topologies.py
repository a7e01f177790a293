"""For each network: B½ as simulated and as counted from paths, and how well f fits without it."""

from typing import Any

from ridepool.analysis.collapse import scaled_settings
from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.results import AnalysisInput, Tables, as_table
from ridepool.analysis.universal import left_out_errors, universal_points
from ridepool.theory.path_cover import counted_half_fleet_size

LEAST_LIMIT_LOAD = 6
TOO_LOW = (
    f"B½ still rises up to a load of about {LEAST_LIMIT_LOAD}, so B½^(∞) needs unlimited fleets "
    "at that load or above."
)


def analyse(study: AnalysisInput) -> Tables:
    errors = left_out_errors(universal_points(scaled_settings(study)))
    half_by_network, counted, rows = half_by_load(study.steady), study.drop_offs(), []
    for network in study.networks:
        row: dict[str, Any] = {"network": network, "left_out_error": errors.get(network)}
        if drop_offs := counted.get(network):
            row["mean_hops"] = drop_offs.mean_hops
            row["p_dropoff_first"], row["p_dropoff_later"] = drop_offs.first, drop_offs.later
            row["counted_half_fleet_size"] = counted_half_fleet_size(study.scenarios[network])
        if (half := half_by_network.get(network)) is not None:
            row["limit_load"], row["limit_half_fleet_size"] = half.index[-1], half.iloc[-1]
            if row["limit_load"] < LEAST_LIMIT_LOAD:
                row["note"] = TOO_LOW
            elif drop_offs:
                row["counted_error"] = row["counted_half_fleet_size"] / half.iloc[-1] - 1
        rows.append(row)
    return {"topologies": as_table("topologies", rows)}
