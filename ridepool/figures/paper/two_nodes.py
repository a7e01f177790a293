"""What Figures 4a and 4b share: simulations on two nodes beside the queueing theory."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ridepool.figures import parts
from ridepool.figures.data import StudyData, limited
from ridepool.figures.theme import INK

FLEET = ["fleet_size", "capacity"]


def two_node_rows(data: StudyData, figure: str, measure: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The simulated settings, and the theory for their fleets."""
    rows = limited(data.steady(figure))
    simulated = rows[rows["network"] == "two_nodes"][[*FLEET, "load", measure]]
    theory = data.derived["two_node_theory"].merge(simulated[FLEET].drop_duplicates())
    return simulated, theory[simulated.columns]


def compare(
    axes: Axes, simulated: pd.DataFrame, theory: pd.DataFrame, measure: str
) -> list[Line2D]:
    """Draw theory as lines and simulations as dots, and return the legend's entries.

    All is black, since colours stand for networks.
    """
    is_by_fleet = measure == "efficiency"  # p_delay is the same for all
    keys = [] if is_by_fleet else [parts.key("Theory", line="-")]
    looks = zip(cycle("oxs+"), cycle(["-", "--", ":", "-."]))
    for (fleet_size, rows), (marker, line) in zip(
        simulated.groupby("fleet_size"), looks, strict=False
    ):
        own, line = theory[theory["fleet_size"] == fleet_size], line if is_by_fleet else "-"
        parts.curves(axes, own, "load", measure, "capacity", color=INK, linestyle=line, lw=0.8)
        parts.dots(
            axes,
            rows,
            "load",
            measure,
            color=INK,
            marker=marker,
            linewidth=0.7 * (marker in "x+"),
            s=11,
        )
        keys.append(parts.key(f"$B$ = {fleet_size}", INK, marker, line if is_by_fleet else ""))
    axes.set(xlabel=parts.LOAD, xlim=(0, None))
    return keys
