"""General plots of a sweep's measurements."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from ridepool.base.durations import Duration
from ridepool.base.units import TIME_UNIT
from ridepool.figures import parts
from ridepool.figures.data import POINT, StudyData
from ridepool.figures.sweep_layout import PlotLayout
from ridepool.figures.theme import GREY, MARKERS, PALETTE, SEQUENTIAL, new_figure
from ridepool.simulator.dispatchers.registry import dispatcher_options
from ridepool.simulator.measuring.outcome import MEASUREMENTS

_SYMBOLS = {"fleet_size": "$B$", "load": "$x$", "rate": "rate", "capacity": "$θ$"}
_SHARES = {"efficiency": parts.EFFICIENCY, "p_delay": parts.P_DELAY, "served_share": "Served share"}
_WORDS = {"mean_wait": "Mean wait", "p95_wait": "95th-percentile wait"}
_WORDS["distance_ratio"] = "Distance over that of own cars"


def _groups(rows: pd.DataFrame, keys: list[str]) -> list[tuple[Any, pd.DataFrame]]:
    # A plain `list` would ask for their number, which fails in pandas 2.1 if a key is missing.
    return list(iter(rows.groupby(keys, dropna=False, observed=True)))


def plot_sweep(data: StudyData, layout: PlotLayout, measures: Sequence[str]) -> Figure:
    """One panel for each group of settings, with the measures one above the other."""
    rows = layout.rows
    groups = _groups(rows, layout.panels) if layout.panels else [((), rows)]
    columns = 2 if len(groups) == 4 else min(len(groups), 3)
    lines = math.ceil(len(groups) / columns) * len(measures)
    width, height = (4.2 if columns == 1 else 2.6), (3.2 if lines == 1 else 2.1)
    legend_width = 2.4 if layout.hue == "variant" else 1.8
    figure, grid = new_figure(
        legend_width + width * columns,
        0.5 + height * lines,
        nrows=lines,
        ncols=columns,
        squeeze=False,
    )
    entries = _entries(data, layout)
    for number, (_, group) in enumerate(groups):
        line, column = divmod(number, columns)
        for offset, measure in enumerate(measures):
            axes = grid[line * len(measures) + offset, column]
            _panel(axes, group, layout, measure, entries)
            axes.set_ylabel(_measure_label(measure, rows) if column == 0 else "")
            axes.set_xlabel(_axis_label(layout.x, rows) if measure == measures[-1] else "")
        same = [name for name in layout.fixed if rows[name].nunique(dropna=False) == 1]
        grid[line * len(measures), column].set_title(_values(group, [*layout.panels, *same]))
    for axes in grid[-len(measures) :, (len(groups) - 1) % columns + 1 :].flat:
        axes.remove()
    heading = (
        []
        if layout.hue == "network" or "network" in layout.panels
        else [parts.key(parts.network_name(rows["network"].iloc[0]))]
    )
    parts.legend(figure, [*heading, *entries.values()])
    return figure


def _entries(data: StudyData, layout: PlotLayout) -> dict[str, Line2D]:
    """The legend's entry for each value of the coloured column, by that value as text."""
    rows, styles = layout.rows, data.styles
    if layout.hue == "network":
        own = [name for name in layout.fixed if rows[name].nunique(dropna=False) > 1]
        networks = dict(list(rows.groupby("network")))
        return {
            name: styles.handle(name, f", {_values(networks[name], own)}" if own else "")
            for name in styles.colours
            if name in networks
        }
    groups = rows.groupby(layout.hue, dropna=False, observed=True)
    marker = styles.markers[rows["network"].iloc[0]]
    shades = sns.color_palette(SEQUENTIAL, as_cmap=True)(np.linspace(0.1, 0.75, groups.ngroups))
    looks = [(to_hex(shade), marker) for shade in shades]
    if layout.hue == "variant":  # these need not be in any order
        looks = list(zip(cycle(PALETTE), MARKERS, strict=False))
    return {
        str(value): parts.key(_values(group, [layout.hue]), *look, "-")
        for (value, group), look in zip(groups, looks, strict=False)
    }


