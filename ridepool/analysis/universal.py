"""The universal function: E = f(B / B½) for unlimited vehicles on any network."""

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator
from scipy.optimize import isotonic_regression

from ridepool.analysis.fleet_estimate import MIN_UNIVERSAL_LOAD, closed_form
from ridepool.analysis.regression import EfficiencyRegression
from ridepool.analysis.results import mean_miss
from ridepool.model.derived_tables import MIN_CURVE_FLEETS

LAYERS = (80, 20, 10, 5)
PENALTY = 1e-4
ITERATIONS = 100
CURVE_POINTS = 200
MONOTONE_BIN = 0.4  # in log(B / B½)
MAX_FOLDS = 12


def universal_points(scaled: pd.DataFrame) -> pd.DataFrame:
    """The settings behind f: well-sampled unlimited curves at loads where rides are pooled."""
    rows = scaled[scaled["capacity"].isna() & (scaled["load"] >= MIN_UNIVERSAL_LOAD)]
    rows = rows.dropna(subset="scaled_fleet_size")
    fleets = rows.groupby(["network", "load"])["fleet_size"].transform("size")
    return rows[fleets >= MIN_CURVE_FLEETS]


def fit_universal(points: pd.DataFrame) -> EfficiencyRegression | None:
    if points.empty:
        return None
    return EfficiencyRegression(
        points["scaled_fleet_size"], points["efficiency"], LAYERS, PENALTY, ITERATIONS
    )


def left_out_efficiencies(points: pd.DataFrame) -> pd.Series:
    """f at each point, fitted without that point's network. Many networks share the folds."""
    predicted = pd.Series(np.nan, index=points.index)
    folds = pd.factorize(points["network"])[0] % MAX_FOLDS
    for fold, left_out in points.groupby(folds):
        if fit := fit_universal(points[folds != fold]):
            predicted[left_out.index] = fit(left_out["scaled_fleet_size"])
    return predicted


def left_out_errors(points: pd.DataFrame) -> dict[str, float]:
    predicted = left_out_efficiencies(points)
    return {
        network: mean_miss(rows["efficiency"], predicted[rows.index])
        for network, rows in points.groupby("network")
    }


def monotone_efficiencies(points: pd.DataFrame, scaled_fleet_sizes: np.ndarray) -> np.ndarray:
    """A check on the regression that cannot wiggle: PCHIP through isotonic means of bins."""
    positions = np.log(points["scaled_fleet_size"])
    bins = points.assign(position=positions).groupby(np.rint(positions / MONOTONE_BIN))
    if bins.ngroups < 2:
        return np.full(len(scaled_fleet_sizes), np.nan)
    rising = isotonic_regression(bins["efficiency"].mean(), weights=bins.size()).x
    curve = PchipInterpolator(bins["position"].mean(), rising, extrapolate=False)
    return curve(np.log(scaled_fleet_sizes))


def universal_curve(points: pd.DataFrame, fit: EfficiencyRegression) -> pd.DataFrame:
    sizes = np.geomspace(fit.smallest, fit.largest, CURVE_POINTS)
    return pd.DataFrame(
        {
            "scaled_fleet_size": sizes,
            "efficiency": fit(sizes),
            "monotone_efficiency": monotone_efficiencies(points, sizes),
            "closed_form_efficiency": [closed_form(size) for size in sizes],
        }
    )


def scaled_size_for(curve: pd.DataFrame, efficiency: float) -> float | None:
    """f⁻¹: where the curve first reaches an efficiency, or None if that is outside its range."""
    reached = np.maximum.accumulate(curve["efficiency"].to_numpy())
    if len(reached) == 0 or not reached[0] <= efficiency <= reached[-1]:
        return None
    return float(np.exp(np.interp(efficiency, reached, np.log(curve["scaled_fleet_size"]))))
