"""Zones for rebalancing: groups of stops so close together that one vehicle covers them all."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import kernel
from ridepool.model.promises import Promises
from ridepool.model.scenario import Scenario


class Zones(NamedTuple):
    of_stop: np.ndarray
    requests: np.ndarray  # per zone: a count that fades
    free: np.ndarray  # per zone: vehicles


def starting_zones(of_stop: np.ndarray, start_nodes: np.ndarray) -> Zones:
    count = int(of_stop.max()) + 1
    return Zones(of_stop, np.ones(count), np.bincount(of_stop[start_nodes], minlength=count))


def zones_of(scenario: Scenario, promises: Promises) -> np.ndarray:
    """Each stop's zone, numbered from 0.

    A zone's radius is half the time within which a vehicle must reach a typical rider, so any
    two of its stops are within that time of each other.
    """
    network = scenario.network
    # However long riders may wait, a zone is no more than two mean trips across.
    reach = min(promises.max_wait, promises.spare_time(scenario.mean_trip), 2 * scenario.mean_trip)
    radius = max(round(reach * network.ticks_per_unit / 2), 0)
    zones = np.zeros(network.stop_count, dtype=np.uint32)
    _cover(network.ticks_to, radius, zones, np.full(network.stop_count, radius + 1))
    return zones


@kernel
def _cover(ticks_to: np.ndarray, radius: int, zones: np.ndarray, distances: np.ndarray) -> None:
    """Make each stop that no zone covers yet a centre. Stops join the nearest centre."""
    zone = 0
    for centre in range(len(zones)):
        if distances[centre] <= radius:
            continue
        for stop in range(len(zones)):
            if ticks_to[centre, stop] < distances[stop]:
                distance = max(ticks_to[centre, stop], ticks_to[stop, centre])
                if distance < distances[stop]:
                    zones[stop], distances[stop] = zone, distance
        zone += 1
