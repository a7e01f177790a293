"""Figure 1: the same five trips in private cars, pooled, and pooled with two seats."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from ridepool.figures import parts
from ridepool.figures.data import Drawing, StudyData
from ridepool.figures.paper.pooling_scene import RIDERS, SEATS, VEHICLES, Service, pooling_scene
from ridepool.figures.parts import draw_grid
from ridepool.figures.theme import PAGE, PALETTE, new_figure

_BAND, _BAND_EDGE = "#e4e4e4", "#555555"
_LANE = 0.07  # lines that share a street run side by side


def draw(_: StudyData) -> Drawing:
    scene = pooling_scene()
    services = {"alone": scene.alone, "pooled": scene.pooled, "limited": scene.limited}
    titles = ("a  Own cars", "b  Pooled", f"c  Pooled, {SEATS} seats")
    figure, panels = new_figure(PAGE, 3.6, ncols=3)
    for axes, title, service in zip(panels, titles, services.values(), strict=True):
        positions = draw_grid(axes, scene.network)
        axes.set_title(f"{title}\n{service.distance} streets driven", loc="left")
        if service is not scene.alone:
            _vehicles(axes, service, positions)
        _riders(axes, service, positions)

    late = int(scene.delays.argmax())
    riders = [parts.key(f"Rider {rider + 1}", PALETTE[rider], line="-") for rider in range(RIDERS)]
    riders[late].set_label(f"Rider {late + 1} (delayed in c)")
    ends = [parts.key("Origin", marker="o", mfc="white"), parts.key("Destination", marker="X")]
    keys = [*riders, *ends, Patch(label="Shared vehicle", facecolor=_BAND, edgecolor=_BAND_EDGE)]
    figure.legend(handles=keys, loc="outside lower center", ncols=4)

    caption = (
        f"An example of {RIDERS} requests made at one moment, as the simulator dispatches them. "
        f"(a) Driving alone, the riders cover {scene.alone.distance} streets. (b) {VEHICLES} "
        f"shared vehicles, which start at the first riders' origins, need {scene.pooled.distance}. "
        f"(c) With {SEATS} seats each, rider {late + 1} no longer fits into the same ride, and "
        f"arrives {scene.delays[late]} time units later."
    )
    numbers = parts.stacked(**{name: _numbers(s, positions) for name, s in services.items()})
    return Drawing("Figure 1. Pooling and its limit", caption, figure, numbers)


def _vehicles(axes: Axes, service: Service, positions: np.ndarray) -> None:
    """Each route as a band, inside which its riders' lines run."""
    for route in service.routes:
        for colour, width in ((_BAND_EDGE, 13), (_BAND, 11.6)):
            axes.plot(*positions[route].T, color=colour, linewidth=width, zorder=1)


def _riders(axes: Axes, service: Service, positions: np.ndarray) -> None:
    for rider in range(RIDERS):
        ride = positions[service.ride(rider)] + (rider - RIDERS // 2) * _LANE
        colour = PALETTE[rider]
        axes.plot(*ride.T, color=colour, linewidth=1.5)
        axes.plot(*ride[0], "o", color=colour, mfc="white", markersize=6, mew=1.5, zorder=4)
        axes.plot(*ride[-1], "X", color=colour, markersize=8, mec="white", mew=0.5, zorder=4)


def _numbers(service: Service, positions: np.ndarray) -> pd.DataFrame:
    """Where each vehicle is at each time, and who gets on or off there."""

    def riders(times: list[int], vehicle: int, time: int) -> str:
        events = enumerate(zip(service.vehicles, times, strict=True), start=1)
        return " ".join(str(rider) for rider, event in events if event == (vehicle, time))

    stops = (service.pickups, service.dropoffs)
    rows = [
        (vehicle + 1, time, *positions[node], *(riders(times, vehicle, time) for times in stops))
        for vehicle, route in enumerate(service.routes)
        for time, node in enumerate(route)
    ]
    return pd.DataFrame(rows, columns=["vehicle", "time", "x", "y", "picks_up", "drops_off"])
