"""The paper's central claim: limited seats act as a smaller fleet, E_θ(B) = E_∞(B_eff)."""

import numpy as np
import pandas as pd

from ridepool.analysis.fleet_estimate import MIN_UNIVERSAL_LOAD
from ridepool.analysis.regression import EfficiencyRegression
from ridepool.analysis.results import (
    AnalysisInput,
    Tables,
    as_table,
    unlimited_curves,
)
from ridepool.analysis.universal import fit_universal, universal_curve, universal_points
from ridepool.model.derived_tables import MIN_CURVE_FLEETS

LAYERS = (5, 10, 5)
PENALTY = 1e-4
ITERATIONS = 100
MAX_P_DELAY = 0.8  # beyond it, the paper doesn't claim the collapse


def analyse(study: AnalysisInput) -> Tables:
    rows = with_unlimited_efficiencies(scaled_settings(study))
    points = universal_points(rows)
    if fit := fit_universal(points):
        pooled = rows["scaled_effective_fleet_size"].where(rows["load"] >= MIN_UNIVERSAL_LOAD)
        rows["universal_efficiency"] = fit(pooled)
    curve = as_table("universal_function", universal_curve(points, fit) if fit else [])
    return {"collapse": as_table("collapse", rows), "universal_function": curve}


def scaled_settings(study: AnalysisInput) -> pd.DataFrame:
    """The steady settings with B_eff, and both fleet sizes in units of B½(T, x)."""
    half = (
        study.earlier["half_efficiency"].set_index(["network", "load"])["half_fleet_size"].to_dict()
    )
    rows = study.steady.copy()
    keys = zip(rows["network"], rows["load"], strict=True)
    rows["half_fleet_size"] = np.array([half.get(key, np.nan) for key in keys], dtype=float)
    rows["effective_fleet_size"] = (1 - rows["p_delay"]) * rows["fleet_size"]
    rows["scaled_fleet_size"] = rows["fleet_size"] / rows["half_fleet_size"]
    rows["scaled_effective_fleet_size"] = rows["effective_fleet_size"] / rows["half_fleet_size"]
    return rows


def with_unlimited_efficiencies(scaled: pd.DataFrame) -> pd.DataFrame:
    """Add E_∞(B) and E_∞(B_eff) to the limited settings, by a regression per network and load."""
    rows = scaled.assign(
        unlimited_efficiency=np.nan, effective_efficiency=np.nan, extrapolated=False
    )
    curves = unlimited_curves(scaled)
    for key, limited in scaled.dropna(subset="capacity").groupby(["network", "load"]):
        if len(curves.get(key, ())) < MIN_CURVE_FLEETS:
            continue
        curve = curves[key]
        fit = EfficiencyRegression(
            curve["fleet_size"], curve["efficiency"], LAYERS, PENALTY, ITERATIONS
        )
        effective = limited["effective_fleet_size"]
        rows.loc[limited.index, "unlimited_efficiency"] = fit(limited["fleet_size"])
        rows.loc[limited.index, "effective_efficiency"] = fit(effective, extrapolate=True)
        rows.loc[limited.index, "extrapolated"] = ~fit.covers(effective)
    return rows


def claimed_settings(collapse: pd.DataFrame) -> pd.DataFrame:
    """The limited settings for which the paper claims the collapse, and E_∞(B_eff) is known."""
    return collapse[collapse["p_delay"] <= MAX_P_DELAY].dropna(subset="effective_efficiency")
