"""The figures of a sweep that is none of the paper's."""

from collections.abc import Iterator
from itertools import chain

import pandas as pd

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.figures.data import POINT, Drawing, StudyData, limited
from ridepool.figures.scaling import COLLAPSE_COLUMNS, collapse_plot, with_universal_line
from ridepool.figures.sweep_curves import plot_sweep
from ridepool.figures.sweep_layout import lay_out
from ridepool.figures.sweep_series import plot_series
from ridepool.figures.theme import NOTE
from ridepool.simulator.dispatchers import dispatcher_named

_EFFICIENCY = (
    "Efficiency is direct travel time over time from request to arrival, ± one standard error."
)

# By whether the dispatcher can reject: the file name's end, what is plotted, title and caption.
_PLOTS = {
    False: [
        ("efficiency", ["efficiency"], "Efficiency", _EFFICIENCY),
        (
            "p_delay",
            ["p_delay"],
            "p_delay",
            "The share of requests whose best offer the seat limit changed.",
        ),
    ],
    # Rejections flatter the rest.
    True: [
        (
            "efficiency",
            ["served_share", "efficiency"],
            "Served share and efficiency",
            f"The share of requests served, and the efficiency among those. {_EFFICIENCY}",
        ),
        (
            "waits",
            ["served_share", "mean_wait", "p95_wait"],
            "Served share and waits",
            "The share of requests served, and how long those riders waited to be picked up.",
        ),
    ],
}


def draw(data: StudyData, sweep: str) -> Iterator[Drawing]:
    rows = data.results[data.results["sweep"] == sweep]
    for drawing in chain(_curves(data, rows), _collapse(data, rows), _series(data, sweep)):
        name, title = f"sweep_{sweep}_{drawing.name}", f"{sweep}: {drawing.title}"
        yield drawing._replace(name=name, title=title)


def _curves(data: StudyData, settings: pd.DataFrame) -> Iterator[Drawing]:
    can_reject = dispatcher_named(settings["dispatcher"].iloc[0]).can_reject
    for name, measures, title, caption in _PLOTS[can_reject]:
        # With unlimited seats p_delay is 0, which needs no panel where there is more to show.
        rows = limited(settings) if name == "p_delay" and len(limited(settings)) else settings
        layout = lay_out(rows)
        figure = plot_sweep(data, layout, measures)
        if note := _left_out(rows, layout.rows):
            figure.supxlabel(note, x=0.01, ha="left", fontsize=7, color=NOTE)
        errors = ["efficiency_stderr"] * ("efficiency" in measures)
        numbers = settings[[*POINT, "rate", "status", "replications", *measures, *errors]]
        yield Drawing(name, title, f"{caption} {note}".strip(), figure, numbers)


def _left_out(rows: pd.DataFrame, shown: pd.DataFrame) -> str:
    counts = shown["status"].value_counts().drop("steady", errors="ignore").sort_index().to_dict()
    counts["for lack of room (see the CSV)"] = len(rows) - len(shown)
    reasons = ", ".join(f"{count:,} {reason}" for reason, count in counts.items() if count)
    return f"Settings not shown: {reasons}." if reasons else ""


def _collapse(data: StudyData, settings: pd.DataFrame) -> Iterator[Drawing]:
    rows = data.collapse(settings)
    if rows.empty:
        return
    caption = (
        "Efficiency against the effective fleet size, B_eff = (1 − p_delay) B, in units of B½, the "
        "fleet that reaches an efficiency of ½ with unlimited seats. Where the scaling law holds, "
        f"all settings fall on one curve; it is not expected to for p_delay > {MAX_P_DELAY} or a "
        "load below 1."
    )
    if not data.derived["universal_function"].empty:
        caption += " The line is fitted to this study's own fleets with unlimited seats."
    numbers = with_universal_line(rows[COLLAPSE_COLUMNS], data)
    yield Drawing("collapse", "The collapse", caption, collapse_plot(data, rows), numbers)


def _series(data: StudyData, sweep: str) -> Iterator[Drawing]:
    rows = data.series[data.series["sweep"] == sweep]
    if not rows.empty:
        caption = (
            "Riders on board or waiting, per vehicle, in the first replication of each setting."
        )
        numbers = rows[[*POINT, "time", "current_load", "scheduled", "occupancy"]]
        yield Drawing("series", "Time series", caption, plot_series(rows), numbers)
