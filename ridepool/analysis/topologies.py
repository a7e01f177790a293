"""For each network: B½ as simulated and as counted from paths, and how well f fits without it."""

from ridepool.analysis.collapse import scaled_settings
from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.results import AnalysisInput, Tables, as_table
from ridepool.analysis.universal import left_out_errors, universal_points
from ridepool.theory.path_cover import counted_half_fleet_size


def analyse(study: AnalysisInput) -> Tables:
    errors = left_out_errors(universal_points(scaled_settings(study)))
    half_by_network, rows = half_by_load(study.steady), []
    for network, drop_offs in study.drop_offs().items():
        counted = counted_half_fleet_size(study.scenarios[network])
        row = {
            "network": network,
            "left_out_error": errors.get(network),
            "mean_hops": drop_offs.mean_hops,
            "p_dropoff_first": drop_offs.first,
            "p_dropoff_later": drop_offs.later,
            "counted_half_fleet_size": counted,
        }
        if (half := half_by_network.get(network)) is not None:
            row["limit_load"], row["limit_half_fleet_size"] = half.index[-1], half.iloc[-1]
            row["counted_error"] = counted / half.iloc[-1] - 1
        rows.append(row)
    return {"topologies": as_table("topologies", rows)}