def _panel(
    axes: Axes, rows: pd.DataFrame, layout: PlotLayout, measure: str, entries: dict[str, Line2D]
) -> None:
    steady = rows[rows["status"] == "steady"].dropna(subset=measure)
    for value, curve in steady.groupby(layout.hue, dropna=False, observed=True):
        colour, marker = entries[str(value)].get_color(), entries[str(value)].get_marker()
        look = {"color": colour, "marker": marker, "markersize": 4.6, "clip_on": False}
        parts.curves(axes, curve, layout.x, measure, **look)
        if f"{measure}_stderr" in curve:
            error = curve[f"{measure}_stderr"].astype(float).fillna(0)
            low, high = curve[measure] - error, curve[measure] + error
            axes.vlines(curve[layout.x], low, high, color=colour, linewidth=0.8)
    if steady.empty:
        axes.text(0.5, 0.5, "No steady result", color=GREY, ha="center", transform=axes.transAxes)

    # All panels share their ranges, which include the settings that have no result.
    low, high = layout.rows[layout.x].agg(["min", "max"])
    axes.update_datalim([(low, 0), (high, 0)])
    axes.autoscale_view()
    if layout.x == "fleet_size" and high >= 10 * low:
        parts.logarithmic_x(axes)
    elif layout.x in ("fleet_size", "capacity"):
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    top = 1.04 if measure in _SHARES else 1.05 * layout.rows[measure].fillna(0).max()
    axes.set_ylim(0, top or 1)
    if (measure, layout.x) == ("distance_ratio", "load"):
        loads = np.geomspace(low, high)
        axes.axhline(1, color=GREY, linestyle=":", linewidth=0.9)
        axes.plot(loads, 1 / loads, color=GREY, linestyle="--", linewidth=0.9, zorder=1)


def _values(rows: pd.DataFrame, columns: Sequence[str]) -> str:
    """Such as "x = 2, θ = 4", for rows that agree in these columns."""
    per_hour = {"rate": "/h"} if rows["real_units"].all() else {}
    first = rows.iloc[0]
    texts = {"network": parts.network_name(first["network"]), "variant": first["variant"]}
    return ", ".join(
        texts.get(name) or f"{_SYMBOLS[name]} = {parts.number(first[name])}{per_hour.get(name, '')}"
        for name in columns
    )


def _measure_label(measure: str, rows: pd.DataFrame) -> str:
    words = _SHARES.get(measure) or _WORDS.get(measure, measure)
    is_time = MEASUREMENTS[measure]["unit"] == TIME_UNIT
    return f"{words}\n({parts.time_unit(rows)})" if is_time else words


def _axis_label(column: str, rows: pd.DataFrame) -> str:
    periods = sorted({"hour" if real else "model time unit" for real in rows["real_units"]})
    labels = {"fleet_size": parts.FLEET_SIZE, "load": parts.LOAD, "capacity": parts.CAPACITY}
    if option := dispatcher_options().get(column):
        return (
            f"{column} ({parts.time_unit(rows)})" if isinstance(option.kind, Duration) else column
        )
    return labels.get(column, f"Requests per {' or '.join(periods)}")


_LINES = ("-", "--")


def plot_series(rows: pd.DataFrame) -> Figure:
    """As many settings as there are colours and dashes to tell apart."""
    figure, axes = new_figure(7.2, 3.7)
    settings = _groups(rows, [*POINT, "variant"])
    looks = [(colour, line) for line in _LINES for colour in PALETTE]
    keys = []
    for ((network, *_, variant), series), (colour, line) in zip(settings, looks, strict=False):
        parts.curves(axes, series, "time", "scheduled", color=colour, ls=line, lw=0.9)
        setting = parts.italic(parts.described(series[:1], *POINT[1:]))
        label = f"{parts.network_name(network)}, {setting}"
        keys.append(parts.key(f"{label}, {variant}" if variant else label, colour, line=line))
    if len(settings) > len(looks):
        keys.append(parts.key(f"and {len(settings) - len(looks):,} more in the CSV"))
    axes.set(xlabel=f"Time ({parts.time_unit(rows)})", ylabel=parts.SCHEDULED)
    axes.set(xlim=(0, None), ylim=(0, None))
    parts.legend(figure, keys)
    return figure
