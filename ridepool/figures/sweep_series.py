"""The time series of a sweep."""

import pandas as pd
from matplotlib.figure import Figure

from ridepool.figures import parts
from ridepool.figures.data import POINT
from ridepool.figures.theme import PALETTE, new_figure, plain

_LINES = ("-", "--")


def plot_series(rows: pd.DataFrame) -> Figure:
    """As many settings as there are colours and dashes to tell apart."""
    figure, axes = new_figure(7.2, 3.7)
    settings = list(rows.groupby(POINT, dropna=False))
    looks = [(colour, line) for line in _LINES for colour in PALETTE]
    keys = []
    for ((network, *_), series), (colour, line) in zip(settings, looks, strict=False):
        parts.curves(axes, series, "time", "scheduled", color=colour, ls=line, lw=0.9)
        label = f"{plain(network)}, {parts.italic(parts.described(series[:1], *POINT[1:]))}"
        keys.append(parts.key(label, colour, line=line))
    if len(settings) > len(looks):
        keys.append(parts.key(f"and {len(settings) - len(looks):,} more in the CSV"))
    axes.set(xlabel=f"Time ({parts.time_unit(rows)})", ylabel=parts.SCHEDULED)
    axes.set(xlim=(0, None), ylim=(0, None))
    parts.legend(figure, keys)
    return figure
