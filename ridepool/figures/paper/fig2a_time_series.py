"""Figure 2a: a fleet settles below its capacity, and overloads above it."""

import pandas as pd
from matplotlib.axes import Axes

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData
from ridepool.figures.theme import PALETTE


def draw(data: StudyData) -> Drawing | None:
    rows = data.for_figure("fig2a", data.series)
    if rows.empty:
        return None
    loads = sorted(set(rows["load"]))
    colours = {load: PALETTE[index % len(PALETTE)] for index, load in enumerate(loads)}
    beyond = rows["load"] >= rows["capacity"]
    has_inset = beyond.any() and not beyond.all()

    figure, axes = parts.figure_with_legend()
    _series(axes, rows[~beyond] if has_inset else rows, colours)
    axes.set(xlabel=f"Time ({parts.time_unit(rows)})", ylabel=parts.SCHEDULED)
    if has_inset:
        axes.set_ylim(top=1.9 * rows["scheduled"][~beyond].max())  # room for the inset
        small = parts.inset(axes, (0.13, 0.65, 0.36, 0.29), "Overload, $x$ ≥ $θ$")
        _series(small, rows[beyond], colours)
        small.set(xlabel="Time", ylabel="$⟨C⟩$")
    keys = [parts.key(f"$x$ = {load:g}", colour, line="-") for load, colour in colours.items()]
    parts.legend(figure, keys)

    caption = (
        f"Riders on board or waiting, per vehicle, while the load rises to its final value "
        f"({', '.join(sorted(set(rows['network'])))}; "
        f"{parts.described(rows, 'fleet_size', 'capacity')}). A fleet that keeps up levels off. "
        "Once the load reaches the capacity, the backlog grows without end"
        + (" (inset)." if has_inset else ".")
    )
    numbers = rows[[*POINT, "time", "current_load", "scheduled"]]
    return Drawing("Figure 2a. Settling and overload", caption, figure, numbers)


def _series(axes: Axes, rows: pd.DataFrame, colours: dict[float, str]) -> None:
    parts.curves(axes, rows, "time", "scheduled", *POINT, hue="load", palette=colours, lw=0.9)
    axes.set(xlim=(0, None), ylim=(0, None))
