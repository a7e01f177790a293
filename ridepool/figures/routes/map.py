"""The streets that a day's routes take."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ridepool.booked.question import RoutingQuestion
from ridepool.figures.theme import INK, PAGE, new_figure
from ridepool.figures.town_map import draw_town
from ridepool.figures.vehicles import colour_of
from ridepool.model.routes import NO_REQUEST, Routes

LANES = 0.008  # of the map's width, over which the routes along one street are spread


def route_map(question: RoutingQuestion, routes: Routes, totals: np.ndarray) -> Figure:
    visits, drives = routes.visits, routes.drives
    figure, axes = new_figure(PAGE, 0.72 * PAGE)
    positions = draw_town(axes, question.scenario.network, miles=question.options.miles)
    axes.collections[0].set_alpha(0.45)
    is_shown = np.zeros(len(visits), bool)
    for total in totals:
        is_shown[total["first"] : total["last"] + 1] = True
    ends = np.column_stack([routes.drive_starts()[0], drives["node"]])
    streets = np.column_stack([visits["vehicle"][drives["visit"]], np.sort(ends)])
    streets = np.unique(streets[is_shown[drives["visit"]]], axis=0)
    lane = np.nanmax(np.ptp(positions, axis=0)) * LANES / len(totals)
    lines = positions[streets[:, 1:]] + (lane * (streets[:, 0] - len(totals) / 2))[:, None, None]
    colours, width = (
        list(map(colour_of, streets[:, 0])),
        np.clip(2.5 / len(totals) ** 0.5, 0.3, 1.4),
    )
    axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=width), False)
    stops = visits[is_shown & (visits["request"] != NO_REQUEST)]
    dots = {"s": np.clip(3_000 / len(stops), 1, 16), "linewidths": 0, "zorder": 3}
    axes.scatter(*positions[stops["node"]].T, c=list(map(colour_of, stops["vehicle"])), **dots)
    axes.scatter(*positions[question.depots].T, s=60, c=INK, marker="s", edgecolors="w", zorder=4)
    return figure
