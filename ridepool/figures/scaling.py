"""Efficiency against a scaled fleet size, beside the universal function."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ridepool.analysis.collapse import MAX_P_DELAY
from ridepool.figures import parts
from ridepool.figures.data import POINT, StudyData, limited, unlimited
from ridepool.figures.theme import INK, LIGHT_GREY

COLLAPSE_COLUMNS = [*POINT, "efficiency", "p_delay", "effective_fleet_size", "half_fleet_size"]
COLLAPSE_COLUMNS += ["scaled_effective_fleet_size", "universal_efficiency"]


def universal_line(axes: Axes, data: StudyData, width: float = 1.2) -> list[Line2D]:
    """Draw f, if the study has one, and return its entry for the legend."""
    curve = data.derived["universal_function"]
    look = {"color": INK, "linewidth": width, "linestyle": "--", "zorder": 4}
    parts.curves(axes, curve, "scaled_fleet_size", "efficiency", **look)
    return [] if curve.empty else [parts.key("Universal $f$", line="--")]


def with_universal_line(rows: pd.DataFrame, data: StudyData) -> pd.DataFrame:
    """The numbers behind the dots, and then those behind the line."""
    curve = data.derived["universal_function"]
    columns = {"efficiency": "universal_efficiency"}
    if "scaled_fleet_size" not in rows:
        columns["scaled_fleet_size"] = "scaled_effective_fleet_size"
    line = curve[["scaled_fleet_size", "efficiency"]].rename(columns=columns)
    return parts.stacked(simulation=rows, universal_function=line)


def collapse_plot(data: StudyData, rows: pd.DataFrame) -> Figure:
    """Efficiency against B_eff/B½, with the settings beyond the law's reach in grey."""
    figure, axes = parts.figure_with_legend()
    point = ("scaled_effective_fleet_size", "efficiency")
    full = rows["p_delay"] > MAX_P_DELAY
    size = 7 if len(rows) > 1000 else 14
    parts.dots(axes, rows[full], *point, color=LIGHT_GREY, s=size)
    # Shuffled, as the last network would otherwise hide the rest.
    claimed = rows[~full].sample(frac=1, random_state=0)
    parts.dots(axes, limited(claimed), *point, **data.styles.semantics, s=size)
    keys = universal_line(axes, data)
    if len(free := unlimited(claimed)):
        for network, own in free.groupby("network"):
            look: dict[str, Any] = {
                "edgecolor": data.styles.colours[network],
                "facecolor": "none",
                "s": 1.6 * size,
            }
            parts.dots(
                axes, own, *point, marker=data.styles.markers[network], linewidth=0.8, **look
            )
        keys.append(parts.key("Unlimited seats", INK, "o", markerfacecolor="none"))
    if full.any():
        keys.append(parts.key(f"{parts.P_DELAY} > {MAX_P_DELAY}", LIGHT_GREY, "o"))
    parts.logarithmic_x(axes)
    scaled = r"Scaled effective fleet size $B_\mathrm{eff}\,/\,B_{1/2}$"
    axes.set(xlabel=scaled, ylabel=parts.EFFICIENCY, ylim=(0, 1))
    parts.legend(figure, data.styles.handles(claimed, line=False), keys)
    return figure
