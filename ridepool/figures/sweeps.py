"""The figures of a sweep that is none of the paper's."""

import pandas as pd

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.analysis.results import is_papers_model
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.scaling import COLLAPSE_COLUMNS, collapse_plot, with_universal_line
from ridepool.figures.sweep_curves import plot_series, plot_sweep
from ridepool.figures.sweep_layout import lay_out, with_variants
from ridepool.figures.theme import NOTE
from ridepool.simulator.dispatchers.registry import dispatcher_named
from ridepool.simulator.measuring.outcome import MEASUREMENTS

_EFFICIENCY = (
    "Efficiency is direct travel time over time from request to arrival, ± one standard error."
)

_WAITS = ("served_share", "mean_wait", "p95_wait")
_SERVED = "The share of requests served, and"

# The title and the caption of each plot. The served share leads where rejections flatter the rest.
_TEXTS = {
    ("efficiency",): ("Efficiency", _EFFICIENCY),
    ("p_delay",): ("p_delay", "The share of requests whose best offer a limit changed."),
    ("distance_ratio",): (
        "Distance driven",
        "The fleet's distance over that of the same trips in own cars. Pooling saves distance "
        "below the dotted line. A fleet that never stands drives 1/x (dashed).",
    ),
    ("served_share", "efficiency"): (
        "Served share and efficiency",
        f"{_SERVED} the efficiency among those. {_EFFICIENCY}",
    ),
    _WAITS: (
        "Served share and waits",
        f"{_SERVED} how long those riders waited to be picked up.",
    ),
}


def draw(data: StudyData, sweep: str, plot: str) -> Drawing | None:
    rows = data.results[data.results["sweep"] == sweep]
    if plot == "series":
        drawing = _series(data.series[data.series["sweep"] == sweep], rows)
    else:
        drawing = _collapse(data, rows) if plot == "collapse" else _curves(data, rows, plot)
    return drawing and drawing._replace(title=f"{sweep}: {drawing.title}")


def _curves(data: StudyData, settings: pd.DataFrame, plot: str) -> Drawing | None:
    rejecting = (
        settings["dispatcher"].map(lambda name: dispatcher_named(name).can_reject).astype(bool)
    )
    measures: tuple[str, ...] = _WAITS if plot == "waits" else (plot,)
    if plot == "efficiency" and rejecting.any():
        measures = ("served_share", plot)
    if plot == "p_delay":
        settings = settings[~rejecting | settings["p_delay"].notna()]
    rows = settings
    if settings.empty or (measures not in _TEXTS and settings[plot].isna().all()):
        return None
    # With unlimited seats p_delay is 0, which needs no panel where there is more to show.
    is_limited = settings.reindex(columns=["capacity", "private_share"]).notna().any(axis=1)
    if plot == "p_delay" and is_limited.any():
        rows = settings[is_limited]
    layout = lay_out(rows)
    figure = plot_sweep(data, layout, measures)
    if note := _left_out(rows, layout.rows):
        figure.supxlabel(note, x=0.01, ha="left", fontsize=7, color=NOTE)
    errors = [name for name in (f"{each}_stderr" for each in measures) if name in settings]
    numbers = settings[
        [*POINT, *with_variants(settings)[1], "rate", "status", "replications", *measures, *errors]
    ]
    title, caption = _TEXTS.get(measures) or (plot, f"{MEASUREMENTS[plot]['meaning']}.")
    return Drawing(title, f"{caption} {note}".strip(), figure, numbers)


def _left_out(rows: pd.DataFrame, shown: pd.DataFrame) -> str:
    counts = shown["status"].value_counts().drop("steady", errors="ignore").sort_index().to_dict()
    counts["for lack of room"] = len(rows) - len(shown)
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in counts.items() if count)
    return f"Settings not shown: {reasons}." if reasons else ""


def _collapse(data: StudyData, settings: pd.DataFrame) -> Drawing | None:
    # The analysis keeps one result for each point, and a sweep may hold several.
    analysed = data.derived["collapse"].dropna(subset="half_fleet_size")
    own = settings[is_papers_model(settings)]  # B½ is that model's
    own = own.query("status == 'steady' and not time_series")
    if analysed.empty or own.empty:
        return None
    halves = analysed[["network", "load", "half_fleet_size"]].drop_duplicates()
    fitted = analysed[["network", "setting_id", "universal_efficiency"]]
    rows, options = with_variants(own.merge(halves).merge(fitted, how="left"))
    rows = rows.sort_values(POINT, kind="stable", ignore_index=True)
    rows["scaled_effective_fleet_size"] = rows["effective_fleet_size"] / rows["half_fleet_size"]
    if rows.empty:
        return None
    caption = (
        "Efficiency against the effective fleet size, B_eff = (1 − p_delay) B, in units of B½, the "
        "fleet that reaches an efficiency of ½ with unlimited seats. Where the scaling law holds, "
        f"all settings fall on one curve; it is not expected to for p_delay > {MAX_P_DELAY} or a "
        "load below 1."
    )
    if not data.derived["universal_function"].empty:
        caption += " The line is fitted to this study's own fleets with unlimited seats."
    numbers = with_universal_line(rows[COLLAPSE_COLUMNS + options], data)
    return Drawing("The collapse", caption, collapse_plot(data, rows), numbers)


def _series(rows: pd.DataFrame, settings: pd.DataFrame) -> Drawing | None:
    if rows.empty:
        return None
    caption = "Riders on board or waiting, per vehicle, in the first replication of each setting."
    settings, options = with_variants(settings)
    rows = rows.merge(settings[["network", "setting_id", "variant", *options]])
    numbers = rows[[*POINT, *options, "time", "current_load", "scheduled", "occupancy"]]
    return Drawing("Time series", caption, plot_series(rows), numbers)
