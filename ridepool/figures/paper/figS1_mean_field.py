"""Figure S1: p_delay by the mean field, in two variants, and from a run with unlimited seats."""

import pandas as pd

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.theme import INK, PALETTE, new_figure

_EXPONENTIAL = "#aaaaaa"


def large_fleets(data: StudyData) -> pd.DataFrame:
    """The estimates for the networks, loads and capacities of this figure's sweeps."""
    rows = data.derived["delay_estimates"]
    asked = data.steady("figS1")[["network", "load", "capacity"]].drop_duplicates()
    return rows[:0] if asked.empty or rows.empty else rows[rows["large_fleet"] == 1].merge(asked)


def draw(data: StudyData) -> Drawing | None:
    rows = large_fleets(data)
    if rows.empty:
        return None
    figure, axes = new_figure(4.2, 4.6)
    parts.dots(axes, rows, "p_delay", "p_delay_exponential", color=_EXPONENTIAL, marker="s", s=9)
    parts.dots(axes, rows, "p_delay", "p_delay_regular", color=INK, s=9)
    parts.dots(axes, rows, "p_delay", "p_delay_unlimited_run", color=PALETTE[1], marker="^", s=11)
    axes.set(xlabel=f"Simulated {parts.P_DELAY}", ylabel=f"Estimated {parts.P_DELAY}")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    has_runs = rows["p_delay_unlimited_run"].notna().any()
    keys = [
        parts.key("Mean field, regular arrivals", INK, "o"),
        parts.key("Mean field, exponential arrivals", _EXPONENTIAL, "s"),
        *[parts.key("From an unlimited run", PALETTE[1], "^")] * int(has_runs),
        parts.diagonal(axes, "Equal"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=2, columnspacing=1)

    caption = (
        f"The mean-field estimate of p_delay against its simulated value, for {len(rows):,} "
        "settings with a fleet of at least twice B½. Vehicles are taken to reach a node at even "
        "intervals (black) or at random (grey). Both use the corrected formula, which counts a "
        "full vehicle once; the CSV also has the values as the paper computed them."
    )
    if has_runs:
        caption += (
            " The orange estimate is not in the paper. It comes from the same fleet with unlimited "
            "seats, by weights that were fitted on other networks than the paper's."
        )
    numbers = rows[[*POINT, *rows.filter(like="p_delay").columns]]
    title = "Figure S1. The mean field's estimate of p_delay"
    return Drawing(title, caption, figure, numbers)
