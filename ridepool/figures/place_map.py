"""A map of the service by place, with the places' names and the service area."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from ridepool.analysis.places import PlaceService
from ridepool.figures.theme import INK, PAGE, PALETTE, new_figure, plain
from ridepool.figures.town_map import draw_town
from ridepool.model.scenario import Scenario

MOST_LABELS = 25
LARGEST_DOT, SMALLEST_DOT = 420, 25  # square points
_OFFSETS = [(0, 1, "center", "bottom"), (0, -1, "center", "top")]
_OFFSETS += [(1, 0, "left", "center"), (-1, 0, "right", "center")]


def place_map(scenario: Scenario, places: Sequence[PlaceService], miles: bool) -> Figure:
    """Colours show the served share, or the wait where everybody is served."""
    network, outline = scenario.network, scenario.locality.outline
    width, height = (1, 1) if network.positions is None else np.ptp(network.positions, axis=0)
    figure, axes = new_figure(
        PAGE, float(np.clip(0.9 + 0.8 * PAGE * height / (width or 1), 3, 5.6))
    )
    points = draw_town(axes, network, miles=miles)[[place.stop for place in places]]
    axes.collections[0].set_alpha(0.6)
    if outline is not None:
        if np.ptp(outline[~np.isnan(outline[:, 0])], axis=0).max() > 1.5 * max(width, height):
            axes.set(xlim=axes.get_xlim(), ylim=axes.get_ylim())  # or the town would be a speck
        axes.plot(*outline.T, "--", color=PALETTE[2], label="Service area")
        figure.legend(loc="outside lower right")
    shares = np.array([place.request_share for place in places])
    areas = np.maximum(shares / shares.max() * min(LARGEST_DOT, 12_000 / len(places)), SMALLEST_DOT)
    values, label, colours = [100 * at.served_share for at in places], "Trips served (%)", "viridis"
    if min(values) == 100:
        size, unit = (60, "min") if network.real else (1, "time units")
        values = [(place.mean_wait or 0) / size for place in places]
        label, colours = f"Mean wait ({unit})", "viridis_r"
    edges = [PALETTE[1] if place.falls_short else INK for place in places]
    widths = [2.2 if place.falls_short else 0.5 for place in places]
    dots = axes.scatter(
        *points.T,
        areas,
        values,
        cmap=colours,
        edgecolors=edges,
        linewidths=widths,
        zorder=3,
        clip_on=False,
    )
    dots.set_clim(*((min(*values, 80), 100) if colours == "viridis" else (0, max(*values, 0.1))))
    figure.colorbar(dots, ax=axes, shrink=0.6, label=label, panchor=False)
    figure.draw_without_rendering()
    _label(axes, places, points, areas)
    return figure


def _label(
    axes: Axes, places: Sequence[PlaceService], points: np.ndarray, areas: np.ndarray
) -> None:
    """The worst served first, then the largest, as long as each finds a free side of its dot."""
    order = sorted(
        range(len(places)), key=lambda at: (at >= 5 and not places[at].falls_short, -areas[at])
    )
    taken: list[Bbox] = []
    for number in order[:MOST_LABELS]:
        place, gap = places[number], np.sqrt(areas[number]) / 2 + 2
        text = plain(place.name.removeprefix("around ")[:30])
        for across, up, sideways, upright in _OFFSETS:
            note = axes.annotate(
                f"{text} {place.served_share:.0%}" if place.falls_short else text,
                tuple(points[number]),
                (across * gap, up * gap),
                textcoords="offset points",
                ha=sideways,
                va=upright,
                color=PALETTE[1] if place.falls_short else INK,
                weight="bold" if place.falls_short else "normal",
                path_effects=[withStroke(linewidth=2.5, foreground="white")],
                in_layout=False,
            )
            box = note.get_window_extent()
            if box.x0 > 0 and box.y1 < axes.figure.bbox.y1 and not box.count_overlaps(taken):
                taken.append(box)
                break
            note.remove()
