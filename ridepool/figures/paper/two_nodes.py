"""What Figures 4a and 4b share: simulations on two nodes beside the queueing theory."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ridepool.figures import parts
from ridepool.figures.data import StudyData, limited
from ridepool.figures.theme import INK, PALETTE

FLEET = ["fleet_size", "capacity"]


def two_node_rows(data: StudyData, figure: str, measure: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The simulated settings, and the theory for their fleets."""
    rows = limited(data.steady(figure))
    simulated = rows[rows["network"] == "two_nodes"][[*FLEET, "load", measure]]
    theory = data.derived["two_node_theory"].merge(simulated[FLEET].drop_duplicates())
    return simulated, theory[simulated.columns]


def compare(
    axes: Axes, simulated: pd.DataFrame, theory: pd.DataFrame, measure: str, coloured_by: str
) -> list[list[Line2D]]:
    """Draw theory as lines and simulations as dots, and return the legend's groups."""
    values = sorted(set(simulated[coloured_by]))
    colours = dict(zip(values, cycle(PALETTE), strict=False))
    hue = {"hue": coloured_by, "palette": colours}
    parts.curves(axes, theory, "load", measure, *FLEET, **hue)
    keys = [parts.key("Queueing theory", line="-")]
    fleets = simulated.groupby("fleet_size")
    for (fleet_size, rows), marker in zip(fleets, cycle("oxs+"), strict=False):
        parts.dots(
            axes, rows, "load", measure, **hue, marker=marker, linewidth=0.9 * (marker in "x+")
        )
        colour = colours[fleet_size] if coloured_by == "fleet_size" else INK
        keys.append(parts.key(f"Simulation, $B$ = {fleet_size}", colour, marker))
    axes.set(xlabel=parts.LOAD, xlim=(0, None))
    by_capacity = colours.items() if coloured_by == "capacity" else ()
    return [
        [parts.key(f"$θ$ = {seats:g}", colour, line="-") for seats, colour in by_capacity],
        keys,
    ]
