"""A test of E_θ(B) ≈ E_∞((1 − p_delay) B) for any dispatcher and demand, with its errors."""

import json

import numpy as np
import pandas as pd
from scipy.interpolate import PchipInterpolator

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.results import AnalysisInput, Tables, as_table, telling_apart
from ridepool.model.derived_tables import MIN_CURVE_FLEETS
from ridepool.model.sharing import LIMITS
from ridepool.simulator.dispatchers.registry import dispatcher_options

LEAST_SERVED = 0.99  # the efficiency counts only those served, so rejecting riders flatters it
LEAST_P_DELAY = 0.05  # below it the law holds trivially, which would flatter a summary
CASE = ["network", "dispatcher", "variant"]
TAIL = "p95_extra_time"


def analyse(study: AnalysisInput) -> Tables:
    tests = as_table("law_tests", law_tests(study.any_dispatcher))
    return {"law_tests": tests, "law_summary": as_table("law_summary", law_summary(tests))}


def law_tests(results: pd.DataFrame) -> pd.DataFrame:
    """Each steady setting with a limit and a p_delay, beside its unlimited fleets."""
    steady = results[(results["status"] == "steady") & (results["efficiency"] > 0)]
    if steady.empty:
        return steady
    options = pd.DataFrame(map(json.loads, steady["dispatcher_options"]), index=steady.index)
    options = options.drop(columns="measure_p_delay", errors="ignore").assign(start=steady["start"])
    limits = options.reindex(columns=LIMITS)
    rows = steady.assign(
        variant=_variants(steady, options),
        rules=_variants(steady, options.drop(columns=[*LIMITS], errors="ignore")),
        is_limited=steady["capacity"].notna() | limits["private_share"].notna(),
        has_groups=limits["group_shares"].map(np.size) > 1,
        **{TAIL: steady.reindex(columns=[TAIL])[TAIL].astype(float)},
    ).sort_values("requests", kind="stable")
    rows = rows.drop_duplicates([*CASE, "fleet_size", "load", "capacity"], keep="last")
    families = rows.groupby(["network", "dispatcher", "rules", "load"])
    return pd.concat(_compared(family) for _, family in families)


def _variants(rows: pd.DataFrame, options: pd.DataFrame) -> pd.Series:
    """The options that tell a dispatcher's settings on one network apart, as text."""
    is_named = options.notna() | ~options.columns.isin(LIMITS)
    options = options.map(lambda value: "none" if value != value else str(value).removesuffix(".0"))
    names = dict.fromkeys([*dispatcher_options(), *options])  # a later default follows an earlier
    options = options[telling_apart(options.join(rows[CASE[:2]]), CASE[:2], names)]
    if options.empty:
        return pd.Series("", rows.index)
    differs = options.groupby([rows["network"], rows["dispatcher"]]).transform("nunique") > 1
    words = (options.columns + " = " + options).where(differs & is_named[options.columns])
    return pd.Series([", ".join(filter(pd.notna, row)) for row in words.to_numpy()], rows.index)


def _compared(family: pd.DataFrame) -> pd.DataFrame:
    """Settings that differ only in their fleet size and their limits."""
    rows = family[family["is_limited"]].dropna(subset="p_delay")
    # With unlimited seats, groups are as good as plain requests.
    curve = family[~family["is_limited"] & (family["served_share"] >= LEAST_SERVED)]
    curve = curve.sort_values(["fleet_size", "has_groups"]).drop_duplicates("fleet_size")
    effective = np.log(rows["effective_fleet_size"].astype(float).clip(lower=0.1))
    for measure in ("efficiency", TAIL):
        rows[f"unlimited_{measure}"] = _between(curve, measure, np.log(rows["fleet_size"]))
        rows[f"effective_{measure}"] = _between(curve, measure, effective)
    errors = np.log(curve["fleet_size"]), curve["efficiency_stderr"].astype(float)
    error = np.interp(effective, *errors) if len(curve) else np.nan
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


def _between(curve: pd.DataFrame, measure: str, log_sizes: pd.Series) -> np.ndarray | float:
    """Not by the paper's regression: under other dispatchers, a curve can have any shape."""
    if len(curve := curve[curve[measure] > 0]) < MIN_CURVE_FLEETS:
        return np.nan
    # The tail falls nearly as a power of the fleet size.
    there, back = (np.log, np.exp) if measure == TAIL else (np.asarray, np.asarray)
    known = np.log(curve["fleet_size"]), there(curve[measure])
    return back(PchipInterpolator(*known, extrapolate=False)(log_sizes))


def telling(tests: pd.DataFrame) -> pd.DataFrame:
    return tests[tests["miss"].notna() & (tests["p_delay"] >= LEAST_P_DELAY)]


def law_summary(tests: pd.DataFrame) -> pd.DataFrame:
    rows = telling(tests)
    rows = rows.assign(
        size=rows["miss"].abs(),
        cost=(rows["efficiency"] - rows["unlimited_efficiency"]).abs(),
        tail=(rows[f"effective_{TAIL}"] / rows[TAIL] - 1).abs(),
        whole_tail=(rows[f"unlimited_{TAIL}"] / rows[TAIL] - 1).abs(),
    )
    summary = rows.groupby(CASE).agg(
        settings=("miss", "size"),
        mean_miss=("size", "mean"),
        largest_miss=("size", "max"),
        bias=("miss", "mean"),
        mean_stderr=("miss_stderr", "mean"),
        uncorrected_miss=("cost", "mean"),
        tail_error=("tail", "mean"),
        uncorrected_tail_error=("whole_tail", "mean"),
    )
    every_case = tests.groupby(CASE).agg(left_out=("note", "count")).join(summary)
    return every_case.fillna({"settings": 0}).reset_index()
