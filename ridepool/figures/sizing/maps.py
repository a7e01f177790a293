"""The report's maps: where requests arise, how long they wait, and where they are rejected."""

import numpy as np
from matplotlib.figure import Figure

from ridepool.figures.sizing.charts import wait_unit
from ridepool.figures.theme import PAGE, new_figure
from ridepool.figures.town_map import draw_town
from ridepool.model.network import Network
from ridepool.sizing.question import Question
from ridepool.sizing.survey import Survey

CELLS_ACROSS = 20
OUTLYING = 1  # percent of the requests, at each end
LEAST_COLOUR_RANGE = 0.1


def service_map(question: Question, survey: Survey) -> Figure:
    network = question.scenario.network
    places = _representatives(network)[survey.origins]
    served = ~np.isnan(survey.waits)
    requests = np.bincount(places, minlength=network.stop_count)
    riders = np.bincount(places[served], minlength=network.stop_count)
    waited = np.bincount(places[served], survey.waits[served], minlength=network.stop_count)
    size, unit = wait_unit(question)
    with np.errstate(invalid="ignore"):  # 0/0 marks a place that gets no dot
        layers = {f"Mean wait ({unit})": waited / riders / size}
        if question.dispatcher.can_reject:
            layers["Requests rejected (%)"] = 100 * (1 - riders / requests)

    figure, panels = new_figure(PAGE, _height_for(network, len(layers)), ncols=len(layers))
    for axes, (label, values) in zip(np.ravel(panels), layers.items(), strict=True):
        draw_town(axes, network, values=values, sizes=requests, label=label)
        # A remote place with a few requests would otherwise take up most of the colour scale.
        lowest, highest = np.nanpercentile(values[places], [OUTLYING, 100 - OUTLYING])
        axes.collections[-1].set_clim(lowest, max(highest, lowest + LEAST_COLOUR_RANGE))
    return figure


def _height_for(network: Network, panels: int) -> float:
    """In inches, so that a wide town leaves no empty bands above and below."""
    width, height = (1, 1) if network.positions is None else np.ptp(network.positions, axis=0)
    return float(np.clip(0.3 + 0.8 * PAGE / panels * height / (width or 1), 2.2, 3.5))


def _representatives(network: Network) -> np.ndarray:
    """For each stop, the stop that stands for its neighbourhood on the map.

    One run has too few trips for a mean at each of a town's stops, so a grid pools them.
    """
    stops = np.arange(network.stop_count)
    if network.positions is None or network.stop_count <= CELLS_ACROSS**2:
        return stops
    positions = np.nan_to_num(network.positions[stops])
    scaled = (positions - positions.min(axis=0)) / (np.ptp(positions, axis=0).max() or 1)
    scaled *= CELLS_ACROSS - 1
    centres = np.rint(scaled)
    cells = (centres[:, 0] * CELLS_ACROSS + centres[:, 1]).astype(int)
    central_last = np.argsort(-np.linalg.norm(scaled - centres, axis=1))
    central_stop = dict(zip(cells[central_last], central_last, strict=True))
    return np.array([central_stop[cell] for cell in cells])
