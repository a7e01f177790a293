"""Dividing stops into cells, whose least travel times bound those of a far larger table."""

from typing import NamedTuple

import numpy as np

from ridepool.base.compiling import kernel


class StopCells(NamedTuple):
    of_stop: np.ndarray
    ticks_to: np.ndarray  # [node, cell]: from the node to the cell's nearest stop
    ticks_from: np.ndarray  # [stop, cell]: from the cell's nearest stop to this one


def cells_of(ticks_to: np.ndarray, shares: np.ndarray, count: int) -> StopCells:
    """For a table [stop, node], and each stop's share of the trips' ends."""
    (stops, nodes), longest = ticks_to.shape, np.iinfo(np.int32).max
    of_stop = _divide(ticks_to, shares, count)
    to_cells = np.full((count, nodes), longest, np.int32)
    from_cells = np.full((stops, count), longest, np.int32)
    _least_times(ticks_to, of_stop, to_cells, from_cells)
    return StopCells(of_stop, np.ascontiguousarray(to_cells.T), from_cells)


def _divide(ticks_to: np.ndarray, shares: np.ndarray, count: int) -> np.ndarray:
    """Each stop's cell. Cells are small where many trips start or end.

    The stops without any trips share the last cell, so that they widen no other.
    """
    stops, used = len(ticks_to), np.flatnonzero(shares)
    of_stop, distances = np.full(stops, count - 1, np.uint32), np.full(len(used), 2.0**33)
    for cell in range(count - (len(used) < stops)):
        centre = used[np.argmax(shares[used] * distances)]
        round_trips = np.add(ticks_to[centre, used], ticks_to[used, centre], dtype=float)
        of_stop[used[round_trips < distances]] = cell
        distances = np.minimum(distances, round_trips)
    return of_stop


@kernel
def _least_times(
    ticks_to: np.ndarray, of_stop: np.ndarray, to_cells: np.ndarray, from_cells: np.ndarray
) -> None:
    for stop in range(len(of_stop)):
        row, to_cell, from_cell = ticks_to[stop], to_cells[of_stop[stop]], from_cells[stop]
        for node in range(len(row)):
            to_cell[node] = min(to_cell[node], row[node])
        for other in range(len(of_stop)):
            from_cell[of_stop[other]] = min(from_cell[of_stop[other]], row[other])
