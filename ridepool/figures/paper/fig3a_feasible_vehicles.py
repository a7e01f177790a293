"""Figure 3a: of a whole fleet few can serve a request well, and the seat limit removes some."""

from typing import Any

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
    "full": ("Would do, but no seat", PALETTE[1], PALETTE[1], 10),
    "tied": ("Equally early", PALETTE[5], PALETTE[5], 10),
    "assigned": ("Assigned", PALETTE[0], INK, 12),
}
_ARROWHEAD = MarkerStyle(Path([(1, 0), (-0.8, 0.7), (-0.4, 0), (-0.8, -0.7), (1, 0)], closed=True))


def draw(data: StudyData) -> Drawing | None:
    if "fig3" not in data.paper_figure_of.values():
        return None
    scene = request_scene()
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

    origin, destination = positions[scene.origin], positions[scene.destination]
    ends = [
        *axes.plot(*origin, "o", color=INK, mfc="white", markersize=9, mew=1.8, label="Origin"),
        *axes.plot(*destination, "X", color=INK, markersize=10, mew=0, label="Destination"),
    ]
    parts.legend(figure, ends, keys[::-1])

    soonest = scene.vehicles["arrival_with_unlimited_seats"].min()
    caption = (
        f"A moment in a simulation of {NETWORK} (B = {SETTING.fleet_size}, x = {SETTING.load:g}, "
        f"θ = {SETTING.capacity}), picked because the seat limit matters in it. The blue vehicle "
        f"takes the new rider, who arrives after {scene.arrival:.1f} time units. The white ones "
        "could not match that even by driving straight there, and the grey ones not without "
        f"delaying their riders. The orange ones could, the best in {soonest:.1f}, but have no "
        "free seat for the whole ride. So the fleet acts like a smaller one."
    )
    title = "Figure 3a. The vehicles that can serve a request"
    return Drawing(title, caption, figure, scene.vehicles)
