"""Figure 2a: a fleet settles below its capacity, and overloads above it."""

from itertools import cycle

import pandas as pd
from matplotlib.axes import Axes

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.theme import GREY, INK, LIGHT_GREY, PALETTE


def draw(data: StudyData) -> Drawing | None:
    rows = data.for_figure("fig2a", data.series)
    if rows.empty:
        return None
    loads = sorted(set(rows["load"]))
    colours = dict(zip(loads, cycle([INK, GREY, "#5a5a5a", LIGHT_GREY])))  # colours are networks
    reached = rows["time"].where(rows["current_load"] >= rows["load"]).groupby(rows["setting_id"])
    since = rows["time"] - reached.transform("min")  # NaN if it overloads before
    beyond = (rows["load"] >= rows["capacity"]) | since.isna()
    shown, settles = rows.assign(time=since)[~beyond & (since >= -since.max())], not beyond.all()
    has_inset = beyond.any() and settles

    figure, axes = parts.figure_with_legend()
    _series(axes, shown if settles else rows, colours)
    for _, run in shown[shown["time"] > 0].groupby("setting_id"):
        level = run["scheduled"][len(run) // 4 :].mean()
        axes.hlines(
            level, 0, run["time"].max(), color=PALETTE[1], linestyle="--", linewidth=0.9, zorder=3
        )
    axes.set(
        xlabel=f"Time{' since the full load' * settles} ({parts.time_unit(rows)})",
        ylabel=parts.SCHEDULED,
    )
    if has_inset:
        axes.set_ylim(top=1.9 * shown["scheduled"].max())  # room for the inset
        small = parts.inset(axes, (0.15, 0.67, 0.33, 0.26), "Overload")
        _series(small, rows[beyond], colours)
        small.set(xlabel="Time", ylabel="$⟨C⟩$", xlim=(0, None))
    networks = ", ".join(map(parts.network_name, sorted(set(rows["network"]))))
    setting = parts.italic(parts.described(rows, "fleet_size", "capacity"))
    axes.text(0.98, 0.97, f"{networks}\n{setting}", transform=axes.transAxes, ha="right", va="top")
    keys = [parts.key(f"$x$ = {load:g}", colour, line="-") for load, colour in colours.items()]
    parts.legend(figure, keys, [parts.key("Steady level", PALETTE[1], line="--")])

    caption = (
        f"Riders on board or waiting, per vehicle, as the load rises to its final value and stays "
        f"({', '.join(sorted(set(rows['network'])))}; "
        f"{parts.described(rows, 'fleet_size', 'capacity')}). A fleet that keeps up levels off. "
        "Once the load reaches the capacity, the backlog grows without end"
        + (" (inset)." if has_inset else ".")
    )
    numbers = rows[[*POINT, "time", "current_load", "scheduled"]]
    return Drawing("Figure 2a. Settling and overload", caption, figure, numbers)


def _series(axes: Axes, rows: pd.DataFrame, colours: dict[float, str]) -> None:
    parts.curves(axes, rows, "time", "scheduled", *POINT, hue="load", palette=colours, lw=0.9)
    axes.set_ylim(0, None)
    axes.margins(x=0)
    axes.locator_params("x", nbins=3 if axes.get_title() else 5)
