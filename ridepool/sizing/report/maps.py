"""The report's maps: where requests arise, how long they wait, and where they are rejected."""

import numpy as np
from matplotlib.figure import Figure

from ridepool.figures.theme import PAGE, new_figure
from ridepool.figures.town_map import draw_town
from ridepool.networks.network import Network
from ridepool.sizing.question import Question
from ridepool.sizing.report.charts import wait_unit
from ridepool.sizing.report.survey import Survey

CELLS_ACROSS = 20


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
        if question.can_reject:
            layers["Requests rejected (%)"] = 100 * (1 - riders / requests)

    figure, panels = new_figure(PAGE if question.can_reject else 4.6, 3.5, ncols=len(layers))
    for axes, (label, values) in zip(np.ravel(panels), layers.items(), strict=True):
        draw_town(axes, network, values=values, sizes=requests, label=label)
    return figure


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
