"""Figure 2b: scheduled riders against the load."""

from itertools import cycle

from ridepool.figures import parts
from ridepool.figures.data import POINT, Drawing, StudyData, limited, unlimited


def draw(data: StudyData) -> Drawing | None:
    rows = data.steady("fig2b")
    if rows.empty:
        return None
    figure, axes = parts.figure_with_legend()
    fleet_keys = []
    # Markers belong to networks, so fleets differ in how theirs are filled.
    fills = cycle(["full", "none", "left", "top"])
    for (fleet_size, fleet), fill in zip(rows.groupby("fleet_size"), fills, strict=False):
        for network, curve in fleet.groupby("network"):
            colour = data.styles.colours[network]
            look = {"color": colour, "markeredgecolor": colour, "markeredgewidth": 0.7}
            look |= {"marker": data.styles.markers[network], "fillstyle": fill, "markersize": 5}
            parts.curves(axes, limited(curve), "load", "mean_scheduled", "capacity", **look)
            parts.curves(axes, unlimited(curve), "load", "mean_scheduled", **look, ls=":", lw=0.9)
        fleet_keys.append(parts.key(f"$B$ = {fleet_size}", marker="o", fillstyle=fill))
    axes.set(xlabel=parts.LOAD, ylabel=parts.SCHEDULED, xlim=(0, None), ylim=(0, None))

    line_keys = [
        parts.key(f"$θ$ = {parts.listed(part['capacity'])}", line=line)
        for part, line in ((limited(rows), "-"), (unlimited(rows), ":"))
        if not part.empty
    ]
    line_keys.append(parts.diagonal(axes, "$⟨C⟩ = x$"))
    parts.legend(figure, data.styles.handles(rows, line=False), fleet_keys, line_keys)

    caption = (
        "Scheduled riders per vehicle in the steady state. If nobody waited or made a detour, they "
        "would follow the dashed line; the efficiency is that line over the curve. With a seat "
        "limit (solid) the curves leave those without one (dotted) as the load nears the capacity, "
        "and end where the fleet overloads."
    )
    title = "Figure 2b. Scheduled riders against load"
    return Drawing(title, caption, figure, rows[[*POINT, "mean_scheduled"]])
