"""What a study found, in a few sentences for the top of its report."""

import pandas as pd

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.law import LEAST_P_DELAY, telling
from ridepool.analysis.results import mean_miss
from ridepool.analysis.topologies import LEAST_LIMIT_LOAD
from ridepool.figures.data import StudyData
from ridepool.simulator.dispatchers.registry import PAPERS_DISPATCHER

MAX_LISTED = 5
CLAIM = "The paper claims that a fleet with a seat limit performs like a smaller one without."


def summary(data: StudyData) -> list[str]:
    found = data.derived["findings"].dropna(subset="value").set_index("name")["value"].to_dict()
    sentences = []
    if {"collapse_error", "uncorrected_error"} <= found.keys():
        sentences.append(
            f"With its dispatcher, that misses the efficiency by {found['collapse_error']:.2g} on "
            f"average, while ignoring the seat limit misses it by {found['uncorrected_error']:.2g}."
        )
    sentences += _other_dispatchers(data.derived["law_tests"])[:MAX_LISTED]
    if sentences:
        sentences.insert(0, CLAIM)
    if len(topologies := data.derived["topologies"].dropna(subset="limit_half_fleet_size")):
        guessed = data.derived["half_efficiency"].query("extrapolated == 1")
        guesses = set(zip(guessed["network"], guessed["load"], strict=True))
        ranked = topologies.sort_values("limit_half_fleet_size").itertuples()
        first, *others = (
            f"{row.limit_half_fleet_size:,.1f} on {row.network}"
            + " (extrapolated)" * ((row.network, row.limit_load) in guesses)
            for row in ranked
        )
        extent = f"ranges from {first} to {others[-1]}" if others else f"is {first}"
        sentences.append(
            f"At the highest load, the fleet B½ that reaches an efficiency of ½ {extent}."
        )
        if topologies["note"].notna().any():
            sentences.append(f"Below a load of {LEAST_LIMIT_LOAD}, that is still short of B½^(∞).")
    if (error := found.get("delay_error_regular")) is not None:
        sentences.append(
            f"In large fleets, the mean field misses p_delay by {error:.2g} on average."
        )
    if (alongside := found.get("delay_error_regular_alongside")) is not None:
        sentences.append(
            f"Up to p_delay = {MAX_P_DELAY}, the estimate from unlimited runs misses it by "
            f"{found['delay_error_unlimited_run']:.2g}, and the mean field by {alongside:.2g}."
        )
    if (error := found.get("required_fleet_error")) is not None:
        sentences.append(f"The scaling law misses the required fleet by {error:.1%} on average.")
    if (alongside := found.get("required_fleet_error_alongside")) is not None:
        sentences.append(
            "Where a network's own unlimited runs can replace the universal function, that changes "
            f"from {alongside:.1%} to {found['required_fleet_error_unlimited_run']:.1%}."
        )
    return sentences or _ranges(data.results.query("status == 'steady'"))


def _other_dispatchers(tests: pd.DataFrame) -> list[str]:
    sentences = []
    for name, rows in tests[tests["dispatcher"] != PAPERS_DISPATCHER.name].groupby("dispatcher"):
        if len(compared := telling(rows)):
            ignored = mean_miss(compared["efficiency"], compared["unlimited_efficiency"])
            sentences.append(
                f"With {name}, it misses by {compared['miss'].abs().mean():.2g} on average, and "
                f"ignoring the seat limit by {ignored:.2g}."
            )
        else:
            notes = rows["note"].fillna(f"Its p_delay is below {LEAST_P_DELAY}.")
            sentences.append(
                f"With {name}, no setting tests it. The most common reason: {notes.mode()[0]}"
            )
    return sentences


def _ranges(steady: pd.DataFrame) -> list[str]:
    """For a study without the paper's analysis."""
    sentences = []
    for sweep, rows in steady.dropna(subset="efficiency").groupby("sweep"):
        served, efficiency = rows["served_share"], rows["efficiency"]
        sentences.append(
            f"In the sweep {sweep}, the served share is {_span(served, '.0%')}, and the "
            f"efficiency is {_span(efficiency, '.2f')}."
        )
    return sentences[:MAX_LISTED]


def _span(values: pd.Series, pattern: str) -> str:
    return " to ".join(dict.fromkeys(format(end, pattern) for end in (values.min(), values.max())))
