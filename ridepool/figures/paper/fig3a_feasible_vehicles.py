"""Figure 3a: of a whole fleet few can serve a request well, and the seat limit removes some."""

from typing import Any

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.path import Path

from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.paper.request_scene import NETWORK, SETTING, request_scene
from ridepool.figures.parts import draw_grid
from ridepool.figures.theme import INK, PALETTE, new_figure

# Label, fill, edge and size.
_ROLES = {
    "far": ("Too far away", "white", "#b0b0b0", 7),
    "committed": ("Bound elsewhere", "#707070", "#707070", 7),
    "full": ("Sooner, but full", PALETTE[1], PALETTE[1], 10),
    "tied": ("Equally early", PALETTE[5], PALETTE[5], 10),
    "assigned": ("Assigned", PALETTE[0], INK, 12),
}
_LANE = 0.08  # routes that share a street run side by side
_ARROWHEAD = MarkerStyle(Path([(1, 0), (-0.8, 0.7), (-0.4, 0), (-0.8, -0.7), (1, 0)], closed=True))


def draw(_: StudyData) -> Drawing:
    scene = request_scene()
    soonest = scene.vehicles["arrival_with_unlimited_seats"].min()
    figure, axes = new_figure(6.0, 4.2)
    positions = draw_grid(axes, scene.network)
    keys = []
    for role, (label, fill, edge, size) in _ROLES.items():
        vehicles = scene.vehicles[scene.vehicles["role"] == role]
        look: dict[str, Any] = {"mfc": fill, "mec": edge, "ms": size, "mew": 0.8, "ls": ""}
        for heading, rows in vehicles.groupby("heading"):
            marker = _ARROWHEAD.rotated(deg=heading)
            axes.plot(rows["x"], rows["y"], marker=marker, zorder=size / 7, **look)
        if not vehicles.empty:
            label = f"{label} ({len(vehicles)})"
            keys.append(Line2D([], [], label=label, marker=_ARROWHEAD, **look))

    shown = scene.vehicles[scene.vehicles["role"].isin(["assigned", "full"])]
    for lane, row in enumerate(shown.to_dict("records")):
        stops = np.vstack([[row["x"], row["y"]], positions[scene.routes[row["vehicle"]]]])
        line = "-" if row["role"] == "assigned" else (0, (3, 1.2))
        look = {"color": _ROLES[row["role"]][1], "linestyle": line, "linewidth": 1.6, "zorder": 1.2}
        # Any way along the grid is as short as another.
        axes.plot(*(stops + _LANE * (lane - 1)).T, drawstyle="steps-post", **look)
    routes = [
        parts.key(f"Arrives after {scene.arrival:.1f}", PALETTE[0], line="-", linewidth=1.6),
        parts.key(f"Would after {soonest:.1f}", PALETTE[1], line=(0, (3, 1.2)), linewidth=1.6),
    ]

    origin, destination = positions[scene.origin], positions[scene.destination]
    ends = [
        *axes.plot(*origin, "o", color=INK, mfc="white", markersize=9, mew=1.8, label="Origin"),
        *axes.plot(*destination, "X", color=INK, markersize=10, mew=0, label="Destination"),
    ]
    parts.legend(figure, ends, keys[::-1], routes)

    caption = (
        f"A moment in a simulation of {NETWORK} (B = {SETTING.fleet_size}, x = {SETTING.load:g}, "
        f"θ = {SETTING.capacity}), picked because the seat limit delays a request. The blue "
        f"vehicle takes the new rider, who arrives after {scene.arrival:.1f} time units. The white "
        "ones could not match that even by driving straight there, and the grey ones not without "
        f"delaying their riders. The orange ones could, the best in {soonest:.1f}, but have no "
        "free seat for the whole ride (dashed). So the fleet acts like a smaller one."
    )
    title = "Figure 3a. The vehicles that can serve a request"
    return Drawing(title, caption, figure, scene.vehicles)
