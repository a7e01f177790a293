"""The places of a day, and the fastest paths between them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ridepool.base.compiling import inlined, kernel, pasted, signed
from ridepool.model.network import Network
from ridepool.model.travel_times import ticks_to_node
from ridepool.simulator.kernels.streets import Streets, streets_of
from ridepool.simulator.routing.day_shifts import NO_NODE, DayShift

MILLIMETRES = 1_000  # in a metre
ANYWHERE = 0  # the place that is no way from any other, at the ends of a route without a depot


class Atlas(NamedTuple):
    """The way from every node to every goal. A goal is a stop or a depot."""

    streets: Streets
    depots: np.ndarray  # their nodes
    ticks_to_depots: np.ndarray  # [depot, from_node]


def atlas_of(network: Network, shifts: Sequence[DayShift]) -> Atlas:
    depots = sorted({shift.depot for shift in shifts} - {NO_NODE})
    rows = np.zeros((len(depots), network.node_count), np.int32)
    for row, depot in zip(rows, depots, strict=True):
        row[:] = ticks_to_node(network, depot)
    rows.flags.writeable = False
    return Atlas(streets_of(network), np.array(depots, np.int64), rows)


@pasted
def ticks_to_goal(atlas: Atlas, goal: int) -> np.ndarray:
    """From each node."""
    if goal < len(atlas.streets.ticks_to):
        return atlas.streets.ticks_to[goal]
    depot = 0
    while atlas.depots[depot] != goal:
        depot += 1
    return atlas.ticks_to_depots[depot]


@inlined
def street_towards(streets: Streets, ticks_left: np.ndarray, node: int) -> Any:
    number = signed(streets.first[node])
    while True:
        street = streets.street[number]
        if ticks_left[node] - street["ticks"] == ticks_left[street["head"]]:
            return street
        number += 1


def place_nodes(*goals: np.ndarray) -> np.ndarray:
    """The node of each place, in rising order."""
    return np.unique(np.concatenate([[NO_NODE], *goals]).astype(np.int64))


def table_between(atlas: Atlas, nodes: np.ndarray, *, of_lengths: bool = False) -> np.ndarray:
    """Ticks or millimetres between places, as [to, from]."""
    table, node_count = np.zeros((len(nodes),) * 2, np.int32), len(atlas.streets.first) - 1
    metres, passed = np.empty(node_count * of_lengths), np.empty(node_count, np.int64)
    for first in range(1, len(nodes), 256):  # for the sake of Ctrl-C
        rows = slice(first, first + 256)
        _fill(atlas, nodes, nodes[rows], table[rows], metres, passed)
    return table


@kernel
def _fill(
    atlas: Atlas,
    nodes: np.ndarray,
    goals: np.ndarray,
    table: np.ndarray,
    metres: np.ndarray,
    passed: np.ndarray,
) -> None:
    for row in range(len(goals)):
        ticks_left = ticks_to_goal(atlas, goals[row])
        for node in range(len(metres)):
            metres[node] = -1 if ticks_left[node] else 0
        for place in range(1, len(nodes)):
            table[row, place] = ticks_left[nodes[place]]
            if len(metres):
                _measure_path(atlas.streets, ticks_left, nodes[place], metres, passed)
                table[row, place] = min(round(metres[nodes[place]] * MILLIMETRES), 2**31 - 1)


@inlined
def _measure_path(
    streets: Streets, ticks_left: np.ndarray, node: int, metres: np.ndarray, passed: np.ndarray
) -> None:
    """Paths to one goal merge, so each is followed only until it meets a known one."""
    count = 0
    while metres[node] < 0:
        passed[count], count = node, count + 1
        node = signed(street_towards(streets, ticks_left, node)["head"])
    for back in range(count - 1, -1, -1):
        street = street_towards(streets, ticks_left, passed[back])
        metres[passed[back]] = street["length"] + metres[street["head"]]
