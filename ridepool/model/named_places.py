"""The node that a user means by a node's id, a stop's name, or a pair of coordinates."""

import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ridepool.base.coordinate_systems import LON_LAT, transformed
from ridepool.base.errors import InputError, did_you_mean, named, quoted
from ridepool.model.scenario import WARNING, Scenario

NEAR, FAR, FARTHEST = 100, 1_000, 5_000  # metres from a point to its node
_POINT = re.compile(r"\s*(-?\d+\.?\d*)\s*[,; ]\s*(-?\d+\.?\d*)\s*")


def names_of_nodes(scenario: Scenario) -> dict[int, list[str]]:
    """The ids, codes and names of the listed stops at each."""
    names: dict[int, list[str]] = {}
    for name, node in scenario.stop_names.items():
        names.setdefault(node, []).append(name)
    return names


def depot_nodes(scenario: Scenario, depot: str | None) -> list[int]:
    return [] if depot is None else [node_named(scenario, depot, named("depot"))]


def notes_on_depots(scenario: Scenario, depots: Iterable[str | None]) -> list[str]:
    found = {at: _found(scenario, at, named("depot")) for at in depots if at is not None}
    return [
        f"{WARNING * (metres > FAR)}The depot at {depot} moves by {metres:,.0f} m, to the node "
        f"{quoted(scenario.network.node_ids[node])}."
        for depot, (node, metres) in found.items()
        if metres > NEAR
    ]


def node_named(scenario: Scenario, place: str, what: str) -> int:
    """`what` starts the message if there is none."""
    return _found(scenario, place, what)[0]


def _found(scenario: Scenario, place: str, what: str) -> tuple[int, float]:
    network, names = scenario.network, scenario.stop_names
    if place in names:
        return names[place], 0
    with suppress(ValueError):
        return network.node_ids.index(place), 0
    if not (point := _POINT.fullmatch(place)):
        hint = did_you_mean(place, names) if names else ""
        raise InputError(
            f"{what}: the usable streets of {network.name} have no node or stop {quoted(place)}. "
            + " ".join([hint, 'A point is one text, such as "24.94,60.17".']).strip()
        )
    if network.coordinates is None or network.positions is None:
        raise InputError(f"{what}: {network.name} has no coordinates, so name a node or a stop.")
    own = transformed(np.array([point.groups()], float), LON_LAT, network.crs)
    spans = np.ptp(network.positions, axis=0), np.ptp(network.coordinates, axis=0)
    scales = np.divide(*spans, out=np.full(2, spans[0].max() / spans[1].max()), where=spans[1] > 0)
    metres = np.linalg.norm((network.coordinates - own) * scales, axis=1)
    if not np.nanmin(metres) <= FARTHEST:
        hint = f"The nodes' system is unknown, so give their x,y or name it with {named('crs')}."
        raise InputError(
            f"{what}: {place} is {np.nanmin(metres) / 1_000:,.1f} km from the nearest node. "
            + ("The longitude comes first." if network.crs else hint)
        )
    return int(np.nanargmin(metres)), float(np.nanmin(metres))
