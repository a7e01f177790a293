"""A study's headline numbers, and what to extend where its sweeps are too thin for them."""

import math
from collections.abc import Iterator

import pandas as pd

from ridepool.analysis.collapse import MAX_P_DELAY, claimed_settings
from ridepool.analysis.results import AnalysisInput, Tables, as_table, mean_miss
from ridepool.analysis.universal import universal_points
from ridepool.base.errors import listed
from ridepool.model.derived_tables import MIN_CURVE_FLEETS

Finding = tuple[str, float, str]
MAX_NAMED_NETWORKS = MAX_NAMED_LOADS = 5


def analyse(study: AnalysisInput) -> Tables:
    """Only the numbers that the study has the data for."""
    tables = dict(study.earlier)
    numbers = [*_collapse(tables), *_universal(tables), *_delay(tables), *_fleets(tables)]
    rows = [finding for finding in numbers if not math.isnan(finding[1])]
    rows += [(f"advice_{n}", math.nan, text) for n, text in enumerate(_advice(tables), start=1)]
    table = pd.DataFrame(rows, columns=["name", "value", "description"])
    return {"findings": as_table("findings", table)}


def _collapse(tables: Tables) -> Iterator[Finding]:
    claimed = claimed_settings(tables["collapse"])
    fitted = claimed[~claimed["extrapolated"]]
    yield (
        "collapse_settings",
        len(claimed) or math.nan,
        f"Settings with a seat limit and p_delay ≤ {MAX_P_DELAY} that are compared with E_∞",
    )
    yield (
        "collapse_error",
        mean_miss(fitted["efficiency"], fitted["effective_efficiency"]),
        "Mean difference between E_θ(B) and E_∞(B_eff), where B_eff is within the simulated fleets",
    )
    yield (
        "uncorrected_error",
        mean_miss(fitted["efficiency"], fitted["unlimited_efficiency"]),
        "Mean difference between E_θ(B) and E_∞(B) on the same settings",
    )
    yield (
        "universal_collapse_error",
        mean_miss(fitted["efficiency"], fitted["universal_efficiency"]),
        "Mean difference between E_θ(B) and f(B_eff/B½) on the same settings",
    )


def _universal(tables: Tables) -> Iterator[Finding]:
    points, curve = universal_points(tables["collapse"]), tables["universal_function"]
    yield (
        "universal_error",
        mean_miss(points["efficiency"], points["universal_efficiency"]),
        "Mean difference between E_∞ and the universal function f",
    )
    yield (
        "universal_left_out_error",
        tables["topologies"]["left_out_error"].mean(),
        "Mean difference between E_∞ and f on a network left out of the fit",
    )
    yield (
        "universal_monotone_gap",
        (curve["efficiency"] - curve["monotone_efficiency"]).abs().max(),
        "Largest difference between f by regression and by monotone interpolation",
    )
    yield (
        "counted_half_fleet_error",
        tables["topologies"]["counted_error"].abs().mean(),
        "Mean relative error of B½ from counting shortest paths",
    )


def _delay(tables: Tables) -> Iterator[Finding]:
    large = tables["delay_estimates"].query("large_fleet")
    for arrivals in ("regular", "exponential"):
        yield (
            f"delay_error_{arrivals}",
            mean_miss(large["p_delay"], large[f"p_delay_{arrivals}"]),
            f"Mean error of the mean-field p_delay for large fleets, with {arrivals} arrivals",
        )
    claimed = large[large["p_delay"] <= MAX_P_DELAY].dropna(subset="p_delay_unlimited_run")
    yield (
        "delay_error_unlimited_run",
        mean_miss(claimed["p_delay"], claimed["p_delay_unlimited_run"]),
        f"Mean error of p_delay from unlimited runs, for large fleets with p_delay ≤ {MAX_P_DELAY}",
    )
    yield (
        "delay_error_regular_alongside",
        mean_miss(claimed["p_delay"], claimed["p_delay_regular"]),
        "Mean error of the mean field with regular arrivals on the same settings",
    )


def _fleets(tables: Tables) -> Iterator[Finding]:
    # On two nodes a handful of vehicles is enough, so one more or less would swamp the mean.
    fleets = tables["required_fleets"].query("network != 'two_nodes'")
    errors = fleets["prediction_error"].abs()
    label = "Mean relative error of the predicted fleet"
    yield "required_fleet_error", errors.mean(), f"{label}, two_nodes aside"
    yield (
        "required_fleet_error_one_seat",
        errors[fleets["capacity"].isin([1])].mean(),
        f"{label} for vehicles with one seat, two_nodes aside",
    )
    yield (
        "required_fleet_error_unlimited_run",
        fleets["unlimited_run_error"].abs().mean(),
        f"{label} from each network's unlimited runs, two_nodes aside",
    )
    yield (
        "required_fleet_error_alongside",
        errors[fleets["unlimited_run_error"].notna()].mean(),
        f"{label} from f, B½ and the mean field on the same questions",
    )


def _advice(tables: Tables) -> Iterator[str]:
    """Each piece of advice once, with the networks and the loads that it concerns."""
    # A stray load without a value is no reason for advice where the network's others have one.
    with_half = tables["topologies"].dropna(subset="limit_load").set_index("network")["limit_load"]
    half = tables["half_efficiency"]
    half = half[~(half["load"] < half["network"].map(with_half).astype(float))]
    limited = tables["collapse"].dropna(subset="capacity")
    is_thin = limited.groupby("network")["effective_efficiency"].transform("count") == 0
    thin = f"The collapse needs {MIN_CURVE_FLEETS} or more fleets of unlimited capacity at a load."
    noted = [
        half,
        limited[is_thin].assign(note=thin),
        tables["topologies"],
        tables["required_fleets"],
    ]
    rows = pd.concat(each.reindex(columns=["note", "network", "load"]) for each in noted)
    for note, own in rows.groupby("note"):
        places = [_place(str(name), at["load"]) for name, at in own.groupby("network")]
        named, others = ", ".join(places[:MAX_NAMED_NETWORKS]), len(places) - MAX_NAMED_NETWORKS
        yield f"{named} and {others} more: {note}" if others > 0 else f"{named}: {note}"


def _place(network: str, loads: pd.Series) -> str:
    words = [f"{load:.4g}" for load in sorted(set(loads.dropna()))]
    named = f"{words[0]} to {words[-1]}" if words[MAX_NAMED_LOADS:] else words and listed(words)
    return f"{network} at load{'s' * (len(words) > 1)} {named}" if words else network
