"""A test of E_θ(B) ≈ E_∞((1 − p_delay) B) for any dispatcher and demand, with its errors."""

import json

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.results import AnalysisInput, Tables, as_table, telling_apart
from ridepool.model.derived_tables import MIN_CURVE_FLEETS
from ridepool.simulator.dispatchers.registry import dispatcher_options

LEAST_SERVED = 0.99  # the efficiency counts only those served, so rejecting riders flatters it
LEAST_P_DELAY = 0.05  # below it the law holds trivially, which would flatter a summary
CASE = ["network", "dispatcher", "variant"]


def analyse(study: AnalysisInput) -> Tables:
    tests = as_table("law_tests", law_tests(study.any_dispatcher))
    return {"law_tests": tests, "law_summary": as_table("law_summary", law_summary(tests))}


def law_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Each steady setting with a seat limit and a p_delay, beside its unlimited fleets."""
    steady = results[(results["status"] == "steady") & (results["efficiency"] > 0)]
    if steady.empty:
        return steady
    rows = steady.assign(variant=_variants(steady)).sort_values("requests", kind="stable")
    rows = rows.drop_duplicates([*CASE, "fleet_size", "load", "capacity"], keep="last")
    return pd.concat(_compared(family) for _, family in rows.groupby([*CASE, "load"]))


def _variants(rows: pd.DataFrame) -> pd.Series:
    """The options that tell a dispatcher's settings on one network apart, as text."""
    options = pd.DataFrame(map(json.loads, rows["dispatcher_options"]), index=rows.index)
    options = options.drop(columns="measure_p_delay", errors="ignore").assign(start=rows["start"])
    options = options.map(lambda value: "none" if value != value else str(value).removesuffix(".0"))
    names = dict.fromkeys([*dispatcher_options(), *options])  # a later default follows an earlier
    options = options[telling_apart(options.join(rows[CASE[:2]]), CASE[:2], names)]
    if options.empty:
        return pd.Series("", rows.index)
    differs = options.groupby([rows["network"], rows["dispatcher"]]).transform("nunique") > 1
    words = (options.columns + " = " + options).where(differs)
    return pd.Series([", ".join(filter(pd.notna, row)) for row in words.to_numpy()], rows.index)


def _compared(family: pd.DataFrame) -> pd.DataFrame:
    """Settings that differ only in their fleet size and capacity."""
    rows = family.dropna(subset=["capacity", "p_delay"])
    curve = family[family["capacity"].isna() & (family["served_share"] >= LEAST_SERVED)]
    curve, effective = curve.sort_values("fleet_size"), rows["effective_fleet_size"].astype(float)
    rows = rows.assign(unlimited_efficiency=np.nan, effective_efficiency=np.nan, miss_stderr=np.nan)
    if len(curve) >= MIN_CURVE_FLEETS:
        # Not the paper's regression: under other dispatchers, a curve can have any shape.
        sizes, at = np.log(curve["fleet_size"]), np.log(effective.clip(lower=0.1))
        efficiency = PchipInterpolator(sizes, curve["efficiency"], extrapolate=False)
        rows["unlimited_efficiency"] = efficiency(np.log(rows["fleet_size"]))
        rows["effective_efficiency"] = efficiency(at)
        error = np.interp(at, sizes, curve["efficiency_stderr"].astype(float))
        rows["miss_stderr"] = np.hypot(rows["efficiency_stderr"].astype(float), error)
    served = f"{LEAST_SERVED:.0%} of the requests"
    unlimited = f"It needs {{}} with unlimited seats that serve {served}."
    reasons = {
        f"It serves under {served}.": rows["served_share"] < LEAST_SERVED,
        f"The paper makes no claim for p_delay > {MAX_P_DELAY}.": rows["p_delay"] > MAX_P_DELAY,
        unlimited.format(f"{MIN_CURVE_FLEETS} fleets"): len(curve) < MIN_CURVE_FLEETS,
        unlimited.format("larger fleets"): rows["fleet_size"] > curve["fleet_size"].max(),
        unlimited.format("fleets as small as B_eff"): rows["effective_efficiency"].isna(),
    }
    applies = pd.DataFrame(reasons)
    rows["note"] = applies.idxmax(axis=1).where(applies.any(axis=1))
    rows["miss"] = (rows["efficiency"] - rows["effective_efficiency"]).where(rows["note"].isna())
    rows["miss_stderr"] = rows["miss_stderr"].where(rows["note"].isna())
    return rows


def telling(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["miss"].notna() & (tests["p_delay"] >= LEAST_P_DELAY)]


def law_summary(tests: pd.DataFrame) -> pd.DataFrame:
    rows = telling(tests)
    rows = rows.assign(
        size=rows["miss"].abs(), cost=(rows["efficiency"] - rows["unlimited_efficiency"]).abs()
    )
    summary = rows.groupby(CASE).agg(
        settings=("miss", "size"),
        mean_miss=("size", "mean"),
        largest_miss=("size", "max"),
        bias=("miss", "mean"),
        mean_stderr=("miss_stderr", "mean"),
        uncorrected_miss=("cost", "mean"),
    )
    every_case = tests.groupby(CASE).agg(left_out=("note", "count")).join(summary)
    return every_case.fillna({"settings": 0}).reset_index()
