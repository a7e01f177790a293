"""The routes of a run as a table, with a row for each visit."""

from typing import NamedTuple

import numpy as np

from ridepool.base.clock import clock_text
from ridepool.model.bookings import DURATIONS, MOMENTS
from ridepool.model.routes import KINDS, NO_REQUEST, Routes
from ridepool.model.scenario import Scenario
from ridepool.simulator.measuring.exports import Columns, only_where
from ridepool.simulator.measuring.trip_export import booking_columns

MAX_ROUTED_REQUESTS = 1_000_000  # in a run, whose every street stays in memory
COLUMNS = (
    *("replication", "vehicle", "kind", "booking_id", "stop", "arrival", "begin", "departure"),
    *("time", "x", "y", "load", "distance", "counted_distance", "request"),
)
TYPES = {
    **dict.fromkeys(("x", "y", "distance", "counted_distance", *MOMENTS, *DURATIONS), float),
    **dict.fromkeys(("request", "group", "wheelchairs"), "Int64"),
}


class Measured(NamedTuple):
    """The part of a run's routes that its measurements cover."""

    requests: range
    until: int  # a street counts if it is entered before this tick


def route_columns(
    scenario: Scenario,
    replication: int,
    routes: Routes,
    measured: Measured,
    names: np.ndarray | None = None,
) -> Columns:
    network, visits, drives = scenario.network, routes.visits, routes.drives
    unit, nothing = network.ticks_per_unit, np.full(len(visits), None)
    first, end = measured.requests.start, measured.requests.stop
    is_measured = (first <= visits["request"]) & (visits["request"] < end)
    numbers = only_where(is_measured, visits["request"] - first)
    seconds = np.floor(scenario.demand.clock_start + visits["begin"] / unit)
    places = network.positions if network.coordinates is None else network.coordinates
    is_counted = routes.drive_starts()[1] < measured.until

    def distances(lengths: np.ndarray) -> np.ndarray:
        summed = np.bincount(drives["visit"], lengths, len(visits)).round(6)
        return nothing if network.lengths is None else summed

    columns = (
        np.full(len(visits), replication),
        visits["vehicle"] if names is None else names[visits["vehicle"]],
        np.array(KINDS, dtype=object)[visits["kind"]],
        numbers,
        np.array(network.node_ids, dtype=object)[visits["node"]],
        *(visits[name] / unit for name in ("arrival", "begin", "departure")),
        np.array([clock_text(each, True) for each in seconds.tolist()])
        if network.real
        else nothing,
        *((nothing, nothing) if places is None else places[visits["node"]].T.round(7)),
        visits["load"],
        distances(drives["length"]),
        distances(drives["length"] * is_counted),
        numbers,
    )
    table = dict(zip(COLUMNS, columns, strict=True))
    has_rider = visits["request"] != NO_REQUEST
    for role, column in booking_columns(scenario, routes.requests).items():
        table[role] = nothing.copy()
        table[role][has_rider] = column[visits["request"][has_rider]]
    return table
