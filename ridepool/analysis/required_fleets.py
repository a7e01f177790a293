"""B_req from a study's f and B½, beside the fleet that direct search found."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from ridepool.analysis.fleet_estimate import (
    DelayEstimate,
    FleetEstimate,
    mean_field_delay,
    required_fleet,
)
from ridepool.analysis.fleet_search import FleetQuestion
from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.results import AnalysisInput, Tables, as_table
from ridepool.analysis.universal import scaled_size_for
from ridepool.analysis.unlimited_runs import UnlimitedRuns


def predict_fleet(
    question: FleetQuestion,
    offered_load: float,
    delay: DelayEstimate,
    half: pd.Series | None,
    universal: pd.DataFrame,
) -> FleetEstimate:
    """`half` is B½ by load: straight between the simulated loads, and level beyond them."""
    scaled = scaled_size_for(universal, question.target_efficiency)
    if half is None:
        return FleetEstimate(None, note="A prediction needs B½: sweep unlimited capacity here.")
    if scaled is None:
        note = "The universal function doesn't reach the target: widen the unlimited fleets."
        return FleetEstimate(None, note=note)
    estimate = required_fleet(
        offered_load,
        question.capacity,
        scaled,
        lambda load: float(np.interp(load, half.index, half)),
        delay,
    )
    if (
        estimate.fleet_size
        and not half.index[0] <= offered_load / estimate.fleet_size <= half.index[-1]
    ):
        side = "lower" if offered_load / estimate.fleet_size < half.index[0] else "higher"
        note = f"The prediction needs B½ beyond the simulated loads: add {side} ones."
        return estimate._replace(extrapolated=True, note=note)
    return estimate


def predict_from_unlimited_runs(
    question: FleetQuestion, offered_load: float, runs: UnlimitedRuns
) -> FleetEstimate:
    """The network's own efficiencies replace f and B½, and its riders met the mean field."""
    fleets = runs.fleets_reaching(question.target_efficiency)
    if len(fleets) < 2 or not runs.has_riders_met:
        return FleetEstimate(None)
    curve, (lowest, highest) = PchipInterpolator(fleets.index, fleets), fleets.index[[0, -1]]
    estimate = required_fleet(
        offered_load,
        question.capacity,
        1,
        lambda load: float(curve(np.clip(load, lowest, highest))),
        runs.delay_estimate(question.capacity),
    )
    is_within = estimate.fleet_size and lowest <= offered_load / estimate.fleet_size <= highest
    return estimate if is_within else FleetEstimate(None)


def analyse(study: AnalysisInput) -> Tables:
    drop_offs, half_by_network = study.drop_offs(), half_by_load(study.steady)
    universal, rows = study.earlier["universal_function"], []
    runs = {network: UnlimitedRuns(study.steady, network) for network in drop_offs}
    for question, found in study.searched.items():
        offered_load = study.scenarios[question.network].load_at(question.rate, 1)
        half = half_by_network.get(question.network)
        delay = mean_field_delay(question.capacity, drop_offs[question.network], question.arrivals)
        predicted, with_limit = (
            predict_fleet(question, offered_load, delay, known, universal)
            for known in (half, None if half is None else half.tail(1))
        )
        from_runs = predict_from_unlimited_runs(question, offered_load, runs[question.network])
        rows.append(
            vars(question)
            | {
                "simulated_fleet_size": found.fleet_size,
                "simulated_efficiency": found.efficiency,
                "predicted_fleet_size": predicted.fleet_size,
                "predicted_p_delay": predicted.p_delay,
                "limit_predicted_fleet_size": with_limit.fleet_size,
                "extrapolated": predicted.extrapolated,
                "note": " ".join(filter(None, [found.note, predicted.note])) or None,
                "unlimited_run_fleet_size": from_runs.fleet_size,
                "unlimited_run_p_delay": from_runs.p_delay,
            }
        )
    table = as_table("required_fleets", rows)
    fleets = table.filter(like="_fleet_size").astype(float)
    errors = fleets.div(fleets["simulated_fleet_size"], axis=0) - 1
    table["prediction_error"] = errors["predicted_fleet_size"]
    table["unlimited_run_error"] = errors["unlimited_run_fleet_size"]
    return {"required_fleets": table}
