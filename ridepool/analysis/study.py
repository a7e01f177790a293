"""Every analysis of a study, in one call."""

from collections.abc import Mapping

import pandas as pd

from ridepool.analysis.collapse import scaled_settings, with_unlimited_efficiencies
from ridepool.analysis.findings import findings_table
from ridepool.analysis.fleet_estimate import MIN_UNIVERSAL_LOAD
from ridepool.analysis.fleet_search import FleetQuestion, SearchResult
from ridepool.analysis.half_efficiency import half_by_load, half_efficiency_table
from ridepool.analysis.queueing import delay_table, two_node_table
from ridepool.analysis.required_fleets import required_fleet_table
from ridepool.analysis.results import as_table, steady_settings
from ridepool.analysis.universal import (
    fit_universal,
    left_out_errors,
    universal_curve,
    universal_points,
)
from ridepool.model.scenario import Scenario
from ridepool.theory.hops import counted_drop_offs
from ridepool.theory.mean_field import DropOffs
from ridepool.theory.path_cover import counted_half_fleet_size


def analyse(
    results: pd.DataFrame,
    scenarios: Mapping[str, Scenario],
    searched: Mapping[FleetQuestion, SearchResult] | None = None,
) -> dict[str, pd.DataFrame]:
    """All the `TABLES`, from rows of the `results` view that used the paper's dispatcher.

    `scenarios` has an entry for each `network`. What the results are too thin for is left
    empty, and `findings` says what to extend.
    """
    searched = searched or {}
    steady = steady_settings(results)
    networks = {*steady["network"], *(question.network for question in searched)}
    drop_offs = {network: counted_drop_offs(scenarios[network]) for network in networks}
    half_efficiency, half = half_efficiency_table(steady), half_by_load(steady)

    collapse = with_unlimited_efficiencies(scaled_settings(steady, half_efficiency))
    points = universal_points(collapse)
    fit = fit_universal(points)
    universal = as_table("universal_function", universal_curve(points, fit) if fit else [])
    if fit:
        pooled = collapse["scaled_effective_fleet_size"].where(steady["load"] >= MIN_UNIVERSAL_LOAD)
        collapse["universal_efficiency"] = fit(pooled)

    errors = left_out_errors(points)
    topologies = [
        {"network": network, "left_out_error": errors.get(network)}
        | _topology(scenarios[network], drop_offs[network], half.get(network))
        for network in networks
    ]
    tables = {
        "half_efficiency": half_efficiency,
        "topologies": as_table("topologies", topologies),
        "collapse": as_table("collapse", collapse),
        "universal_function": universal,
        "two_node_theory": two_node_table(steady),
        "delay_estimates": delay_table(steady, drop_offs, half),
        "required_fleets": required_fleet_table(searched, scenarios, drop_offs, half, universal),
    }
    return tables | {"findings": findings_table(tables)}


def _topology(scenario: Scenario, drop_offs: DropOffs, half: pd.Series | None) -> dict[str, float]:
    counted = counted_half_fleet_size(scenario)
    row = {
        "mean_hops": drop_offs.mean_hops,
        "p_dropoff_first": drop_offs.first,
        "p_dropoff_later": drop_offs.later,
        "counted_half_fleet_size": counted,
    }
    if half is not None:
        row["limit_load"], row["limit_half_fleet_size"] = half.index[-1], half.iloc[-1]
        row["counted_error"] = counted / half.iloc[-1] - 1
    return row
