"""Counting the rides during which nobody else is on board.

A vehicle's *spells* are its unbroken times with riders, in order. A ride that overlaps any joins
them into one, so only a spell of a single ride is a lone one.
"""

import numpy as np

from ridepool.base.compiling import inlined, kernel, signed, unsigned
from ridepool.simulator.trips import REJECTED, Trips

SPELL = np.dtype([("start", "i8"), ("end", "i8"), ("is_lone", "i8")])


class LoneRides:
    """Takes the trips in order of request. None may begin before it is requested."""

    def __init__(self, fleet_size: int) -> None:
        self._spells, self._lengths = (
            np.zeros((fleet_size, 4), SPELL),
            np.zeros(fleet_size, np.int64),
        )
        self.count = 0

    def add(self, trips: Trips) -> None:
        rides, done = (trips.requests.times, trips.vehicles, trips.pickups, trips.dropoffs), 0
        while True:
            done, change = _enter(self._spells, self._lengths, rides, done)
            self.count += change
            if done == len(trips.vehicles):
                return
            self._spells = np.hstack([self._spells, self._spells])


@kernel
def _enter(
    spells: np.ndarray, lengths: np.ndarray, rides: tuple[np.ndarray, ...], first: int
) -> tuple[int, int]:
    """Returns the first ride that has no room, and the change in the number of lone ones."""
    (times, vehicles, pickups, dropoffs), change = rides, 0
    for ride in range(first, len(times)):
        if vehicles[ride] == REJECTED:
            continue
        vehicle, start, end = unsigned(vehicles[ride]), pickups[ride], dropoffs[ride]
        last = spells[vehicle, unsigned(max(lengths[vehicle] - 1, 0))]
        if last["start"] <= start < last["end"]:  # as most do in a busy fleet
            change -= last["is_lone"]
            last["end"], last["is_lone"] = max(last["end"], end), 0
            continue
        if lengths[vehicle] == spells.shape[1]:
            lengths[vehicle] = _drop_past(spells[vehicle], times[ride])
            if 4 * lengths[vehicle] > 3 * spells.shape[1]:
                return ride, change
        lengths[vehicle], own_change = _join(spells[vehicle], lengths[vehicle], start, end)
        change += own_change
    return len(times), change


@inlined
def _drop_past(spells: np.ndarray, now: int) -> int:
    kept = signed(0)
    for spell in spells:
        spells[kept] = spell
        kept += spell["end"] > now
    return kept


@inlined
def _join(spells: np.ndarray, length: int, start: int, end: int) -> tuple[int, int]:
    """Returns the new length, and the change in the number of lone rides."""
    after = length
    while after and spells[after - 1]["start"] >= end:
        after -= 1
    first, lost = after, 0
    while first and spells[first - 1]["end"] > start:
        first -= 1
        lost += spells[first]["is_lone"]
    if first < after:
        start, end = min(start, spells[first]["start"]), max(end, spells[after - 1]["end"])
    shift = first + 1 - after
    for place in range(length - after):
        moved = length - 1 - place if shift > 0 else after + place
        spells[moved + shift] = spells[moved]
    joined = spells[first]
    joined["start"], joined["end"], joined["is_lone"] = start, end, first == after
    return length + shift, joined["is_lone"] - lost
