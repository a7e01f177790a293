"""B_req from a study's f and B½, beside the fleet that direct search found."""

import numpy as np
import pandas as pd

from ridepool.analysis.fleet_estimate import FleetEstimate, required_fleet
from ridepool.analysis.fleet_search import FleetQuestion
from ridepool.analysis.half_efficiency import half_by_load
from ridepool.analysis.results import AnalysisInput, Tables, as_table
from ridepool.analysis.universal import scaled_size_for
from ridepool.theory.mean_field import DropOffs


def predict_fleet(
    question: FleetQuestion,
    offered_load: float,
    drop_offs: DropOffs,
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
        drop_offs,
        question.arrivals,
    )
    if (
        estimate.fleet_size
        and not half.index[0] <= offered_load / estimate.fleet_size <= half.index[-1]
    ):
        side = "lower" if offered_load / estimate.fleet_size < half.index[0] else "higher"
        note = f"The prediction needs B½ beyond the simulated loads: add {side} ones."
        return estimate._replace(extrapolated=True, note=note)
    return estimate


def analyse(study: AnalysisInput) -> Tables:
    drop_offs, half_by_network = study.drop_offs(), half_by_load(study.steady)
    universal, rows = study.earlier["universal_function"], []
    for question, found in study.searched.items():
        offered_load = study.scenarios[question.network].load_at(question.rate, 1)
        half = half_by_network.get(question.network)
        predicted, with_limit = (
            predict_fleet(question, offered_load, drop_offs[question.network], known, universal)
            for known in (half, None if half is None else half.tail(1))
        )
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
            }
        )
    table = as_table("required_fleets", rows)
    fleets = table[["predicted_fleet_size", "simulated_fleet_size"]].astype(float)
    errors = fleets["predicted_fleet_size"] / fleets["simulated_fleet_size"] - 1
    return {"required_fleets": table.assign(prediction_error=errors)}
