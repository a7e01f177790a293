"""From the entries of a logbook to routes."""

from dataclasses import replace

import numpy as np

from ridepool.model.requests import Requests
from ridepool.model.routes import DRIVE, END, NO_REQUEST, REPOSITION, START, VISIT, Routes
from ridepool.model.scenario import Scenario
from ridepool.simulator.insertion.logbook import STREET


def routes_of(scenario: Scenario, requests: Requests, entries: np.ndarray, span: range) -> Routes:
    """Of the shifts within these ticks, and of any later ones in which a vehicle drives."""
    entries = entries[np.argsort(entries["vehicle"], kind="stable")]
    shifts = np.split(entries, np.flatnonzero(entries["kind"] == START)[1:])
    entries = np.concatenate([_within(shift, span) for shift in shifts])
    entries = _with_repositions(entries)

    is_street = entries["kind"] == STREET
    visits, drives = np.zeros(np.sum(~is_street), VISIT), np.zeros(np.sum(is_street), DRIVE)
    for name in ("vehicle", "kind", "request", "node", "load"):
        visits[name] = entries[name][~is_street]
    times = scenario.on_the_clock(entries["time"])
    visits["arrival"] = visits["begin"] = times[~is_street]
    visits["departure"] = np.where(entries["kind"] == END, times, np.roll(times, -1))[~is_street]
    drives["visit"] = np.cumsum(~is_street)[is_street]
    drives["node"], drives["length"] = entries["node"][is_street], entries["length"][is_street]
    drives["arrival"] = scenario.on_the_clock(entries["until"][is_street])
    return Routes(replace(requests, times=scenario.on_the_clock(requests.times)), visits, drives)


def _within(shift: np.ndarray, span: range) -> np.ndarray:
    """A shift's entries, from a START no earlier than the span to an END after all its work."""
    work, end_time = shift[shift["kind"] != END], shift["until"].max()
    first = max(int(np.searchsorted(work["time"], span.start)) - 1, 0)
    work = work[first:]
    if len(work) == 1 and (end_time <= span.start or work["time"][0] >= span.stop):
        return work[:0]
    start, end = _marker(work[:1], START), _marker(work[-1:], END)
    start["time"], end["time"] = np.maximum(start["time"], span.start), end_time
    return np.concatenate([start, work[1:], end])


def _with_repositions(entries: np.ndarray) -> np.ndarray:
    """Each drive for no rider becomes streets, and a REPOSITION where it ends or is broken off."""
    is_free = entries["kind"] == REPOSITION
    goes_on = is_free[1:] & (entries["time"][1:] == entries["until"][:-1])
    last = np.flatnonzero(is_free[:-1] & ~goes_on)
    entries["kind"][is_free] = STREET
    return np.insert(entries, last + 1, _marker(entries[last], REPOSITION))


def _marker(entries: np.ndarray, kind: int) -> np.ndarray:
    """For the place and the moment at which each of these entries is over."""
    marker = entries.copy()
    marker["kind"], marker["time"], marker["request"] = kind, entries["until"], NO_REQUEST
    return marker
