"""Pieces that several figures share: curves, dots, insets, legends, labels and wording."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from ridepool.base import errors
from ridepool.figures.theme import GREY, INK, PANEL, new_figure, plain
from ridepool.model.model_networks import in_words
from ridepool.model.network import Network

LOAD = "Load $x$"
FLEET_SIZE = "Fleet size $B$"
CAPACITY = "Capacity $θ$ (seats)"
EFFICIENCY = "Efficiency $E$"
P_DELAY = r"$p_\mathrm{delay}$"
SCHEDULED = "Scheduled riders per vehicle $⟨C⟩$"
NETWORK = "network"  # the gid of its entry in a legend
MANY_DOTS = 5_000  # more would make a PDF slow to open, so they are drawn as pixels


def figure_with_legend() -> tuple[Figure, Axes]:
    """The size of the paper's panels: a plot, and room for a legend on its right."""
    return new_figure(6.0, 3.7)


def curves(axes: Axes, rows: pd.DataFrame, x: str, y: str, *along: str, **look: Any) -> None:
    """One line for each combination of the columns `along`. Nothing is averaged."""
    rows = rows.dropna(subset=[x, y])
    if rows.empty:
        return
    units = rows.groupby(list(along), dropna=False).ngroup() if along else None
    look = {"dashes": False, "markeredgewidth": 0} | look
    sns.lineplot(rows, x=x, y=y, units=units, estimator=None, legend=False, ax=axes, **look)


def dots(axes: Axes, rows: pd.DataFrame, x: str, y: str, **look: Any) -> None:
    rows = rows.dropna(subset=[x, y])
    if not rows.empty:
        look = {"s": 14, "linewidth": 0, "rasterized": len(rows) > MANY_DOTS, "zorder": 3} | look
        sns.scatterplot(rows, x=x, y=y, legend=False, ax=axes, **look)


def diagonal(axes: Axes, label: str) -> Line2D:
    return axes.axline((0, 0), slope=1, color=GREY, linestyle="--", linewidth=0.9, label=label)


def inset(axes: Axes, bounds: tuple[float, float, float, float], title: str) -> Axes:
    """`bounds` are left, bottom, width and height, as shares of the plot."""
    small = axes.inset_axes(bounds)
    small.set_title(title, fontsize=7.5, pad=3)
    small.tick_params(labelsize=6.5, length=2.5, pad=1.5)
    for axis in (small.xaxis, small.yaxis):
        axis.label.set_fontsize(7.5)
        axis.labelpad = 1.5
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
    return small


def logarithmic_x(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.autoscale(axis="x")
    plain_log_ticks(axes.xaxis)


def plain_log_ticks(axis: Axis) -> None:
    """Ticks as plain numbers, and at 2 and 5 too where the range is short."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 150 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def key(label: str, colour: str = INK, marker: str = "", line: Any = "", **look: Any) -> Line2D:
    """An entry for a legend."""
    return Line2D([], [], label=label, color=colour, marker=marker, linestyle=line, **look)


def legend(figure: Figure, *groups: Sequence[Artist]) -> None:
    """Beside the plots, where it can cover no data. A blank line parts the groups.

    A panel has it below, and leaves the networks to the legend of the whole figure.
    """
    if PANEL.get():
        if own := [each for group in groups for each in group if each.get_gid() != NETWORK]:
            letters = max(len(re.sub(r"\\[a-z]+|[${}_]", "", str(at.get_label()))) for at in own)
            inches = figure.bbox.width / figure.dpi
            columns = max(int(inches / (0.45 + 0.055 * letters)), 1)
            figure.legend(handles=own, loc="outside lower center", ncols=columns, columnspacing=1)
        return
    handles = [handle for group in groups if group for handle in (key(""), *group)][1:]
    if handles:
        labels = [str(handle.get_label()) for handle in handles]
        columns = math.ceil(len(handles) / (5.4 * figure.get_figheight()))
        figure.legend(handles, labels, loc="outside right center", ncols=columns)


def number(value: float) -> str:
    """A setting's value. No capacity means no limit."""
    if pd.isna(value):
        return "∞"
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"


def listed(values: Iterable[float]) -> str:
    """Distinct values for a caption: "3", "3 and 6", "3, 6 and 9", or a range."""
    words = list(dict.fromkeys(map(number, pd.Series(list(values)).sort_values())))
    return f"{words[0]} to {words[-1]}" if words[4:] else errors.listed(words)


def described(rows: pd.DataFrame, *columns: str) -> str:
    """Such as "θ = 8, x = 6"."""
    symbols = {"fleet_size": "B", "load": "x", "capacity": "θ"}
    return ", ".join(f"{symbols[column]} = {listed(rows[column])}" for column in columns)


def italic(setting: str) -> str:
    """What `described` says, with its symbols set as on the axes."""
    return re.sub(r"(\w) =", r"$\1$ =", setting)


def network_name(name: str) -> str:
    return plain(in_words(name))


def time_unit(rows: pd.DataFrame) -> str:
    units = {"s" if real else "model units" for real in rows["real_units"]}
    return ", or ".join(sorted(units, reverse=True))


def stacked(**tables: pd.DataFrame) -> pd.DataFrame:
    """Several tables of numbers as one, with a first column that tells them apart."""
    return pd.concat(tables, names=["source"]).reset_index("source")


def draw_grid(axes: Axes, network: Network) -> np.ndarray:
    """Draw a model network's streets, and return the positions of its nodes."""
    positions = np.asarray(network.positions)
    streets = positions[np.column_stack([network.tails, network.heads])]
    axes.add_collection(LineCollection(list(streets), colors="#ececec", linewidths=1.6, zorder=0))
    low, high = positions.min() - 0.45, positions.max() + 0.45
    axes.set(xlim=(low, high), ylim=(low, high), aspect="equal")
    axes.set_axis_off()
    return positions
